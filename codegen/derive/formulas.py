"""Every exact result, simplified for reading and gathered under its public name."""

import sympy as sp

from codegen.derive import psi20_closed, recurrence, series, sphere, tau_tables
from codegen.derive.pieces import pieces, sin_alpha, with_sin_alpha
from codegen.derive.recurrence import Solution, chi20
from codegen.derive.separable import LegendreTerm
from codegen.derive.sphere import Z, alpha, theta, varsigma, xi
from codegen.settings import MAX_L


def _readable(expression: sp.Expr) -> sp.Expr:
    """The shorter of the factored form and the form with sin(alpha) for varsigma^2 - 1."""
    if not expression.is_rational_function(varsigma, xi):
        return expression
    constant, shape = sp.factor(expression).as_independent(varsigma, xi, chi20, as_Add=False)
    collected = sp.collect(with_sin_alpha(shape), [chi20, varsigma, xi], sp.factor).subs(sin_alpha, sp.sin(alpha))
    return constant * min(collected, shape, key=sp.count_ops)


def _solution(solution: Solution) -> sp.Expr:
    if isinstance(solution, LegendreTerm):
        return solution.profile * sp.sin(alpha) ** solution.l * sp.legendre(solution.l, sp.cos(theta))
    return _readable(solution)


def _expressions() -> dict[str, sp.Expr]:
    found = {name: _solution(piece.solution) for name, piece in pieces().items() if piece.solution is not None}
    for k, p in recurrence.ORDERS:
        if k <= 2 * p + 1:
            found[f"psi{k}{p}"] = _readable(recurrence.coefficient(k, p))
    y21 = sp.sin(alpha) * sp.cos(theta)
    closed = found["psi20_closed"] = psi20_closed.expression()
    closed_a21 = sp.factor(recurrence.series_form_a21() + Z * psi20_closed.excess_a21())
    found["psi20"] = closed + (sphere.free_coefficient(2, 1) - closed_a21) * y21
    linear = closed.diff(Z).subs(Z, 0)
    found["chi20"] = linear - psi20_closed.excess_a21() * y21 - (found["psi20_1"] - chi20)
    found["a21_series_form"], found["a21_closed_form"] = recurrence.series_form_a21(), closed_a21
    for name, l in (("sigma", 1), ("tau", 0), ("tau", 2)):
        found[f"F{pieces()[series.SERIES[name]].k}{l}"] = sp.factor(series.admixture(name, l))
    return found


def catalogue() -> dict[str, dict[str, sp.Expr]]:
    """In varsigma, xi, alpha, theta, chi20 and rho, where rho is the tangent of half of min(alpha, pi - alpha)."""
    degrees = range(MAX_L + 1)
    return {
        "expression": _expressions(),
        "rhs": {name: _readable(piece.source) for name, piece in pieces().items()},
        **{name: {str(l): series.term(name, l).profile for l in degrees} for name in series.SERIES},
        "A2": {str(l): tau_tables.row(l).a2 for l in degrees[tau_tables.FIRST_L :]},
        "c": {str(l): series.c(l) for l in degrees},
    }
