"""Finds the steps and narrow peaks of a user's function, which a rule in three dimensions could step over.

The function is evaluated along each distance on a very fine grid. Where its fourth difference is not negligible, it
changes faster than that rule can be trusted to see.
"""

from collections.abc import Callable

import numpy as np

from fockext._states.tabulated.integrals import Integrals
from fockext._waves.arrays import Array, Mask

NARROWEST = 2e-4  # the grid's step, over the distance

_EVEN_FROM, _FOLDS_BELOW = 0.01, 3.2  # over Z. Below it the steps grow, so that the grid starts from 1e-14.
_ROUGH = 1e-7  # a fourth difference, over the function's mean size
_WEIGHT_NODES = 24
_STENCIL = 5  # points in a fourth difference
_ZOOMS, _ZOOM_POINTS = 9, 64

ValuesAt = Callable[[list[Array]], Array]  # from the three distances to an array (value, point)


def triangles(axis: int, d: Array, second: bool = False) -> list[Array]:
    """With d as that distance. The `second` kind shares only d with the first."""
    others = [0.83 * d + 0.31, 0.61 * d + 0.31] if second else [0.93 * d + 0.57, 0.47 * d + 0.57]
    return [*others[:axis], d, *others[axis:]]


class Scanner:
    def __init__(self, integrals: Integrals) -> None:
        start, end = np.log(_EVEN_FROM / integrals.stored.problem.Z), integrals.edges[-1]
        s = np.arange(start - _FOLDS_BELOW, np.log(end), NARROWEST)
        self.grid = np.exp(s - np.exp(start - s))
        nodes = np.geomspace(np.exp(start), 0.9 * end, _WEIGHT_NODES)
        self._weights = []  # the rough probability of each unit of ln d
        for of_pair in (False, True):
            logarithms = np.log([max(integrals.density_at(of_pair, d), 1e-200) for d in nodes])
            self._weights.append(self.grid**3 * np.exp(np.interp(self.grid, nodes, logarithms)))

    def _rough(self, values_at: ValuesAt, axis: int, second: bool) -> Mask:
        values, weights = values_at(triangles(axis, self.grid, second)), self._weights[axis == 2]
        values = np.where(np.isfinite(values), values, 0) * 1.0
        size = NARROWEST * (abs(values) @ weights)
        rough = abs(np.diff(values, _STENCIL - 1)) * weights[2:-2] > _ROUGH * size[:, None]
        return np.pad(rough, [(0, 0), (2, 2)])

    def scan(self, values_at: ValuesAt, axis: int) -> Mask:
        """Whether each value has a feature at each point of the grid, along that one of the three distances."""
        rough = self._rough(values_at, axis, second=False)
        # A feature of another distance moves when the other sides change.
        return rough & self._rough(values_at, axis, second=True) if rough.any() else rough

    def breaks(self, values_at: ValuesAt, axis: int, rough: Mask, most: int) -> list[float]:
        """The place of each step or kink that a scan found, and the ends of each wider feature."""
        points = np.flatnonzero(rough.any(axis=0))
        runs = np.split(points, 1 + np.flatnonzero(np.diff(points) > 4 * _STENCIL)) if len(points) else []
        found: list[float] = []
        for run in runs[: most + 1]:
            low, high = self.grid[run[0] - 2], self.grid[run[-1] + 2]
            if len(run) >= _STENCIL:
                found += [low, high]
                continue
            for _ in range(_ZOOMS):
                d = np.linspace(low, high, _ZOOM_POINTS)
                bends = abs(np.diff(np.nan_to_num(values_at(triangles(axis, d)) * 1.0), 2))
                sharpest = int(bends.sum(axis=0).argmax())
                low, high = d[sharpest], d[sharpest + 2]
            found.append(low)
        return found
