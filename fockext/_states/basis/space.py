"""The Schroedinger equation of a sector, on a radial grid and an angular basis. With u = rho^2 Psi and s = ln rho it is

    -u_ss + (Lambda^2 + 4) u + 2 rho V u = 2 E rho^2 u,    or    A u = 2 E B u,

where V is the potential at rho = 1. A vector has the axes (radius, angular function). It holds u times the roots of the
weights, so that A and B are symmetric.

To reach the continuum the radius is scaled, rho -> rho exp(i angle). An outgoing wave then dies away, so it fits on the
grid. A and B stay symmetric though they are complex, so products are taken without conjugation.
"""

import copy
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from fockext._series import floats
from fockext._series.sphere import exchanged
from fockext._states.basis.harmonics import Harmonics, harmonics, real_product
from fockext._states.basis.radial import Field, RadialGrid
from fockext._states.basis.separable import SeparableAngles
from fockext._states.grids import Resolution
from fockext._states.sector import Sector
from fockext._waves.arrays import Floats

_ENOUGH_AMOUNTS = 5500  # of channels, beyond which no shell is added. Their matrices are dense.


class Solved(NamedTuple):
    vector: Floats
    residual: float  # over that of the zero vector, or of a unit one for an eigenvector


def inner(first: Floats, second: Floats) -> Floats:
    return first.ravel() @ second.ravel()


def _along_radius(matrix: Floats, vector: Floats) -> Floats:
    """matrix @ vector, without making a real matrix complex."""
    if np.iscomplexobj(vector) and not np.iscomplexobj(matrix):
        return (matrix @ np.ascontiguousarray(vector).view(float)).view(complex)
    return matrix @ vector


def _products_by_radius(vectors: Floats, vector: Floats) -> Floats:
    """Flattened from the axes (vector, radius)."""
    return (vectors.swapaxes(0, 1) @ vector[..., None])[..., 0].T.ravel()


