"""Gauss rules in the three distances, and the densities that they give.

The volume is 8 pi^2 r1 r2 r12 dr1 dr2 dr12. The rules call the sides a <= b <= c, and put c = b + share a. Then a
coalescence is always at a = 0, where Psi is smooth and the volume cancels a pole of second order.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre

from fockext import _core
from fockext._states import orientation
from fockext._states.file import StateFile
from fockext._waves.arrays import Array

_DENSITY_NODES = 16
_INNER_EDGES = np.array(
    [0, 1, 2.5, 5, 9, 14, 20, 26]
)  # in e-folds of the inner orbital. One electron is always within.


class Rule(NamedTuple):
    """On the interval from 0 to 1."""

    nodes: Array
    weights: Array

    def over(self, edges: Array) -> tuple[Array, Array]:
        widths = np.diff(edges)[:, None]
        return (edges[:-1, None] + widths * self.nodes).ravel(), (widths * self.weights).ravel()


def _rule_at(roots: Array) -> Rule:
    return Rule((roots + 1) / 2, np.linalg.solve(legendre.legvander(roots, len(roots) - 1).T, np.eye(len(roots))[0]))


def _nearly_lobatto(count: int, gap: float) -> Rule:
    """Its end nodes are that far inside, so that a step can hardly hide from it, and a pole is not hit."""
    at_end = legendre.legvander(1 - 2 * gap, count)[0]
    return _rule_at(legendre.legroots(np.eye(count + 1)[count] - at_end[count] / at_end[-3] * np.eye(count + 1)[-3]))


GAUSS = _rule_at(legendre.leggauss(10)[0])
CHECK = _nearly_lobatto(9, 1e-5)  # of lower order


class Boxes(NamedTuple):
    """Each has the limits (3, 2) of b, t and the share, where a = a_range[0] + t (min(a_range[1], b) - a_range[0])."""

    limits: Array
    a_range: Array

    def take(self, chosen: Any) -> "Boxes":
        return Boxes(self.limits[chosen], self.a_range[chosen])

    def sides(self, places: Any) -> tuple[list[Array], Array]:
        """For three arrays (box, ...) of places from 0 to 1: a, b and c, and the volume for each unit of the places."""
        spread = (..., *[None] * (places[0].ndim - 1))
        starts, widths = self.limits[..., 0], np.diff(self.limits)[..., 0]
        b, t, share = (starts[:, axis][spread] + widths[:, axis][spread] * places[axis] for axis in range(3))
        least, most = self.a_range[:, 0][spread], self.a_range[:, 1][spread]
        span = np.minimum(most, b) - least
        a = least + t * span
        c = b + share * a
        volume = 8 * np.pi**2 * a * a * b * c * span * widths.prod(axis=1)[spread]
        return list(np.broadcast_arrays(a, b, c)), volume

    def points(self, rule: Rule, crowded: bool = False) -> tuple[list[Array], Array]:
        """The sides and the volumes of a product rule, with the axes (box, b, t, share).

        `crowded` draws the nodes towards a coalescence or a flat triangle, which makes a square root there smooth.
        """
        nodes, weights = (np.tile(part, (3, len(self.limits), 1)) for part in rule)
        if crowded:
            at_zero, flat = (self.limits[:, 1, 0] == 0) & (self.a_range[:, 0] == 0), self.limits[:, 2, 1] == 1
            nodes[1, at_zero], weights[1, at_zero] = rule.nodes**2, 2 * rule.nodes * rule.weights
            nodes[2, flat], weights[2, flat] = 1 - (1 - rule.nodes) ** 2, 2 * (1 - rule.nodes) * rule.weights
        places, (by_b, by_t, by_share) = (
            [part[0, :, :, None, None], part[1, :, None, :, None], part[2, :, None, None, :]]
            for part in (nodes, weights)
        )
        sides, volume = self.sides(places)
        return sides, volume * by_b * by_t * by_share


def namings(sides: list[Array]) -> list[tuple[Array, Array, Array]]:
    """The three ways to call one side r12, each as (r1, r2, r12). Exchanging r1 and r2 gives the other three."""
    a, b, c = sides
    return [(c, b, a), (c, a, b), (b, a, c)]


class Integrals:
    """Over the table of a state."""

    def __init__(self, stored: StateFile) -> None:
        self.stored, problem = stored, stored.problem
        to_bohr = np.sqrt(1 - problem.kappa**2) / problem.reduced_mass  # from rho, with one electron far out
        self._edges = np.r_[0, stored.table.shells["outer"][2:] * to_bohr]
        self._inner_edges = _INNER_EDGES * problem.symmetry.inner_n / (problem.Z * problem.reduced_mass)
        self._series: dict[tuple[bool, int], Any] = {}

    def square(self, r1: Any, r2: Any, r12: Any) -> Any:
        """Psi^2, averaged over orientations."""
        state, L = self.stored.state, self.stored.problem.symmetry.L
        if L == 0:
            return _core._psi(state, r1, r2, r12) ** 2
        positions = orientation.in_plane(r1, r2, r12)
        turned = ((weight, orientation.turn(positions, frame)) for weight, frame in orientation.frames(L))
        return sum(weight * _core._psi_at(state, x) ** 2 for weight, x in turned)

    def boxes(self) -> Boxes:
        """They cover all triangles, and Psi is smooth across each."""
        limits, a_ranges = [], []
        for inner, outer in zip(self._edges, self._edges[1:], strict=False):
            starts = self._inner_edges[:-1][self._inner_edges[:-1] <= inner]
            for a_range in zip(starts, [*starts[1:], self._inner_edges[-1]], strict=True):
                limits.append([(inner, outer), (0, 1), (0, 1)])
                a_ranges.append(a_range)
        return Boxes(np.array(limits, float), np.array(a_ranges))

    def density_at(self, of_pair: bool, d: float) -> float:
        """The density of r1 or r12 as a vector. Of the other two sides, a is the shorter."""
        around = d * np.array([0.5, 1, 2, 4, 8])  # near the origin Psi has logarithms, on the scale of d
        graded = np.r_[around, self._edges[self._edges > around[-1]]]
        edges = np.r_[self._inner_edges, around[:1], graded[graded < self._inner_edges[1]]]
        if d == 0 or (
            not of_pair and d < self._inner_edges[-1]
        ):  # this may be the inner electron, with the other far out
            edges = np.r_[edges, self._edges]
        a, weights = (part[:, None] for part in GAUSS.over(np.unique(edges)))
        width = np.minimum(2 * a, d)
        b = a + d - width * GAUSS.nodes
        squares = 2 * self.square(a, b, d) if of_pair else self.square(d, a, b) + self.square(d, b, a)
        return float(2 * np.pi * (a * b * (width / d if d else 1) * squares * weights * GAUSS.weights).sum())

    def density(self, of_pair: bool, d: Any) -> Array:
        """From a Chebyshev series on each shell, which is found when it is first needed."""
        d = np.asarray(d).astype(float, casting="same_kind")
        valid, shells = (d >= 0) & (d <= 1e300), np.searchsorted(self._edges, d, "right") - 1
        result = np.where(valid, 0.0, np.nan)
        for shell in np.unique(shells[valid & (d < self._edges[-1])]):
            inner, outer = self._edges[shell : shell + 2]
            if (of_pair, shell) not in self._series:
                nodes = chebyshev.chebpts1(_DENSITY_NODES)
                values = [self.density_at(of_pair, x) for x in inner + (outer - inner) * (nodes + 1) / 2]
                self._series[of_pair, shell] = chebyshev.chebfit(nodes, values, _DENSITY_NODES - 1)
            places = 2 * (d[shells == shell] - inner) / (outer - inner) - 1
            result[shells == shell] = np.maximum(chebyshev.chebval(places, self._series[of_pair, shell]), 0)
        return result[()]

    def over_pair_distance(self) -> tuple[Array, Array]:
        """Nodes and weights in r12."""
        return GAUSS.over(self._edges)
