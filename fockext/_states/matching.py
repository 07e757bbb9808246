"""Finds the leading amount and the a_kl of a state, by fitting the Fock series to it on a small hypersphere."""

import numpy as np

from fockext._series import floats, harmonics
from fockext._series.recurrence import solve_orders
from fockext._series.sphere import Sphere, Values

_ORDER, _NODES = 20, 32


class FockSeries:
    """For each free harmonic, the series that it starts. Together they span every solution near the nucleus."""

    def __init__(self, Z: float, energy: float, triplet: bool) -> None:
        self.energy, self.sphere = energy, Sphere(floats, _NODES)
        self.indices = [(2 * triplet, 0), *harmonics.free_indices(_ORDER, triplet)]
        # The series is linear in the a_kl, so their places in the list can stand for their symbols.
        a = {index: (place, 1) for place, index in enumerate(self.indices[1:], 2)}
        self._parts = [
            (k, p, place - 1, floats.pack(values))
            for order in solve_orders(self.sphere, _ORDER, triplet, (1, Z), (1, energy), a)
            for (k, p), components in order.items()
            for place, values in components.items()
        ]

    def _columns(self, r: float) -> Values:
        columns = np.zeros((len(self.indices), _NODES, _NODES))
        for k, p, place, values in self._parts:
            columns[place] += r**k * np.log(r) ** p * values
        return columns

    def fit(self, r: float, psi: Values) -> Values:
        """The amount of each series in Psi, which is given on `sphere`."""
        columns = self._columns(r).reshape(len(self.indices), -1)
        sizes = np.linalg.norm(columns, axis=1)
        return np.linalg.lstsq(columns.T / sizes, psi.ravel(), rcond=None)[0] / sizes

    def psi(self, amounts: Values, radii: Values) -> Values:
        terms: dict[tuple[int, int], Values] = {}
        for k, p, place, values in self._parts:
            terms[k, p] = terms.get((k, p), 0) + amounts[place] * values
        return np.tensordot([radii**k * np.log(radii) ** p for k, p in terms], list(terms.values()), (0, 0))
