"""Gauss rules in the three distances, and the densities that they give.

The volume is 8 pi^2 r1 r2 r12 dr1 dr2 dr12. The rules call the sides a <= b <= c, and put c = b + share a. Then a
coalescence is always at a = 0, where Psi is smooth and the volume cancels a pole of second order.
"""

import math
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev, legendre

from fockext import _core
from fockext._states.basis import orientation
from fockext._states.tabulated.file import StateFile
from fockext._waves.arrays import Array

_DENSITY_NODES = 16
_INNER_EDGES = np.array([0, 1, 2.5, 5, 9, 14, 20, 26])  # e-folds of the inner orbital, within which one electron lies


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
    """Parts of cells. A cell has a range of b, in which a lies between two lines and c - b between two planes."""

    limits: Array  # (box, 3, 2): of b, and of the places from 0 to 1 between the lines and between the planes
    lines: Array  # (box, 2, 2): the factors of 1 and b
    planes: Array  # (box, 2, 3): those of 1, b and a

    def take(self, chosen: Any) -> "Boxes":
        return Boxes(*(field[chosen] for field in self))

    def halved(self, axes: Any) -> "Boxes":
        each, lower, upper = np.arange(len(axes)), self.limits.copy(), self.limits.copy()
        lower[each, axes, 1] = upper[each, axes, 0] = self.limits[each, axes].mean(axis=1)
        return Boxes(np.r_[lower, upper], np.r_[self.lines, self.lines], np.r_[self.planes, self.planes])

    def sides(self, places: Any) -> tuple[list[Array], Array]:
        """For three arrays (box, ...) of places from 0 to 1: a, b and c, and the volume for each unit of the places."""
        spread = (..., *[None] * (places[0].ndim - 1))
        starts, widths = self.limits[..., 0], np.diff(self.limits)[..., 0]
        b, t, share = (starts[:, axis][spread] + widths[:, axis][spread] * places[axis] for axis in range(3))
        lines, planes = (part.transpose(1, 2, 0)[spread] for part in (self.lines, self.planes))
        least_a, most_a = (line[0] + line[1] * b for line in lines)
        a = least_a + t * (most_a - least_a)
        least_gap, most_gap = (plane[0] + plane[1] * b + plane[2] * a for plane in planes)
        c = b + (least_gap + share * (most_gap - least_gap))
        volume = 8 * np.pi**2 * a * b * c * (most_a - least_a) * (most_gap - least_gap) * widths.prod(axis=1)[spread]
        return list(np.broadcast_arrays(a, b, c)), volume

    def points(self, rule: Rule, crowded: bool = False) -> tuple[list[Array], Array]:
        """The sides and the volumes of a product rule, with the axes (box, b, t, share).

        `crowded` draws the nodes towards a coalescence or a flat triangle, which makes a square root there smooth.
        """
        nodes, weights = (np.tile(part, (3, len(self.limits), 1)) for part in rule)
        if crowded:
            at_zero = (self.limits[:, 1, 0] == 0) & ~self.lines[:, 0].any(axis=1)
            flat = (self.limits[:, 2, 1] == 1) & (self.planes[:, 1, 2] == 1)
            nodes[1, at_zero], weights[1, at_zero] = rule.nodes**2, 2 * rule.nodes * rule.weights
            nodes[2, flat], weights[2, flat] = 1 - (1 - rule.nodes) ** 2, 2 * (1 - rule.nodes) * rule.weights
        sides, volume = self.sides(as_mesh(nodes))
        return sides, volume * math.prod(as_mesh(weights))


def as_mesh(parts: Any) -> list[Array]:
    """Three arrays (box, place), each with its places along its own one of three axes."""
    return [parts[0][:, :, None, None], parts[1][:, None, :, None], parts[2][:, None, None, :]]


def namings(sides: list[Array]) -> list[tuple[Array, Array, Array]]:
    """The three ways to call one side r12, each as (r1, r2, r12). Exchanging r1 and r2 gives the other three."""
    a, b, c = sides
    return [(c, b, a), (c, a, b), (b, a, c)]


