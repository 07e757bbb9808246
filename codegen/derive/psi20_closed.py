"""The dilogarithm form of psi_20. The paper quotes it from Gottschalk and Maslen, and it is taken as given here."""

from functools import cache

import mpmath
import sympy as sp

from codegen.checks import require_small
from codegen.derive import recurrence, series
from codegen.derive.rho_integrals import at_one
from codegen.derive.sphere import E, Z, alpha, theta, varsigma, xi

IN_ANGLES = {varsigma: sp.sqrt(1 + sp.sin(alpha)), xi: sp.sqrt(1 - sp.sin(alpha) * sp.cos(theta))}


def _first_power_of_z(x: sp.Expr, y: sp.Expr, cos_theta: sp.Expr, beta: sp.Expr, gamma: sp.Expr) -> sp.Expr:
    def dilogarithms(angle: sp.Expr) -> sp.Expr:
        return sp.polylog(2, sp.exp(sp.I * angle), evaluate=False) + sp.polylog(
            2, -sp.exp(-sp.I * angle), evaluate=False
        )

    braces = (
        -2 * sp.pi * y * cos_theta * sp.log(varsigma + xi)
        + sp.pi * x * sp.log((x + varsigma * xi) ** 2 / (varsigma**2 * (gamma + x)))
        + gamma * (2 * beta + sp.pi)
        + sp.pi * (y - 4 * varsigma * xi)
        + x * beta * (sp.log((gamma - x) / (gamma + x)) + sp.I * (2 * alpha - sp.pi))
        + x * alpha * sp.log((1 + cos_theta) / (1 - cos_theta))
        + sp.I * x * (dilogarithms(alpha - beta) - dilogarithms(alpha + beta))
    )
    return braces / (6 * sp.pi)


def expression() -> sp.Expr:
    """Real for real angles, though written with complex functions."""
    y = sp.sin(alpha)
    linear = _first_power_of_z(sp.cos(alpha), y, sp.cos(theta), sp.asin(y * sp.cos(theta)), xi * sp.sqrt(2 - xi**2))
    return (1 - 2 * E) / 12 + Z * linear + Z**2 * (y / 2 + sp.Rational(1, 3))


@cache
def excess_a21() -> sp.Expr:
    """Its a21 less that of the series form, over Z: the difference of their terms l = 1 at alpha = pi/2."""
    closed = _first_power_of_z(sp.Integer(0), sp.Integer(1), 1 - xi**2, sp.pi / 2 - theta, sp.sin(theta))
    elementary = recurrence.components()[2, 0][1].solution - recurrence.chi20
    in_xi, in_theta = sp.expand((closed - elementary).subs(varsigma, sp.sqrt(2))).as_independent(theta)
    projection = sp.integrate(sp.expand(in_xi * (1 - xi**2) * 2 * xi), (xi, 0, sp.sqrt(2)))
    projection += sp.integrate(sp.expand(in_theta * sp.cos(theta) * sp.sin(theta)), (theta, 0, sp.pi))
    excess = sp.expand(3 * projection / 2 - at_one(series.term("sigma", 1).profile))
    return sp.factor(sp.expand_log(excess, factor=True))


def check_equation() -> None:
    """The quoted form must satisfy the derived equation of psi_20."""
    source = sp.Add(*(Z**j * part.source for j, part in recurrence.components()[2, 0].items()))
    parameters = {Z: sp.Rational(7, 3), E: -sp.Rational(5, 2)}
    psi, h = (sp.lambdify((alpha, theta), f.xreplace(IN_ANGLES | parameters), "mpmath") for f in (expression(), source))
    with mpmath.workdps(25):
        for point in ((0.75, 2.25), (2.0, 0.5)):
            f, f_a, f_aa, f_t, f_tt = (mpmath.diff(psi, point, n) for n in ((0, 0), (1, 0), (2, 0), (0, 1), (0, 2)))
            a, t = point
            operator = -4 * (f_aa + 2 * mpmath.cot(a) * f_a + (f_tt + mpmath.cot(t) * f_t) / mpmath.sin(a) ** 2)
            residual = abs(operator - 12 * f - h(*map(mpmath.mpf, point)))
            require_small("The residual of the dilogarithm form of psi_20", float(residual), 1e-20)
