"""Solves (Lambda^2 - k(k + 4)) psi = h for any k, by least squares in multiple precision.

The solution is w^k times a polynomial in the chart's variables. For even k it is orthogonal to every Y_kl.
"""

from collections.abc import Mapping
from functools import cache, cached_property
from typing import TypeVar

import sympy as sp
from flint import arb, arb_mat

from codegen.checks import require_small
from codegen.derive import sphere
from codegen.derive.sphere import xi
from codegen.settings import RESIDUAL_LIMIT, SOLVER_DEGREE
from codegen.solve import chart
from codegen.solve.grid import gauss_grid
from codegen.solve.precision import Vector, dot, evaluate, from_columns, identity, largest, solve, to_columns

Key = TypeVar("Key")

_POLES = xi * sphere.SIN_ALPHA  # both sides of the equation are analytic once multiplied by this


def _operator_coefficients(k: sp.Symbol) -> dict[chart.Powers, sp.Expr]:
    """What multiplies each derivative of T in the operator applied to w^k T, divided by w^k."""
    at_point = sp.symbols("x0 y0")

    def apply(i: int, j: int) -> sp.Expr:
        taylor_term = (chart.X - at_point[0]) ** i * (chart.Y - at_point[1]) ** j / sp.factorial(i) / sp.factorial(j)
        result = sphere.fock_operator(k, chart.W**k * taylor_term) / chart.W**k
        return result.subs({at_point[0]: chart.X, at_point[1]: chart.Y}) * _POLES

    return {powers: apply(*powers) for powers in chart.monomials(2)}


class Solver:
    """Functions go in and out as values at the points of `grid`; solutions also as coefficients of `terms`."""

    def __init__(self, degree: int = SOLVER_DEGREE, residual_limit: float = RESIDUAL_LIMIT) -> None:
        self.grid = gauss_grid()
        self.terms = chart.monomials(degree)
        self._residual_limit = residual_limit
        self._basis = self.grid.basis(self.terms)
        self._w = self.grid.values(chart.W)
        self._poles = self.grid.values(_POLES)
        self._operator_by_power_of_k = self._build_operator()
        self._systems: dict[int, tuple[arb_mat, arb_mat]] = {}
        self.harmonic = cache(lambda k, l: self.grid.values(sphere.harmonic(k, l)))

    def _build_operator(self) -> list[arb_mat]:
        """The operator is quadratic in k, so its matrices at k = 0, 1, 2 give it for every k."""
        k = sp.Symbol("k")
        coefficients = _operator_coefficients(k)
        bases = {powers: self.grid.basis(self.terms, powers).tolist() for powers in coefficients}
        matrices = []
        for order in range(3):
            factors = [self.grid.values(c.subs(k, order)) for c in coefficients.values()]
            rows = [
                (arb_mat([list(weights)]) * arb_mat([basis[n] for basis in bases.values()])).entries()
                for n, weights in enumerate(zip(*factors, strict=True))
            ]
            matrices.append(arb_mat(rows).mid())
        at_0, at_1, at_2 = matrices
        curvature = (at_2 - 2 * at_1 + at_0) / 2
        return [at_0, at_1 - at_0 - curvature, curvature]

    def _system(self, k: int) -> tuple[arb_mat, arb_mat]:
        """The operator at the points, and the inverse of its normal matrix with the orthogonality conditions."""
        if k not in self._systems:
            constant, linear, quadratic = self._operator_by_power_of_k
            operator = (constant + k * linear + k * k * quadratic).mid()
            normal = operator.transpose() * operator
            for index in sphere.free_indices(k):
                weights = zip(self.grid.weights, self.harmonic(*index), self._w, strict=True)
                condition = arb_mat([[weight * y * w**k for weight, y, w in weights]]) * self._basis
                normal += condition.transpose() * condition
            self._systems[k] = operator, solve(normal, identity(len(self.terms)))
        return self._systems[k]

    def solve(self, k: int, sources: Mapping[Key, Vector]) -> dict[Key, Vector]:
        """The coefficients of the solution for each source."""
        operator, inverse = self._system(k)
        scale = [poles / w**k for poles, w in zip(self._poles, self._w, strict=True)]
        right = [[h * factor for h, factor in zip(source, scale, strict=True)] for source in sources.values()]
        target = from_columns(right)
        solution = (inverse * (operator.transpose() * target).mid()).mid()
        for key, wanted, miss in zip(sources, right, to_columns(operator * solution - target), strict=True):
            require_small(
                f"The residual at order {k} of {key}",
                largest(miss) / largest(wanted),
                self._residual_limit,
                "Raise SOLVER_DEGREE in codegen/settings.py, or check that the source is orthogonal to each Y_kl.",
            )
        return dict(zip(sources, to_columns(solution), strict=True))

    def values(self, k: int, functions: Mapping[Key, Vector]) -> dict[Key, Vector]:
        scale = [w**k for w in self._w]
        columns = to_columns(self._basis * from_columns(functions.values()))
        return {
            key: [value * factor for value, factor in zip(column, scale, strict=True)]
            for key, column in zip(functions, columns, strict=True)
        }

    def coefficients(self, k: int, polynomial: sp.Expr) -> Vector:
        """The coefficients of an exact polynomial in varsigma and xi."""
        exact = chart.exact_polynomial(k, polynomial)
        return [evaluate(exact.get(term, 0)).mid() for term in self.terms]

    @cached_property
    def _basis_inverse(self) -> arb_mat:
        return solve(self._basis.transpose() * self._basis, identity(len(self.terms)))

    def interpolate(self, k: int, values: Vector) -> Vector:
        """The coefficients of an analytic function."""
        target = from_columns([[value / w**k for value, w in zip(values, self._w, strict=True)]])
        return to_columns(self._basis_inverse * (self._basis.transpose() * target).mid())[0]

    def admixture(self, values: Vector, k: int, l: int) -> arb:
        """The coefficient of the unnormalised Y_kl in a function."""
        harmonic = self.harmonic(k, l)
        weighted = [weight * y for weight, y in zip(self.grid.weights, harmonic, strict=True)]
        return (dot(weighted, values) / dot(weighted, harmonic)).mid()
