"""The hypersphere in the variables varsigma = (r1 + r2)/r and xi = r12/r: operator, harmonics and integrals."""

from functools import cache

import sympy as sp

varsigma, xi = sp.symbols("varsigma xi", positive=True)
alpha, theta, Z, E = sp.symbols("alpha theta Z E", real=True)

SIN_ALPHA = varsigma**2 - 1
DIFFERENCE = sp.sqrt(2 - varsigma**2)  # (r1 - r2)/r, where that is positive
SIN_ALPHA_COS_THETA = 1 - xi**2

# The potential times r is REPULSION - Z * ATTRACTION.
REPULSION = 1 / xi
ATTRACTION = 2 * varsigma / SIN_ALPHA

Index = tuple[int, int]


def angular_momentum(f: sp.Expr) -> sp.Expr:
    """The operator Lambda^2 where r1 > r2."""
    mixed = varsigma * (xi**2 + varsigma**2 - 2) / (SIN_ALPHA * xi) - varsigma * xi
    return -(
        (2 - varsigma**2) * f.diff(varsigma, 2)
        + 2 * mixed * f.diff(varsigma, xi)
        + (2 - xi**2) * f.diff(xi, 2)
        + (2 * ATTRACTION - 5 * varsigma) * f.diff(varsigma)
        + (4 * REPULSION - 5 * xi) * f.diff(xi)
    )


def fock_operator(k: int, f: sp.Expr) -> sp.Expr:
    """The left-hand side of the recurrence at order k."""
    return angular_momentum(f) - k * (k + 4) * f


def free_coefficient(k: int, l: int) -> sp.Symbol:
    return sp.Symbol(f"a{k}{l}", real=True)


@cache
def solid_legendre(l: int) -> sp.Expr:
    """sin(alpha)^l P_l(cos theta), which is a polynomial."""
    x = sp.Dummy("x")
    terms = sp.legendre_poly(l, x, polys=True).terms()
    return sp.expand(sum(c * SIN_ALPHA_COS_THETA**n * SIN_ALPHA ** (l - n) for (n,), c in terms))


@cache
def harmonic(k: int, l: int) -> sp.Expr:
    """The unnormalised Y_kl, where r1 > r2."""
    return sp.expand(solid_legendre(l) * sp.gegenbauer(k // 2 - l, l + 1, varsigma * DIFFERENCE))


@cache
def _octant_integral(cosines: int, sines: int) -> sp.Expr:
    """The integral of (sqrt(2) cos d)^cosines (sqrt(2) sin d)^sines from 0 to pi/4, by the reduction formulas."""
    total = cosines + sines
    if cosines >= 2:
        return (1 + 2 * (cosines - 1) * _octant_integral(cosines - 2, sines)) / total
    if sines >= 2:
        return (-1 + 2 * (sines - 1) * _octant_integral(cosines, sines - 2)) / total
    d = sp.Dummy("d")
    return sp.integrate(sp.sqrt(2) ** total * sp.cos(d) ** cosines * sp.sin(d) ** sines, (d, 0, sp.pi / 4))


def integrate(f: sp.Expr) -> sp.Expr:
    """The integral over the hypersphere of a polynomial, which may be divided by xi sin(alpha)."""
    # With alpha = pi/2 - 2d, varsigma is sqrt(2) cos d and xi runs from sqrt(2) sin d to varsigma.
    integrand = sp.Poly(sp.cancel((sp.expand(f) if f.has(DIFFERENCE) else f) * xi * SIN_ALPHA), varsigma, xi)
    total = sum(
        c * (_octant_integral(i + j + 1, 0) - _octant_integral(i, j + 1)) / (j + 1) for (i, j), c in integrand.terms()
    )
    return sp.expand(8 * sp.pi**2 * total)


def admixture(f: sp.Expr, k: int, l: int) -> sp.Expr:
    """The coefficient of the unnormalised Y_kl in f."""
    return sp.factor(integrate(f * harmonic(k, l)) / integrate(harmonic(k, l) ** 2))
