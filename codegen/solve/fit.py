"""Shortens the solver's polynomials to the fewest terms that double precision needs."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import sympy as sp
from flint import arb, arb_mat

from codegen.checks import require_small
from codegen.settings import CURVATURE_TOLERANCE, SOLVER_DEGREE, VALUE_TOLERANCE
from codegen.solve import chart
from codegen.solve.grid import closed_grid, gauss_grid
from codegen.solve.precision import Vector, from_columns, identity, largest, solve, to_columns

_SOLVER_TERMS = chart.monomials(SOLVER_DEGREE)
_CURVATURES = [(2, 0), (1, 1), (0, 2)]
_RIDGE = 1e-34  # the domain is far from a box, so large coefficients could cancel on it; this keeps them small
_ZERO = 1e-60  # the solver's noise where the solution is exactly a polynomial
# A power of y buys as much as 1.5 powers of x. Every fit takes a leading part of this list.
_BY_IMPORTANCE = sorted(_SOLVER_TERMS, key=lambda term: (2 * term[0] + 3 * term[1], term[1]))
_POSITIONS = [_SOLVER_TERMS.index(term) for term in _BY_IMPORTANCE]


@dataclass(frozen=True)
class Table:
    """One function of order k: a polynomial in (x, y) for each monomial in the parameters."""

    k: int
    components: dict[sp.Expr, dict[chart.Powers, float]]

    @property
    def shape(self) -> chart.Shape:
        return chart.Shape.holding({term for polynomial in self.components.values() for term in polynomial})


@cache
def _gram(smooth: bool) -> list[Vector]:
    """Scalar products of the monomials, in a norm that weighs each error by its tolerance."""
    grid = gauss_grid()
    values = grid.basis(_SOLVER_TERMS)
    gram = values.transpose() * values
    for derivative in _CURVATURES if smooth else []:
        rows = grid.basis(_SOLVER_TERMS, derivative) * arb(VALUE_TOLERANCE / CURVATURE_TOLERANCE)
        gram += rows.transpose() * rows
    return list((gram / len(grid.points)).mid().tolist())


@cache
def _check_basis(derivative: chart.Powers, k: int) -> arb_mat:
    grid = closed_grid()
    rows = zip(_unweighted_check_basis(derivative), grid.values(chart.W**k), strict=True)
    return arb_mat([[value * weight for value in row] for row, weight in rows]).mid()


@cache
def _unweighted_check_basis(derivative: chart.Powers) -> list[Vector]:
    return list(closed_grid().basis(_SOLVER_TERMS, derivative).tolist())


def _shorten(exact: arb_mat, count: int, smooth: bool) -> arb_mat:
    """The best approximations with the first `count` terms, as coefficients of all the solver's terms."""
    kept = _POSITIONS[:count]
    rows = [_gram(smooth)[i] for i in kept]
    normal = arb_mat([[row[j] for j in kept] for row in rows]) + identity(count) * arb(_RIDGE)
    result = [[arb(0)] * exact.ncols() for _ in _SOLVER_TERMS]
    for position, row in zip(kept, solve(normal, arb_mat(rows) * exact).tolist(), strict=True):
        result[position] = row
    return arb_mat(result)


def _fit_together(name: str, k: int, columns: list[Vector], smooth: bool) -> list[Vector]:
    exact = from_columns(columns)
    sizes = [largest(values) for values in to_columns(_check_basis((0, 0), k) * exact)]
    tolerances = {(0, 0): VALUE_TOLERANCE} | dict.fromkeys(_CURVATURES if smooth else [], CURVATURE_TOLERANCE)

    @cache
    def attempt(count: int) -> tuple[float, arb_mat]:
        """The worst error as a multiple of its tolerance, and the fit."""
        short = _shorten(exact, count, smooth)
        worst = 0.0
        for derivative, tolerance in tolerances.items():
            misses = to_columns(_check_basis(derivative, k) * (short - exact).mid())
            worst = max(worst, *(largest(miss) / size / tolerance for miss, size in zip(misses, sizes, strict=True)))
            if worst > 1:
                break
        return worst, short

    counts = range(48, 208, 2)
    count = counts[min(bisect_left(counts, True, key=lambda n: attempt(n)[0] <= 1), len(counts) - 1)]
    advice = "Raise SOLVER_DEGREE or the tolerances in codegen/settings.py."
    require_small(f"With {count} terms the fit error of {name}, over its tolerance,", attempt(count)[0], 1, advice)
    return to_columns(attempt(count)[1])


def fit(name: str, k: int, components: Mapping[sp.Expr, Vector], smooth: bool = False) -> Table:
    """With `smooth`, the second derivatives are accurate too. Components that are polynomials stay exact."""

    def significant(column: Vector) -> dict[chart.Powers, float]:
        floor = _ZERO * largest(column)
        return {term: float(c) for term, c in zip(_SOLVER_TERMS, column, strict=True) if abs(float(c)) > floor}

    polynomials = {monomial: significant(column) for monomial, column in components.items()}
    long = [monomial for monomial, polynomial in polynomials.items() if max(map(sum, polynomial)) > k]
    if long:
        short = _fit_together(name, k, [components[monomial] for monomial in long], smooth)
        polynomials.update(zip(long, map(significant, short), strict=True))
    return Table(k, {monomial: polynomials[monomial] for monomial in sorted(polynomials, key=str)})
