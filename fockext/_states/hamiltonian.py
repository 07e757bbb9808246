"""The Schroedinger equation of an S state, on a grid over all space. With u = r^2 Psi and s = ln r it is

    -u_ss + (Lambda^2 + 4) u + 2 r V u = 2 E r^2 u,    or    A u = 2 E B u,

where V is the potential at r = 1. The angles are those of `Sphere`, and the radii are Gauss-Lobatto nodes in
t = ln q + 2 sqrt(charge q), q = r + SHIFT/Z, with u = 0 at both ends. The first Fock logarithm is r^4 ln r in u, and
does no harm. The nodes serve for quadrature, so B is diagonal. A vector has the axes (radius, X, Y), and holds u times
the roots of the weights, so that A is symmetric.
"""

from typing import Any, NamedTuple

import numpy as np

from fockext._series import floats
from fockext._series.sphere import Sphere, Values, differentiation, exchanged

_SHIFT = 0.5  # over Z


class Resolution(NamedTuple):
    angles: int
    stretch: float
    radii: int
    charge: float  # in t
    reach: float  # where u is set to 0


def _interpolation(nodes: Values, barycentric: Values, points: Values) -> Values:
    gaps = floats.pack(points)[..., None] - floats.pack(nodes)
    weights = floats.pack(barycentric) / np.where(gaps == 0, 1e-100, gaps)
    return weights / weights.sum(axis=-1, keepdims=True)


def across(sphere: Sphere, angles: Values) -> Values:
    """The weights that take values at the nodes of X or Y to those at the angles."""
    places, c = floats.pack(angles) / (np.pi / 2), sphere.stretch
    return _interpolation(sphere.roots, sphere.barycentric, np.arctanh(places * np.tanh(c)) / c if c else places)


def _first_axis(matrix: Values, vector: Values) -> Values:
    return (matrix @ vector.reshape(len(vector), -1)).reshape(-1, *vector.shape[1:])


class Space:
    def __init__(self, Z: float, triplet: bool, resolution: Resolution) -> None:
        self.Z, self.sign, self.resolution = Z, (-1) ** triplet, resolution
        self.sphere = sphere = Sphere(floats, resolution.angles, resolution.stretch)
        self._ends = self._t(np.array([0, resolution.reach], floats.number))
        self._roots, weights = floats.lobatto(resolution.radii + 2)
        self._barycentric = np.sqrt(weights) * (-1) ** np.arange(len(weights))
        half, shifted = np.diff(self._ends) / 2, np.full(len(weights), floats.number(2 * resolution.reach))
        for _ in range(60):  # Newton's method in the logarithm, from above
            r, rate = shifted - _SHIFT / Z, 1 + np.sqrt(resolution.charge * shifted)
            shifted = shifted * np.exp((self._ends[0] + half * (self._roots + 1) - self._t(r)) / rate)
        rate = np.r_[0, (rate * r / shifted)[1:]]  # dt/ds
        self.r, scales = r[1:-1], np.sqrt(weights[1:-1] * half / rate[1:-1])
        slopes = np.sqrt(weights * rate / half)[:, None] * differentiation(self._roots, self._barycentric)[:, 1:-1]
        area = sphere.cosines[:, None] + sphere.cosines
        self._scales = floats.pack(scales[:, None, None] * np.sqrt(np.outer(sphere.weights, sphere.weights)))
        # A is a sum of squares and a diagonal, which keeps the rounding of its large entries out of the energy.
        potential = 2 * area * (sphere.repulsion - Z * sphere.attraction)
        self._long = slopes / scales, 4 * sphere.root_stiffness, area, potential
        self._radial, self._angular, self._area, potential = map(floats.pack, self._long)
        radii = floats.pack(self.r)[:, None, None]
        self._diagonal, self.overlap = 4 * self._area + radii * potential, radii**2 * self._area

    def _t(self, r: Values) -> Values:
        shifted = r + _SHIFT / self.Z
        return np.log(shifted) + 2 * np.sqrt(self.resolution.charge * shifted)

    def apply(self, vector: Values) -> Values:
        """A, for a vector that has the symmetry of the spin."""
        half = ((vector.reshape(-1, vector.shape[-1]) @ self._angular.T) @ self._angular).reshape(vector.shape)
        result = _first_axis(self._radial.T, _first_axis(self._radial, vector))
        result *= self._area
        result += self._diagonal * vector
        return result + half + self.sign * exchanged(half)

    def within(self, channel: Values) -> Values:
        """The matrix of A among the vectors that are `channel` at one radius and zero at the others."""
        rows = channel.reshape(len(channel), -1)
        own = (self._diagonal * channel**2 + 2 * (channel @ self._angular.T) ** 2).sum(axis=(1, 2))
        return self._radial.T @ self._radial * (rows * self._area.ravel() @ rows.T) + np.diag(own)

    def energy(self, vector: Values) -> float:
        """The Rayleigh quotient, in the longest floats."""
        (radial, angular, area, potential), u, r = self._long, vector.astype(floats.number), self.r[:, None, None]
        bent = np.einsum("ij,jxy->ixy", radial, u) ** 2 * area
        rest = 2 * np.einsum("rxj,yj->rxy", u, angular) ** 2 + (4 * area + r * potential) * u * u
        return float((bent.sum() + rest.sum()) / (2 * (r * r * area * u * u).sum()))

    def free_inverse(self, energy: float) -> Any:
        """The inverse of A - 2 E B without the potential. For each radial mode the angles separate."""
        pack = floats.pack
        levels, radial = np.linalg.eigh(self._radial.T @ self._radial + np.diag(4 - 2 * energy * pack(self.r) ** 2))
        modes = (self.sphere.modes(-level, lambda matrix: np.linalg.eigh(pack(matrix))) for level in levels)
        values, vectors = map(pack, zip(*modes, strict=True))
        inverses, transposed = -1 / (16 * (values[:, :, None] + values[:, None])), vectors.swapaxes(1, 2).copy()

        def solve(vector: Values) -> Values:
            amounts = transposed @ _first_axis(radial.T, vector) @ vectors * inverses
            result = _first_axis(radial, vectors @ amounts @ transposed)
            return result + self.sign * exchanged(result)

        return solve

    def from_u(self, u: Values) -> Values:
        return u * self._scales

    def u_at(self, vector: Values, r: Values, sphere: Sphere | None = None) -> Values:
        """At other radii within the reach, and on another sphere."""
        places = 2 * (self._t(r) - self._ends[0]) / np.diff(self._ends) - 1
        u = _first_axis(_interpolation(self._roots, self._barycentric, places)[:, 1:-1], vector / self._scales)
        if sphere is None:
            return u
        weights = across(self.sphere, sphere.nodes)
        return weights @ u @ weights.T

    def norm(self, vector: Values) -> float:
        """Of Psi over six dimensions, whose volume is (pi^2/4) r^5 (cos X + cos Y) dr dX dY."""
        return float(np.pi**2 / 4 * np.sqrt(np.vdot(vector, self.overlap * vector)))