class Space:
    basis: Harmonics | SeparableAngles
    _exact: "Space | None" = None
    to_exact: Callable[[Floats], Floats] = staticmethod(np.asarray)
    from_exact: Callable[[Floats], Floats] = staticmethod(np.asarray)

    def __init__(self, sector: Sector, counts: Resolution, angle: float = 0) -> None:
        self.sector, self.angle = sector, angle
        if counts.separable:
            self.basis = SeparableAngles(sector.symmetry, counts.degree, counts.stretch)
        else:
            self.basis = harmonics(sector, counts.degree, counts.middle_degree, counts.stretch)
        charge = max(sector.outer_charge, sector.Z * angle, 0.01) / 2
        self.grid = RadialGrid(sector.Z, counts.radii, charge, counts.reach)
        self.rho = floats.pack(self.grid.rho)[:, None] * (np.exp(1j * angle) if angle else 1)
        self.scales = floats.pack(self.grid.scales)[:, None]
        self.shape = len(self.rho), self.basis.size
        self._slopes = floats.pack(self.grid.slopes)
        self.radial = self._slopes.T @ self._slopes + 4 * np.eye(len(self.rho))
        self._potential_matrix: Floats | None = None

    def for_many_products(self) -> "Space":
        """The same space with the potential as a matrix, which halves the time of a product."""
        space = copy.copy(self)
        if isinstance(self.basis, Harmonics):
            space._potential_matrix = self.basis.potential_matrix(self.sector.Z)
        return space

    def careful(self, always: bool = False) -> "Space":
        """The same space with slower products, if the rounding of its harmonics would reach a result."""
        if not (isinstance(self.basis, Harmonics) and (always or self.basis.rounding_shows)):
            return self
        space, exact = copy.copy(self), copy.copy(self)
        exact.basis, exact._potential_matrix = self.basis.as_pairs(), None
        space._exact, space.to_exact, space.from_exact = exact, self.basis.to_pairs, self.basis.from_pairs
        return space

    @property
    def exact(self) -> "Space":
        """Where its products are taken. `to_exact` takes a vector there, and `from_exact` brings an image back."""
        return self._exact or self

    def potential(self, vector: Floats) -> Floats:
        if self._potential_matrix is None:
            return self.basis.potential(vector, self.sector.Z)
        return real_product(vector, self._potential_matrix)

    def angular_part(self, vector: Floats) -> Floats:
        """The terms of A that act within one radius."""
        return self.basis.kinetic(vector) + 2 * self.rho * self.potential(vector)

    def radial_part(self, rows: Floats, energy: complex) -> Floats:
        """The other terms of A - 2 E B, but for the angular overlap.

        Taking the slopes first keeps the rounding of their large square out of it.
        """
        bend = _along_radius(self._slopes.T, _along_radius(self._slopes, rows))
        return bend + (4 - 2 * energy * self.rho**2) * rows

    def weighted(self, vector: Floats) -> Floats:
        """B times the vector."""
        return self.rho**2 * self.from_exact(self.exact.basis.overlap(self.to_exact(vector)))

    def apply(self, vector: Floats, energy: complex = 0) -> Floats:
        """A - 2 E B times the vector."""
        vector, exact = self.to_exact(vector), self.exact
        return self.from_exact(self.radial_part(exact.basis.overlap(vector), energy) + exact.angular_part(vector))

    def free_inverse(self, energy: complex) -> Callable[[Floats], Floats]:
        """The inverse of A - 2 E B without the potential, for an energy with a negative real part."""
        matrix = self.radial - 2 * energy * np.diag(self.rho[:, 0] ** 2)
        shifts, modes = np.linalg.eig(matrix) if np.iscomplexobj(matrix) else np.linalg.eigh(matrix)
        to_modes = np.linalg.inv(modes) if np.iscomplexobj(matrix) else modes.T
        solve = self.basis.free_inverse(shifts)
        return lambda vector: _along_radius(modes, solve(_along_radius(to_modes, vector)))

    def energy(self, vector: Floats) -> float:
        """The Rayleigh quotient of a real vector, in the longest floats that the basis takes."""
        u: Floats = vector.astype(self.basis.number)
        rho = self.grid.rho
        squares = self.basis.squares(u)
        kinetic, potential = self.basis.energies(u, self.sector.Z)
        slopes = self.grid.slopes.astype(u.dtype)
        has_blas = u.dtype == float  # for longer floats, einsum's own loop is the faster
        radial = self.basis.squares(np.einsum("ij,jh->ih", slopes, u, optimize=has_blas))
        total = radial.sum() + (4 * squares + kinetic + 2 * rho * potential).sum()
        return float(total / (2 * (rho**2 * squares).sum()))

    def _orbital(self, decay: Floats, own: int, radial: int, angular: int) -> Floats:
        """An inner electron with that decay. The others are the powers of r2: in the T_a, alone, and along r1."""
        symmetry, powers = self.sector.symmetry, self.basis.r2**radial
        if angular:
            assert isinstance(self.basis, Harmonics)
            powers = powers * self.basis.r2_along_r1**angular
        values = np.zeros((len(decay), symmetry.components, *powers.shape), decay.dtype)
        values[:, -1 - own] = profile = decay * powers
        values[:, own] += symmetry.exchange_sign * exchanged(profile)
        return self.basis.from_nodes(values)

    def channels(self, last_shell: int) -> Floats:
        """(channel, radius, angular function): the ion's orbitals through that shell, as they are at each radius."""
        symmetry = self.sector.symmetry
        orbitals, count = [], 0
        for shell in range(symmetry.inner_n, last_shell + 1):
            if count * len(self.rho) > _ENOUGH_AMOUNTS:
                break
            highest = shell - symmetry.inner_n
            folds = self.sector.Z / shell * self.rho[..., None] * self.basis.r2
            decay = np.exp(np.maximum(folds.real - 100, 0) - folds)  # with no underflow
            for own in range(min(highest + 1, symmetry.components)):
                powers = product(range(highest + 1 - own), repeat=2)
                orbitals += [self._orbital(decay, own, *pair) for pair in powers if own + sum(pair) <= highest]
                count += highest + 1 - own
        if count == 1:
            return np.array(orbitals) / np.linalg.norm(orbitals, axis=-1, keepdims=True)
        # Those powers span more than the orbitals, which are their combinations of least energy.
        spanning = np.linalg.qr(np.transpose(orbitals, (1, 2, 0)))[0]
        images = np.stack([self.angular_part(vector) for vector in spanning.transpose(2, 0, 1)], axis=-1)
        energies, amounts = np.linalg.eig(spanning.conj().swapaxes(1, 2) @ images)
        # They are ordered as A has them. Divided by a scaled rho^2, some that stall conjugate gradients are missed.
        lowest = np.argsort(energies.real, axis=1)[:, None, :count]
        amounts = np.linalg.qr(np.take_along_axis(amounts, lowest, axis=2))[0]
        return (spanning @ (amounts if self.angle else amounts.real)).transpose(2, 0, 1).copy()

    def from_field(self, field: Field) -> Floats:
        return self.basis.from_nodes(field.at(self.grid.rho, self.basis.sphere) * self.scales[..., None, None])

    def to_field(self, vector: Floats) -> Field:
        values = self.basis.to_nodes(vector) / self.scales[..., None, None]
        return Field(self.sector, self.grid, self.basis.sphere, values)

    def probabilities(self, values: Floats) -> Floats:
        """Of each radius. They add up to the squared norm of Psi over six dimensions."""
        return floats.pack(self.grid.rho**2 * self.basis.node_squares(values * self.scales[..., None, None]))


