"""The grid in the hyperradius, and a function that is known on it and on a sphere."""

from typing import NamedTuple

import numpy as np

from fockext._series import floats
from fockext._series.sphere import Sphere, differentiation
from fockext._states.sector import Sector
from fockext._waves.arrays import Floats

_SHIFT = 0.5  # over Z


def _interpolation(nodes: Floats, barycentric: Floats, points: Floats) -> Floats:
    """The weights (point, node) of the polynomial through the nodes."""
    gaps = floats.pack(points)[..., None] - floats.pack(nodes)
    weights = floats.pack(barycentric) / np.where(gaps == 0, 1e-100, gaps)
    return weights / weights.sum(axis=-1, keepdims=True)


def across(sphere: Sphere, angles: Floats, order: int = 0) -> Floats:
    """The weights from values at the nodes of X or Y to those at the angles, or to a derivative up to the second."""
    places, stretch = floats.pack(angles) / (np.pi / 2), sphere.stretch
    squeezed = places * np.tanh(stretch)
    weights = _interpolation(sphere.roots, sphere.barycentric, np.arctanh(squeezed) / stretch if stretch else places)
    if order == 0:
        return weights
    rate = 2 / np.pi * (np.tanh(stretch) / stretch if stretch else 1) / (1 - squeezed**2)  # of the root, by the angle
    slopes = floats.pack(differentiation(sphere.roots, sphere.barycentric))
    return _chain_rule(weights, slopes, rate, 2 * stretch * squeezed * rate**2, order)


def _chain_rule(weights: Floats, slopes: Floats, rate: Floats, bend: Floats, order: int) -> Floats:
    """For a variable that has the first two derivatives `rate` and `bend`."""
    rate, bend, first = rate[..., None], bend[..., None], weights @ slopes
    return rate * first if order == 1 else rate**2 * (first @ slopes) + bend * first


class RadialGrid:
    """Gauss-Lobatto nodes in t = ln q + 2 sqrt(charge q), where q = rho + SHIFT/Z. A function is 0 at both ends.

    The variable t follows the phase of a Coulomb wave of that charge, so each lobe gets about as many nodes.

    Attributes
    ----------
    rho : the inner nodes, in the longest floats.
    scales : the roots of the weights for an integral over s = ln rho. A vector holds a function times these.
    slopes : the matrix whose square, slopes.T @ slopes, is -d^2/ds^2 for such a vector.
    """

    def __init__(self, Z: float, count: int, charge: float, reach: float) -> None:
        self.reach, self._shift, self._charge = reach, _SHIFT / Z, charge
        self._ends = self._t(np.array([0, reach], floats.number))
        self._roots, weights = floats.lobatto(count + 2)
        self._barycentric = np.sqrt(weights) * (-1.0) ** np.arange(len(weights))
        self._half_width = np.diff(self._ends) / 2
        rho, by_s = self._at_places(self._roots)
        by_s[0] = 0
        self.rho, self.scales = rho[1:-1], np.sqrt(weights[1:-1] / by_s[1:-1])
        self._by_place = differentiation(self._roots, self._barycentric)
        self.slopes = np.sqrt(weights * by_s)[:, None] * self._by_place[:, 1:-1] / self.scales

    def _at_places(self, places: Floats) -> tuple[Floats, Floats]:
        """The radii at places from -1 to 1, and the slopes of those places by s."""
        wanted = self._ends[0] + self._half_width * (places + 1)
        q = np.full(len(places), floats.number(2 * self.reach))
        for _ in range(60):  # Newton's method in ln q, from above
            q = q * np.exp((wanted - self._t(q - self._shift)) / (1 + np.sqrt(self._charge * q)))
        rho = q - self._shift
        return rho, (1 + np.sqrt(self._charge * q)) * rho / (q * self._half_width)

    def crowded_rule(self) -> tuple[Floats, Floats]:
        """Radii and weights for an integral over s that has a logarithm at the origin."""
        nodes, weights = floats.gauss(3 * len(self.rho) // 2)
        rho, by_s = self._at_places((nodes + 1) ** 2 / 2 - 1)
        return floats.pack(rho), floats.pack(weights * (nodes + 1) / by_s)

    def _t(self, rho: Floats) -> Floats:
        q = rho + self._shift
        return np.log(q) + 2 * np.sqrt(self._charge * q)

    def weights_at(self, rho: Floats, order: int = 0) -> Floats:
        """They take values at the nodes to those at other radii, or to a derivative by s. Beyond the reach it is 0."""
        places = (self._t(np.minimum(rho, self.reach)) - self._ends[0]) / self._half_width - 1
        weights = _interpolation(self._roots, self._barycentric, places)
        if order:
            share, root = rho / (rho + self._shift), np.sqrt(self._charge * (rho + self._shift))
            scale = (rho < self.reach) * share / float(self._half_width[0])
            rate, bend = scale * (1 + root), scale * (root * share / 2 + (1 + root) * (1 - share))
            weights = _chain_rule(weights, floats.pack(self._by_place), rate, bend, order)
        return weights[:, 1:-1]


class Field(NamedTuple):
    """The function u = rho^2 Psi, by its components' values with the axes (radius, component, X, Y)."""

    sector: Sector
    grid: RadialGrid
    sphere: Sphere
    values: Floats

    def at(self, rho: Floats, sphere: Sphere | None = None) -> Floats:
        values = np.tensordot(self.grid.weights_at(rho), self.values, 1)
        if sphere is None:
            return values
        weights = across(self.sphere, sphere.nodes)
        return weights @ values @ weights.T
