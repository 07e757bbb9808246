"""Points on the hypersphere, and the chart's monomials there."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import perm

import sympy as sp
from flint import arb, arb_mat

from codegen.derive import sphere
from codegen.derive.sphere import varsigma, xi
from codegen.solve import chart
from codegen.solve.precision import Vector, evaluate, gauss_legendre, powers


@dataclass(frozen=True, eq=False)
class Grid:
    points: list[dict[sp.Symbol, arb]]
    weights: Vector  # of the volume element, up to a constant factor

    def values(self, expression: sp.Expr) -> Vector:
        return [evaluate(expression, point).mid() for point in self.points]

    def basis(self, terms: Sequence[chart.Powers], derivative: chart.Powers = (0, 0)) -> arb_mat:
        """A row for each point and a column for each monomial, differentiated with respect to x and y."""
        degree = max(max(term) for term in terms)
        dx, dy = derivative
        rows = []
        for x, y in zip(self.values(chart.X), self.values(chart.Y), strict=True):
            xs = [arb(0)] * dx + [perm(i + dx, dx) * value for i, value in enumerate(powers(x, degree))]
            ys = [arb(0)] * dy + [perm(j + dy, dy) * value for j, value in enumerate(powers(y, degree))]
            rows.append([xs[i] * ys[j] for i, j in terms])
        return arb_mat(rows).mid()

    def operator(self, k: int, terms: Sequence[chart.Powers]) -> arb_mat:
        """Like `basis`, for the left-hand side of the recurrence applied to w^k times each monomial."""
        x0, y0 = sp.symbols("x0 y0")
        total = arb_mat(len(self.points), len(terms))
        for i, j in chart.monomials(2):
            taylor_term = (chart.X - x0) ** i * (chart.Y - y0) ** j / sp.factorial(i) / sp.factorial(j)
            factors = self.values(sphere.fock_operator(k, chart.W**k * taylor_term).subs({x0: chart.X, y0: chart.Y}))
            rows = zip(factors, self.basis(terms, (i, j)).tolist(), strict=True)
            total += arb_mat([[factor * value for value in row] for factor, row in rows])
        return total.mid()


def _grid(along: list[tuple[arb, arb]], across: list[tuple[arb, arb]]) -> Grid:
    """A product rule in r12/(r1 + r2) and |r1 - r2|/r12, both on [0, 1]."""
    points, weights = [], []
    for u, u_weight in along:
        for ratio, ratio_weight in across:
            t = u * ratio
            s = (2 / (1 + t * t)).sqrt()
            points.append({varsigma: s.mid(), xi: (u * s).mid()})
            weights.append((u_weight * ratio_weight * u * u * (1 - t * t) * s**6).mid())
    return Grid(points, weights)


@cache
def gauss_grid(along: int = 36, across: int = 24) -> Grid:
    """Interior points that integrate analytic functions, even divided by xi sin(alpha), to about 30 digits."""
    return _grid([((1 + x) / 2, weight) for x, weight in gauss_legendre(along)], gauss_legendre(2 * across)[:across])


@cache
def closed_grid(along: int = 30, across: int = 16) -> Grid:
    """Other points, for measuring errors. They include the coalescences and the collinear edges."""
    return _grid(
        [((1 + (arb(i) / along).cos_pi()) / 2, arb(0)) for i in range(along + 1)],
        [((arb(i) / (2 * across)).cos_pi(), arb(0)) for i in range(across + 1)],
    )
