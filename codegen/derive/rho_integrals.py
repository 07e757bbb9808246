"""Exact integrals in rho = tan(alpha/2) of rational functions whose poles are 0 and +-i."""

from functools import cache

import sympy as sp

from codegen.checks import require

rho = sp.Symbol("rho", positive=True)
QUADRATIC = 1 + rho**2
ATAN, LOG = sp.atan(rho), sp.log(QUADRATIC)

# The integrals from 0 to 1 of ATAN' and LOG' (rows) times ATAN and LOG (columns). Two define Catalan's constant.
_MIXED = sp.pi * sp.log(2) / 2 - sp.Catalan
_PRODUCTS = {
    (ATAN, ATAN): sp.pi**2 / 32,
    (ATAN, LOG): _MIXED,
    (LOG, ATAN): sp.pi * sp.log(2) / 4 - _MIXED,
    (LOG, LOG): sp.log(2) ** 2 / 2,
}


def split(expression: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The rational functions that multiply 1, ATAN and LOG."""
    a, g = sp.symbols("a g", cls=sp.Dummy)
    linear = expression.xreplace({ATAN: a, LOG: g})
    parts = {sp.Integer(1): linear.subs({a: 0, g: 0}), ATAN: linear.diff(a), LOG: linear.diff(g)}
    return {function: sp.cancel(sp.together(part)) for function, part in parts.items()}


def collect(expression: sp.Expr) -> sp.Expr:
    return sp.Add(*(function * sp.factor(part) for function, part in split(expression).items()))


@cache
def _inverse_power(power: int) -> sp.Expr:
    """The antiderivative of QUADRATIC^-power."""
    if power == 1:
        return ATAN
    return (rho / QUADRATIC ** (power - 1) + (2 * power - 3) * _inverse_power(power - 1)) / (2 * power - 2)


def antiderivative(rational: sp.Expr) -> sp.Expr:
    """The antiderivative that vanishes at 0, by partial fractions. The function must be finite there."""
    numerator, denominator = (sp.Poly(part, rho) for part in sp.fraction(sp.cancel(sp.together(rational))))
    quadratic = sp.Poly(QUADRATIC, rho)
    order = denominator.degree() // 2
    require(denominator.monic() == (quadratic**order).to_field(), f"{rational} has a pole other than +-i.")
    numerator = numerator.to_field()
    total = sp.Integer(0)
    for power in range(order, 0, -1):
        numerator, remainder = numerator.div(quadratic)
        odd = LOG / 2 if power == 1 else (1 - QUADRATIC ** (1 - power)) / (2 * power - 2)
        total += remainder.nth(0) * _inverse_power(power) + remainder.nth(1) * odd
    return (total + numerator.integrate().as_expr()) / denominator.LC()


def at_one(expression: sp.Expr) -> sp.Expr:
    return sp.expand(expression.subs(rho, 1))


def unit_integral(expression: sp.Expr) -> sp.Expr:
    """The integral from 0 to 1 of rational functions times 1, ATAN and LOG, by parts."""
    parts = split(expression)
    total = at_one(antiderivative(parts[1]))
    for function in (ATAN, LOG):
        primitive = split(antiderivative(parts[function]))
        total += at_one(primitive[1] * function - antiderivative(primitive[1] * function.diff(rho)))
        total += sum(primitive[other] * _PRODUCTS[other, function] for other in (ATAN, LOG))
    return sp.expand(total)
