"""The mu, lambda and A2 tables, which write tau_l for l >= 3 with polynomials and one arctangent."""

from dataclasses import dataclass
from functools import cache

import sympy as sp

from codegen.derive import separable, series
from codegen.derive.rho_integrals import ATAN, QUADRATIC, at_one, rho
from codegen.derive.separable import LegendreTerm

FIRST_L = 3
_K = 4


@dataclass(frozen=True)
class TauRow:
    mu: tuple[tuple[sp.Rational, ...], ...]  # mu^(1), mu^(2), mu^(3)
    lam: sp.Integer
    a2: sp.Expr


def _prefactor(l: int) -> sp.Expr:
    """What the paper takes out in front of the tables, in the reduced function and apart from lambda."""
    return (sp.pi - 2) / (135 * sp.pi * 2 ** (2 * l + 3))


@cache
def row(l: int) -> TauRow:
    polynomial = series.polynomial_solution("tau", l)
    u = separable.singular_solution(_K, l)
    # Variation of parameters from rho = 1 gives the solution that is tangent there to a multiple of u.
    tangent = -at_one((u * polynomial.diff(rho) - u.diff(rho) * polynomial) / separable.wronskian(_K, l))
    smooth = -separable.slope_at_one(_K, l, polynomial) / series.regular_slope_at_one(_K, l)

    plain, with_atan = series.elementary_regular_solution(_K, l)
    bracket = sp.Poly(sp.cancel(polynomial / _prefactor(l)) * rho ** (2 * l + 1), rho)
    bracket += sp.cancel(tangent / _prefactor(l)) * plain
    lam, bracket = bracket.clear_denoms()
    third = with_atan.exquo(sp.Poly(QUADRATIC**6, rho))
    mu = (
        tuple(bracket.nth(2 * l + 2 + n) for n in range(5)),
        tuple(bracket.nth(2 * n + 1) for n in range(l + 1)),
        tuple(third.nth(2 * n) / third.nth(0) for n in range(l - 2)),
    )
    return TauRow(mu, lam, sp.factor((smooth - tangent) / 2**l))


def term_from_tables(l: int) -> LegendreTerm:
    """tau_l as the paper writes it. Near rho = 0 its terms cancel like rho^(2l + 1)."""
    table = row(l)
    first, second, third = (
        sp.Add(*(c * rho ** (step * n) for n, c in enumerate(mu))) for step, mu in zip((1, 2, 2), table.mu, strict=True)
    )
    bracket = rho ** (2 * l + 2) * first + rho * second - table.mu[1][0] * QUADRATIC**6 * ATAN * third
    particular = _prefactor(l) * bracket / (table.lam * rho ** (2 * l + 1))
    return LegendreTerm(_K, l, particular + 2**l * table.a2 * separable.regular_solution(_K, l))
