"""Polynomials in the folded angle for single Legendre terms, free of the cancellation in their closed forms.

With a = min(alpha, pi - alpha), a term's g is F(a - PROFILE_CENTRE) / (1 + cos a)^l, and F is the polynomial.
"""

from functools import cache

import sympy as sp
from flint import arb, arb_poly, ctx

from codegen.checks import require_small
from codegen.derive.rho_integrals import QUADRATIC, rho
from codegen.derive.separable import LegendreTerm
from codegen.settings import VALUE_TOLERANCE
from codegen.solve.precision import Vector, dot, evaluate, gauss_legendre, largest

PROFILE_CENTRE = 0.75
PROFILE_LENGTH = 28

_BITS = 3200  # tau_64 in the paper's form loses 1500 bits at the node nearest to 0


def _samples(term: LegendreTerm, angles: Vector) -> Vector:
    function = term.reduced / QUADRATIC ** sp.Rational(term.k, 2)
    # Only the elementary part cancels, and hypergeometric series are slow at this many bits.
    slow = {node: sp.Dummy() for node in function.atoms(sp.hyper)}
    function = function.xreplace(slow)
    result = []
    for angle in angles:
        point = {rho: (angle / 2).tan().mid()}
        point |= {symbol: evaluate(node, point) for node, symbol in slow.items()}
        with ctx.workprec(_BITS):
            result.append(evaluate(function, point))
    return result


def _chebyshev_angles(numerators: range, denominator: int) -> Vector:
    return [arb.pi() / 4 * (1 + (arb(n) / denominator).cos_pi()) for n in numerators]


def fit(name: str, term: LegendreTerm) -> list[float]:
    """The coefficients of F, from the constant up."""
    nodes = _chebyshev_angles(range(1, 2 * PROFILE_LENGTH, 2), 2 * PROFILE_LENGTH)
    values = _samples(term, nodes)
    polynomial = arb_poly.interpolate([node - PROFILE_CENTRE for node in nodes], values, "newton")
    between = _chebyshev_angles(range(0, PROFILE_LENGTH, 3), PROFILE_LENGTH)
    misses = [polynomial(a - PROFILE_CENTRE) - value for a, value in zip(between, _samples(term, between), strict=True)]
    require_small(f"The fit error of {name}", largest(misses) / largest(values), VALUE_TOLERANCE)
    return [float(c) for c in polynomial.coeffs()]


@cache
def _quadrature() -> list[tuple[arb, arb]]:
    return [(arb.pi() / 4 * (1 + x), weight) for x, weight in gauss_legendre(64)]


def check_coupling(name: str, k: int, profile: list[float], source: LegendreTerm) -> None:
    """The coupling equation: on Y_2l,l the operator is a number. It fixes v_kl independently of the zero slope."""
    l = source.l
    polynomial = arb_poly(profile)
    weights = [weight * a.sin() ** (2 * l + 2) for a, weight in _quadrature()]
    g = [polynomial(a - PROFILE_CENTRE) / (1 + a.cos()) ** l for a, _ in _quadrature()]
    h = [evaluate(source.profile, {rho: (a / 2).tan()}) for a, _ in _quadrature()]
    miss = (2 * l - k) * (2 * l + k + 4) * dot(weights, g) - dot(weights, h)
    require_small(f"The miss of {name} in the coupling equation", abs(float(miss / dot(weights, map(abs, h)))), 1e-13)
