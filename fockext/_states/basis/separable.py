"""The angular basis of an S state with an infinitely heavy nucleus: the nodes of the sphere themselves.

Here the kinetic energy separates in X and Y, and the potential is diagonal. That needs no large matrix, which makes it
several times faster than `Harmonics`, whose methods it has, and its sums of squares keep the energy's last digit.
"""

from collections.abc import Callable

import numpy as np

from fockext._series import floats
from fockext._series.sphere import Sphere, exchanged
from fockext._states.sector import Symmetry
from fockext._waves.arrays import Floats


class SeparableAngles:
    tolerance, rounding = 1e-15, 1e-11
    number: type = floats.number

    def __init__(self, symmetry: Symmetry, nodes: int, stretch: float) -> None:
        self.symmetry = symmetry
        self.sphere = sphere = Sphere(floats, nodes, stretch)
        self.r2 = floats.pack(np.sin(sphere.alpha / 2))
        # The hypersphere's area is (pi^2/4) (cos X + cos Y) dX dY, and each weight stands for pi/2 of an angle.
        self._scales = floats.pack(np.pi**2 / 4 * np.sqrt(np.outer(sphere.weights, sphere.weights)))
        self._area = (sphere.cosines[:, None] + sphere.cosines).ravel()
        self._root = 4 * sphere.root_stiffness  # of the kinetic energy along one angle
        self.size = nodes * nodes
        self._packed_area, self._packed_root = floats.pack(self._area), floats.pack(self._root)
        self._potentials = [self._area * part.ravel() for part in (sphere.repulsion, sphere.attraction)]
        self._packed_potentials = list(map(floats.pack, self._potentials))

    def _square(self, rows: Floats) -> Floats:
        return rows.reshape(len(rows), *self._scales.shape)

    def _with_exchanged(self, squares: Floats) -> Floats:
        return (squares + self.symmetry.exchange_sign * exchanged(squares)).reshape(len(squares), -1)

    def from_nodes(self, values: Floats) -> Floats:
        return (values * self._scales).reshape(len(values), -1)

    def to_nodes(self, rows: Floats) -> Floats:
        return (self._square(rows) / self._scales)[:, None]

    def overlap(self, rows: Floats) -> Floats:
        return rows * self._packed_area

    def kinetic(self, rows: Floats) -> Floats:
        """The part along X is the exchange image of that along Y."""
        along_y = (rows.reshape(-1, len(self._scales)) @ self._packed_root.T) @ self._packed_root
        return self._with_exchanged(along_y.reshape(len(rows), *self._scales.shape))

    def potential(self, rows: Floats, Z: float) -> Floats:
        repulsion, attraction = self._packed_potentials
        return rows * (repulsion - Z * attraction)

    def free_inverse(self, shifts: Floats) -> Callable[[Floats], Floats]:
        """For each shift the angles separate, so the inverse is diagonal in the modes of X and of Y."""
        pack = floats.pack
        modes = (self.sphere.modes(-shift, lambda matrix: np.linalg.eigh(pack(matrix))) for shift in shifts)
        levels, vectors = (pack(np.array(part)) for part in zip(*modes, strict=True))
        inverses, transposed = -1 / (32 * (levels[:, :, None] + levels[:, None])), vectors.swapaxes(1, 2).copy()

        def solve(rows: Floats) -> Floats:
            amounts = transposed @ self._square(rows) @ vectors * inverses
            return self._with_exchanged(vectors @ amounts @ transposed)

        return solve

    def node_squares(self, values: Floats) -> Floats:
        return self.squares(self.from_nodes(values))

    def squares(self, rows: Floats) -> Floats:
        return (rows * rows * self._area).sum(axis=1)

    def energies(self, rows: Floats, Z: float) -> tuple[Floats, Floats]:
        repulsion, attraction = self._potentials
        slopes = np.einsum("rxj,yj->rxy", self._square(rows), self._root)
        return 2 * (slopes**2).sum(axis=(1, 2)), (rows * rows * (repulsion - Z * attraction)).sum(axis=1)
