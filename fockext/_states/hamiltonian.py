"""The Schroedinger equation on a radial grid and an angular basis. With u = rho^2 Psi and s = ln rho it is

    -u_ss + (Lambda^2 + 4) u + 2 rho V u = 2 E rho^2 u,    or    A u = 2 E B u,

where V is the potential at rho = 1. A vector has the axes (radius, angular function). It holds u times the roots of the
weights, so that A is symmetric and B is diagonal.

An angular basis works on such rows, one for each radius. It offers:

    overlap                  its diagonal overlap matrix
    kinetic, potential       Lambda^2 and V, applied to each row
    free_inverse(shifts)     the inverse of Lambda^2 + shift, with a shift for each row
    to_nodes, from_nodes     between rows and values (row, component, X, Y) on its sphere
    squares, node_squares    the squared norm of each row, or of such values
    energies                 the means of Lambda^2 and V in each row, as exactly as it can give them
    r2                       the second electron's radius at each node, where rho = 1
"""

from collections.abc import Callable

import numpy as np

from fockext._series import floats
from fockext._series.sphere import Values, exchanged
from fockext._states.harmonics import Harmonics
from fockext._states.radial import Field, RadialGrid
from fockext._states.separable import SeparableAngles

Angles = Harmonics | SeparableAngles


def _along_radius(matrix: Values, vector: Values) -> Values:
    """matrix @ vector, without making a real matrix complex."""
    if np.iscomplexobj(vector) and not np.iscomplexobj(matrix):
        return (matrix @ np.ascontiguousarray(vector).view(float)).view(complex)
    return matrix @ vector


class Hamiltonian:
    def __init__(self, Z: float, angles: Angles, grid: RadialGrid) -> None:
        self.Z, self.angles, self.grid = Z, angles, grid
        self.rho: Values = floats.pack(grid.rho)[:, None]
        self.overlap: Values = self.rho**2 * angles.overlap  # B
        self._slopes, self._scales = floats.pack(grid.slopes), floats.pack(grid.scales)[:, None, None, None]
        self.radial = self._slopes.T @ self._slopes + 4 * np.eye(len(self.rho))

    def _with_overlap(self, rows: Values) -> Values:
        return rows * self.angles.overlap

    def weighted(self, vector: Values) -> Values:
        """B times the vector."""
        return self.overlap * vector

    def potential(self, vector: Values) -> Values:
        return self.angles.potential(vector, self.Z)

    def angular_part(self, vector: Values) -> Values:
        """The terms of A that act within one radius."""
        return self.angles.kinetic(vector) + 2 * self.rho * self.potential(vector)

    def radial_part(self, vector: Values) -> Values:
        """Taking the slopes first keeps the rounding of their large square out of it."""
        result = _along_radius(self._slopes.T, _along_radius(self._slopes, vector))
        result += 4 * vector
        return self._with_overlap(result)

    def apply(self, vector: Values) -> Values:
        """A times the vector."""
        return self.radial_part(vector) + self.angular_part(vector)

    def within(self, channels: Values) -> Values:
        """The matrix of A among the vectors that are one of the channels at one radius, and zero at the others."""
        count, radii, _ = channels.shape
        rows = channels.reshape(count * radii, -1)
        matrix = (self._with_overlap(rows) @ rows.T).reshape(count, radii, count, radii) * self.radial[:, None]
        each = np.arange(radii)
        matrix[:, each, :, each] += np.einsum("krh,lrh->rkl", channels, np.array([*map(self.angular_part, channels)]))
        return matrix.reshape(len(rows), len(rows))

    def free_inverse(self, energy: complex) -> Callable[[Values], Values]:
        """The inverse of A - 2 E B without the potential, for an energy with a negative real part."""
        matrix = self.radial - 2 * energy * np.diag(self.rho[:, 0] ** 2)
        shifts, modes = np.linalg.eig(matrix) if np.iscomplexobj(matrix) else np.linalg.eigh(matrix)
        to_modes = np.linalg.inv(modes) if np.iscomplexobj(matrix) else modes.T
        solve = self.angles.free_inverse(shifts)
        return lambda vector: _along_radius(modes, solve(_along_radius(to_modes, vector)))

    def energy(self, vector: Values) -> float:
        """The Rayleigh quotient, in the longest floats that the basis takes."""
        u, rho = vector.astype(floats.number), self.grid.rho
        squares, (kinetic, potential) = self.angles.squares(u), self.angles.energies(u, self.Z)
        radial = self.angles.squares(np.einsum("ij,jh->ih", self.grid.slopes, u))
        return float(
            (radial.sum() + (4 * squares + kinetic + 2 * rho * potential).sum()) / (2 * (rho**2 * squares).sum())
        )

    def channel(self, profile: Values, component: int) -> Values:
        """The vector whose one component is that function (radius, X, Y), with its exchange image added."""
        values = np.zeros((len(profile), self.angles.symmetry.components, *profile.shape[1:]), profile.dtype)
        values[:, component] = profile
        return self.angles.from_nodes(values + self.angles.symmetry.exchange_sign * exchanged(values[:, ::-1]))

    def from_values(self, values: Values) -> Values:
        return self.angles.from_nodes(values * self._scales)

    def values_of(self, field: Field) -> Values:
        return field.at(self.grid.rho, self.angles.sphere)

    def to_field(self, vector: Values) -> Field:
        return Field(self.grid, self.angles.sphere, self.angles.to_nodes(vector) / self._scales)

    def probabilities(self, values: Values) -> Values:
        """Of each radius. They add up to the squared norm of Psi over six dimensions."""
        return floats.pack(self.grid.rho**2 * self.angles.node_squares(values * self._scales))


class CarefulHamiltonian(Hamiltonian):
    """It does not trust the harmonics to be orthonormal, and takes every product through the nodes.

    In a large state, the rounding of their matrices is enough to mix neighbouring levels.
    A few steps with this mend that.
    """

    angles: Harmonics

    def _with_overlap(self, rows: Values) -> Values:
        return self.angles.from_nodes(self.angles.to_nodes(rows))

    def weighted(self, vector: Values) -> Values:
        return self.rho**2 * self._with_overlap(vector)

    def angular_part(self, vector: Values) -> Values:
        return self.angles.kinetic_by_nodes(vector) + 2 * self.rho * self.potential(vector)
