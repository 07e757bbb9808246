"""Densities and mean values of a state, by Gauss rules in the three distances.

The volume is 8 pi^2 r1 r2 r12 dr1 dr2 dr12. The rules order the sides by length, so that a coalescence is always the
end of the shortest side's range. There Psi is smooth, and the volume cancels a pole of second order.
"""

from collections.abc import Callable
from functools import cached_property
from itertools import permutations
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, legendre

from fockext._waves.arrays import Array

_NODES, _DENSITY_NODES = 10, 16
_NEGLIGIBLE = 1e-9  # the probability of points at which a function may be NaN
_INNER_REACH = 26.0  # over Z. An electron is always within it, but for e^-26 in Psi.


def _gauss(edges: Array) -> tuple[Array, Array]:
    (nodes, weights), widths = legendre.leggauss(_NODES), np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * (nodes + 1) / 2).ravel(), (widths * weights / 2).ravel()


_SHARES, _SHARE_WEIGHTS = _gauss(np.array([0.0, 1.0]))


class Integrals:
    def __init__(self, psi: Callable[..., Any], Z: float, shells: Array) -> None:
        """Psi must be smooth across each of the shells in r, and negligible beyond the last."""
        self._psi, self._edges = psi, np.r_[0, shells]
        self._inner_edges = np.array([0, 1, 2.5, 5, 9, 14, 20, _INNER_REACH]) / Z
        self._series: dict[tuple[int, int], Any] = {}

    def _up_to(self, end: float) -> Array:
        """Panels for a side that is no longer than the inner electron's radius."""
        return np.unique(np.minimum(self._inner_edges, end))

    @cached_property
    def _rule(self) -> tuple[list[Array], Array]:
        """The sides a <= b <= c, and the probability of each point for every way to call them r1, r2 and r12."""
        rows = [
            np.array([a, 0 * a + b, weight * weights])
            for b, weight in zip(*_gauss(self._edges), strict=True)
            for a, weights in [_gauss(self._up_to(b))]
        ]
        a, b, weights = np.hstack(rows)[..., None]
        c = b + a * _SHARES
        sides = [np.broadcast_to(side, c.shape).ravel() for side in (a, b, c)]
        volume = (8 * np.pi**2 * a * a * b * c * weights * _SHARE_WEIGHTS).ravel()
        return sides, np.array([volume * self._psi(*sides[:n], *sides[n + 1 :], sides[n]) ** 2 for n in range(3)])

    def mean(self, function: Callable[[Array, Array, Array], Any]) -> Any:
        (sides, probabilities), total = self._rule, 0
        for order in permutations(range(3)):
            kept = probabilities[order[2]] > 0
            values = function(*(sides[n][kept] for n in order))
            if np.ma.is_masked(values) or hasattr(values, "unit") or hasattr(values, "units"):
                raise TypeError("the function must return plain numbers, with no unit or mask")
            count = int(kept.sum())
            if np.shape(values) not in ((), (count,)):
                raise ValueError(f"the function must return one number or the shape ({count},), not {np.shape(values)}")
            weights, lost = probabilities[order[2]][kept], np.isnan(np.broadcast_to(values, count))
            if weights[lost].sum() < _NEGLIGIBLE:  # as where a state's own local energy ends
                values = np.where(lost, 0, values)
            total = total + np.sum(values * weights)
        return total

    def _at_distance(self, side: int, d: float) -> float:
        """The density of r1 or r12 as a vector. Of the other two sides, a is the shorter."""
        around = d * np.array([0.5, 1, 2, 4, 8])  # near the origin Psi has logarithms, on the scale of d
        edges = np.r_[self._inner_edges, around[:1], around[around < self._inner_edges[1]]]
        if side == 0 and d < self._inner_edges[-1]:  # then this may be the inner electron, with the other far away
            edges = np.r_[edges, self._edges]
        a, weights = (part[:, None] for part in _gauss(np.unique(edges)))
        width = np.minimum(2 * a, d)
        b = a + d - width * _SHARES
        squares = self._psi(d, a, b) ** 2 + self._psi(d, b, a) ** 2 if side == 0 else 2 * self._psi(a, b, d) ** 2
        return float(2 * np.pi * (a * b * width / d * squares * weights * _SHARE_WEIGHTS).sum())

    def density(self, side: int, d: Any) -> Array:
        """From a Chebyshev series on each shell, which is found when it is first needed."""
        d = np.asarray(d).astype(float, casting="same_kind")
        valid, shells = (d >= 0) & (d <= 1e300), np.searchsorted(self._edges, d, "right") - 1
        result = np.where(valid, 0.0, np.nan)
        for shell in np.unique(shells[valid & (d < self._edges[-1])]):
            inner, outer = self._edges[shell : shell + 2]
            if (side, shell) not in self._series:
                nodes = chebyshev.chebpts1(_DENSITY_NODES)
                values = [self._at_distance(side, x) for x in inner + (outer - inner) * (nodes + 1) / 2]
                self._series[side, shell] = chebyshev.chebfit(nodes, values, _DENSITY_NODES - 1)
            places = 2 * (d[shells == shell] - inner) / (outer - inner) - 1
            result[shells == shell] = np.maximum(chebyshev.chebval(places, self._series[side, shell]), 0)
        return result[()]
