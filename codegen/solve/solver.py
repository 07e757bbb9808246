"""The solver of fockext.precise, with its solutions as polynomials in the chart."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np
import sympy as sp
from flint import arb

from codegen.checks import require_small
from codegen.derive import sphere
from codegen.derive.sphere import E, Index, Z, varsigma, xi
from codegen.settings import RESIDUAL_LIMIT, SOLVER_DEGREE, SOLVER_NODES
from codegen.solve import chart
from codegen.solve.grid import Grid
from codegen.solve.precision import Values, evaluate, from_columns, identity, largest, solve, to_columns
from fockext._series import balls, harmonics, recurrence
from fockext._series.sphere import Sphere

_NOISE = 1e-16  # a sum that cancels to this fraction of its terms is zero

Components = dict[sp.Expr, Values]  # of one coefficient: a function on the grid for each monomial in its parameters
Polynomial = dict[chart.Powers, arb]


class Solver:
    def __init__(self, nodes: int = SOLVER_NODES, degree: int = SOLVER_DEGREE) -> None:
        self.sphere, self._degree = Sphere(balls, nodes), degree
        self.point = {varsigma: self.sphere.varsigma, xi: self.sphere.xi}
        self._half = np.add.outer(range(nodes), range(nodes)) >= nodes  # where r1 > r2
        self._grid = Grid({symbol: values[self._half] for symbol, values in self.point.items()})
        self._projection = cache(self._find_projection)

    def solve_orders(self, order: int, triplet: bool = False) -> Iterator[dict[Index, Components]]:
        """With Z, E and the a_kl left free."""
        a = {index: (sphere.free_coefficient(*index), 1) for index in harmonics.free_indices(order, triplet)}
        for found in recurrence.solve_orders(self.sphere, order, triplet, (Z, 1), (E, 1), a, _NOISE):
            yield {index: {sp.sympify(m): values for m, values in parts.items()} for index, parts in found.items()}

    def _find_projection(self, degree: int) -> tuple[Any, Any]:
        basis = self._grid.basis(chart.monomials(degree))
        return basis, solve(basis.transpose() * basis, identity(basis.ncols()))

    def polynomials(
        self, name: str, k: int, components: Components, triplet: bool = False
    ) -> dict[sp.Expr, Polynomial]:
        """The T of each function w^k T, or cos(alpha) w^k T. If T has the degree k, it comes out with no more."""
        scale = self._grid.values(chart.W**-k) / (self.sphere.cos_alpha[self._half] if triplet else 1)
        left = {monomial: values[self._half] * scale for monomial, values in components.items()}
        found: dict[sp.Expr, Polynomial] = {}
        for degree in (k, self._degree):
            basis, inverse = self._projection(degree)
            target = from_columns(left.values())
            fitted = (inverse * (basis.transpose() * target).mid()).mid()
            for monomial, column, miss in zip(
                list(left), to_columns(fitted), to_columns(basis * fitted - target), strict=True
            ):
                error = largest(miss) / largest(left[monomial])
                if degree == self._degree:
                    advice = "Raise SOLVER_DEGREE or SOLVER_NODES in codegen/settings.py."
                    require_small(f"The residual of {name} for {monomial}", error, RESIDUAL_LIMIT, advice)
                if error <= RESIDUAL_LIMIT:
                    floor = RESIDUAL_LIMIT * largest(left.pop(monomial)) * (degree == k)
                    found[monomial] = {
                        t: c for t, c in zip(chart.monomials(degree), column, strict=True) if abs(c) > floor
                    }
            if not left:
                break
        return found

    def require_agreement(self, name: str, exact: Components, solved: Components) -> None:
        """The derivation and the solver are independent, so each checks the other."""
        for monomial in {*exact, *solved}:
            miss = largest((exact.get(monomial, 0) - solved.get(monomial, 0))[self._half]) / largest(
                (solved | exact)[monomial][self._half]
            )
            require_small(f"The difference between the closed form of {name} and the solver", miss, RESIDUAL_LIMIT)


def split_by_parameters(expression: sp.Expr, *parameters: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    terms = sp.Poly(expression, *parameters).terms() if expression.has(*parameters) else [((), expression)]
    return {sp.Mul(*(p**n for p, n in zip(parameters, powers, strict=False))): part for powers, part in terms}


def sample(expression: sp.Expr, point: Mapping[sp.Symbol, Values], *parameters: sp.Symbol) -> Components:
    zero = 0 * point[xi]  # so that a constant fills the grid too
    return {m: zero + evaluate(part, point) for m, part in split_by_parameters(expression, *parameters).items()}