class Channels:
    """The vectors that are a channel times a function of the radius. Their amounts have the axes (channel, radius).

    They hold a rough copy of every state near the energy, and are few enough for dense matrices.
    """

    def __init__(self, space: Space, last_shell: int) -> None:
        self._space, self.vectors = space, space.channels(last_shell)
        count, radii, size = self.vectors.shape
        rows = self.vectors.reshape(-1, size)
        exact, exact_rows = space.exact, space.to_exact(rows)
        overlaps = space.from_exact(exact.basis.overlap(exact_rows))
        self._overlaps = overlaps.reshape(self.vectors.shape)
        self._potentials = 2 * space.rho * space.from_exact(exact.potential(exact_rows)).reshape(self.vectors.shape)
        self._images = space.from_exact(exact.basis.kinetic(exact_rows)).reshape(self.vectors.shape) + self._potentials
        between = (overlaps @ rows.T).reshape(count, radii, count, radii)
        a = between * space.radial[:, None]
        each = np.arange(radii)
        a[:, each, :, each] += self.vectors.swapaxes(0, 1) @ self._images.transpose(1, 2, 0)
        self.a = a.reshape(count * radii, -1)
        between *= np.diag(space.rho[:, 0] ** 2)[:, None]
        self.b = between.reshape(count * radii, -1)

    def _combined(self, vectors: Floats, amounts: Floats) -> Floats:
        amounts = amounts.reshape(vectors.shape[:2])
        if len(vectors) == 1:
            return amounts.T * vectors[0]
        return (amounts.T[:, None] @ vectors.swapaxes(0, 1))[:, 0]

    def vector(self, amounts: Floats) -> Floats:
        return self._combined(self.vectors, amounts)

    def image(self, amounts: Floats, energy: complex) -> Floats:
        """A - 2 E B times that vector."""
        radial = self._space.radial_part(self._combined(self._overlaps, amounts), energy)
        return radial + self._combined(self._images, amounts)

    def products(self, vector: Floats) -> Floats:
        return _products_by_radius(self.vectors, vector)

    def products_with_potential(self, vector: Floats) -> Floats:
        """The products with the potential's term of A times the vector."""
        return _products_by_radius(self._potentials, vector)

    def products_with_image(self, vector: Floats, energy: complex) -> Floats:
        """The products with A - 2 E B times the vector, which need no costly angular part."""
        radial = _products_by_radius(self._overlaps, self._space.radial_part(vector, energy))
        return radial + _products_by_radius(self._images, vector)
