"""Every exact result, simplified for reading and gathered under its public name."""

import sympy as sp

from codegen.derive import logarithms, psi20_closed, recurrence, series, sphere
from codegen.derive.pieces import pieces, sin_alpha, with_sin_alpha
from codegen.derive.recurrence import Solution, chi20
from codegen.derive.separable import LegendreTerm
from codegen.derive.sphere import Z, alpha, theta, varsigma, xi
from codegen.settings import LAST_CLOSED_ORDER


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


def _in_angles(k: int, l: int) -> sp.Expr:
    return sp.sin(alpha) ** l * sp.factor(
        sp.gegenbauer(k // 2 - l, l + 1, sp.cos(alpha)) * sp.legendre(l, sp.cos(theta))
    )


def _highest_logarithm(k: int, triplet: bool) -> sp.Expr:
    amounts = logarithms.amounts(k - k % 2, triplet).items()
    if k % 2 == 0:
        return sp.Add(*(c * _in_angles(k, l) for l, c in amounts))
    factor = varsigma * sphere.DIFFERENCE if triplet else 1  # cos(alpha), which also holds where r1 < r2
    shapes = {l: sp.collect(sp.expand(logarithms.response(k - 1, l) / factor), Z, sp.factor) for l, _ in amounts}
    return sp.Add(*(c * shapes[l] for l, c in amounts)) * (sp.cos(alpha) if triplet else 1)


def _highest_logarithms() -> dict[str, sp.Expr]:
    """Those beyond the paper."""
    wanted = [(k, False) for k in range(5, LAST_CLOSED_ORDER + 1)] + [(3, True), (4, True)]
    return {f"{'triplet_' * t}psi{k}{k // 2 - t}": _highest_logarithm(k, t) for k, t in wanted}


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


def catalogue() -> dict[str, dict[str, str]]:
    """In varsigma, xi, alpha, theta, chi20 and rho, where rho is the tangent of half of min(alpha, pi - alpha)."""
    return {
        "expression": {name: str(formula) for name, formula in (_expressions() | _highest_logarithms()).items()},
        "rhs": {name: str(_readable(piece.source)) for name, piece in pieces().items()},
    }
