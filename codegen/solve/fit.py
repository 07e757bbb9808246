"""Shortens the solver's polynomials to the fewest terms that double precision needs."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
import sympy as sp
from flint import arb, arb_mat

from codegen.checks import require_small
from codegen.settings import CURVATURE_TOLERANCE, SOLVER_DEGREE, VALUE_TOLERANCE
from codegen.solve import chart
from codegen.solve.grid import closed_grid, gauss_grid
from codegen.solve.precision import from_columns, identity, solve, to_columns
from codegen.solve.solver import Polynomial

_SOLVER_TERMS = chart.monomials(SOLVER_DEGREE)
_CURVATURES = [(2, 0), (1, 1), (0, 2)]
_RIDGE = 1e-34  # the domain is far from a box, so large coefficients could cancel on it; this keeps them small
_SHAPES = [chart.Shape(3, level) for level in (31, 32, 33, 35, 37, 39, 41)]  # few, since each is compiled by itself


@dataclass(frozen=True)
class Table:
    """One function of order k: a polynomial in (x, y) for each monomial in the parameters."""

    k: int
    components: dict[sp.Expr, dict[chart.Powers, float]]

    @property
    def shape(self) -> chart.Shape:
        return chart.Shape.holding({term for polynomial in self.components.values() for term in polynomial})


@cache
def _gram(derivative: chart.Powers) -> arb_mat:
    basis = gauss_grid().basis(_SOLVER_TERMS, derivative)
    return (basis.transpose() * basis / basis.nrows()).mid()


@cache
def _shortener(shape: chart.Shape, smooth: bool) -> arb_mat:
    """Takes the solver's terms to the best with the shape's, in a norm that weighs each error by its tolerance."""
    gram = sum(
        (_gram(d) * arb(VALUE_TOLERANCE / CURVATURE_TOLERANCE) ** 2 for d in _CURVATURES if smooth), _gram((0, 0))
    )
    kept = [_SOLVER_TERMS.index(term) for term in shape.terms]
    rows = np.array(gram.tolist())[kept]
    return solve(arb_mat(rows[:, kept].tolist()) + identity(len(kept)) * arb(_RIDGE), arb_mat(rows.tolist()))


@cache
def _check_basis(derivative: chart.Powers) -> arb_mat:
    return closed_grid().basis(_SOLVER_TERMS, derivative)


def _sizes(k: int, derivative: chart.Powers, columns: arb_mat) -> np.ndarray:
    values = np.array((_check_basis(derivative) * columns.mid()).tolist(), dtype=float)
    return abs(values.T * closed_grid().values(chart.W).astype(float) ** k).max(axis=1)


def _attempt(k: int, shape: chart.Shape, polynomials: list[Polynomial], smooth: bool) -> tuple[float, list[Polynomial]]:
    """The first error that is above its tolerance, as a multiple of it, or 0; and the fits."""
    exact = from_columns([polynomial[term] for term in _SOLVER_TERMS] for polynomial in polynomials)
    short = [dict(zip(shape.terms, column, strict=True)) for column in to_columns(_shortener(shape, smooth) * exact)]
    miss = from_columns([polynomial.get(term, 0) for term in _SOLVER_TERMS] for polynomial in short) - exact
    sizes = _sizes(k, (0, 0), exact)
    tolerances = {(0, 0): VALUE_TOLERANCE} | dict.fromkeys(_CURVATURES if smooth else [], CURVATURE_TOLERANCE)
    errors = ((_sizes(k, derivative, miss) / sizes).max() / tolerance for derivative, tolerance in tolerances.items())
    return next((error for error in errors if not error <= 1), 0), short


def _fit_together(name: str, k: int, polynomials: list[Polynomial], smooth: bool) -> list[Polynomial]:
    """The shape grows as far as a few of them need, and then as far as all do."""
    shapes = iter(_SHAPES)
    shape = next(shapes)
    for some in (polynomials[:: len(polynomials) // 4], polynomials) if len(polynomials) > 8 else (polynomials,):
        while (result := _attempt(k, shape, some, smooth))[0] and shape != _SHAPES[-1]:
            shape = next(shapes)
    advice = "Raise SOLVER_DEGREE or the tolerances in codegen/settings.py."
    require_small(f"With {len(shape.terms)} terms the fit error of {name}, over its tolerance,", result[0], 1, advice)
    return result[1]


def fit(name: str, k: int, components: Mapping[sp.Expr, Polynomial], smooth: bool = False) -> Table:
    """With `smooth`, the second derivatives are accurate too. Components that are polynomials stay exact."""
    polynomials = dict(components)
    if long := [monomial for monomial, polynomial in polynomials.items() if max(map(sum, polynomial)) > k]:
        polynomials.update(zip(long, _fit_together(name, k, [components[m] for m in long], smooth), strict=True))
    return Table(k, {m: {term: float(c) for term, c in polynomials[m].items()} for m in sorted(polynomials, key=str)})
