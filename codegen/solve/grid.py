"""Points on the hypersphere, and the chart's monomials there."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import perm

import numpy as np
import sympy as sp
from flint import arb, arb_mat

from codegen.derive import sphere
from codegen.derive.sphere import varsigma, xi
from codegen.solve import chart
from codegen.solve.precision import Values, evaluate, from_columns, gauss_legendre, powers


@dataclass(frozen=True, eq=False)
class Grid:
    point: dict[sp.Symbol, Values]
    weights: Values = None  # of the volume element, up to a constant factor

    def values(self, expression: sp.Expr) -> Values:
        return np.array([x.mid() for x in evaluate(expression, self.point) + 0 * self.point[xi]])

    def basis(self, terms: Sequence[chart.Powers], derivative: chart.Powers = (0, 0), factor: Values = 1) -> arb_mat:
        """A row for each point and a column for each monomial, differentiated with respect to x and y."""
        degree = max(max(term) for term in terms)
        xs, ys = (
            [0 * z] * order + [perm(i + order, order) * value for i, value in enumerate(powers(z, degree))]
            for z, order in zip((self.values(chart.X), self.values(chart.Y)), derivative, strict=True)
        )
        xs = [factor * x + 0 * self.point[xi] for x in xs]
        return from_columns(xs[i] * ys[j] for i, j in terms)

    def operator(self, k: int, terms: Sequence[chart.Powers]) -> arb_mat:
        """Like `basis`, for the left-hand side of the recurrence applied to w^k times each monomial."""
        x0, y0 = sp.symbols("x0 y0")
        total = arb_mat(len(self.point[xi]), len(terms))
        for i, j in chart.monomials(2):
            taylor_term = (chart.X - x0) ** i * (chart.Y - y0) ** j / sp.factorial(i) / sp.factorial(j)
            factors = self.values(sphere.fock_operator(k, chart.W**k * taylor_term).subs({x0: chart.X, y0: chart.Y}))
            total += self.basis(terms, (i, j), factors)
        return total.mid()


def _grid(along: list[tuple[arb, arb]], across: list[tuple[arb, arb]]) -> Grid:
    """A product rule in r12/(r1 + r2) and |r1 - r2|/r12, both on [0, 1]."""
    points, weights = [], []
    for u, u_weight in along:
        for ratio, ratio_weight in across:
            t = u * ratio
            s = (2 / (1 + t * t)).sqrt()
            points.append((s.mid(), (u * s).mid()))
            weights.append((u_weight * ratio_weight * u * u * (1 - t * t) * s**6).mid())
    return Grid(dict(zip((varsigma, xi), np.array(points).T, strict=True)), np.array(weights))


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