class Integrals:
    """Over the table of a state."""

    def __init__(self, stored: StateFile) -> None:
        self.stored, problem = stored, stored.problem
        to_bohr = np.sqrt(1 - problem.kappa**2) / problem.reduced_mass  # from rho, with one electron far out
        self.edges = np.r_[0, stored.table.shells["outer"][2:] * to_bohr]
        self._inner_edges = _INNER_EDGES * problem.symmetry.inner_n / (problem.Z * problem.reduced_mass)
        # A density may vanish at 0. Shells that shrink towards it keep its relative accuracy.
        self._density_edges = np.r_[0, self.edges[1] / 8.0 ** np.arange(5, 0, -1), self.edges[1:]]
        self._series: dict[tuple[bool, int], Any] = {}

    def square(self, r1: Any, r2: Any, r12: Any) -> Any:
        """Psi^2, averaged over orientations."""
        state, L = self.stored.state, self.stored.problem.symmetry.L
        if L == 0:
            return _core._psi(state, r1, r2, r12) ** 2
        positions = orientation.in_plane(r1, r2, r12)
        turned = ((weight, np.tensordot(positions, frame.T, 1)) for weight, frame in orientation.frames(L))
        return sum(weight * _core._psi_at(state, x) ** 2 for weight, x in turned)

    def boxes(self, breaks: Sequence[float] = ()) -> Boxes:
        """They cover all triangles. Psi is smooth across each, and within none does a side pass one of the breaks."""
        last_a, a_edges = self._inner_edges[-1], sorted([*self._inner_edges[:-1], *breaks])
        crossings = [x for s in breaks for x in (s, s / 2, *(s - edge for edge in a_edges))]
        cells = []
        for inner, outer in pairwise(np.unique([*self.edges, *(x for x in crossings if 0 < x < self.edges[-1])])):
            b = (inner + outer) / 2
            top = (0, 1) if inner < last_a else (last_a, 0)
            lines = [(edge, 0) for edge in a_edges if edge <= inner] + [(s, -1) for s in breaks]
            by_height = {height: line for line in lines if 0 <= (height := line[0] + line[1] * b) < min(b, last_a)}
            for low, high in pairwise([*(by_height[height] for height in sorted(by_height)), top]):
                a = np.dot(np.add(low, high), [1, b]) / 2
                planes = [(0, 0, 0), *((s, -1, 0) for s in breaks if b < s < a + b), (0, 0, 1)]
                cells += [([(inner, outer), (0, 1), (0, 1)], (low, high), pair) for pair in pairwise(planes)]
        return Boxes(*(np.array(field, float) for field in zip(*cells, strict=True)))

    def density_at(self, of_pair: bool, d: float) -> float:
        """The density of r1 or r12 as a vector. Of the other two sides, a is the shorter."""
        around = d * np.array([0.5, 1, 2, 4, 8])  # near the origin Psi has logarithms, on the scale of d
        graded = np.r_[around, self.edges[self.edges > around[-1]]]
        edges = np.r_[self._inner_edges, around[:1], graded[graded < self._inner_edges[1]]]
        if d == 0 or (not of_pair and d < self._inner_edges[-1]):  # then the other electron may be far out
            edges = np.r_[edges, self.edges]
        a, weights = (part[:, None] for part in GAUSS.over(np.unique(edges)))
        width = np.minimum(2 * a, d)
        b = a + d - width * GAUSS.nodes
        squares = 2 * self.square(a, b, d) if of_pair else self.square(d, a, b) + self.square(d, b, a)
        return float(2 * np.pi * (a * b * (width / d if d else 1) * squares * weights * GAUSS.weights).sum())

    def density(self, of_pair: bool, d: Any) -> Array:
        """From a Chebyshev series on each shell, which is found when it is first needed."""
        d = np.asarray(d).astype(float, casting="same_kind")
        valid, shells = (d >= 0) & (d <= 1e300), np.searchsorted(self._density_edges, d, "right") - 1
        result = np.where(valid, 0.0, np.nan)
        for shell in np.unique(shells[valid & (d < self.edges[-1])]):
            if (of_pair, shell) not in self._series:
                exact, ends = np.vectorize(partial(self.density_at, of_pair)), self._density_edges[shell : shell + 2]
                self._series[of_pair, shell] = Chebyshev.interpolate(exact, _DENSITY_NODES - 1, ends)
            result[shells == shell] = np.maximum(self._series[of_pair, shell](d[shells == shell]), 0)
        return result[()]
