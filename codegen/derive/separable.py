"""The paper's second technique: one Legendre term at a time, on 0 <= rho <= 1.

A term P_l(cos theta) sin(alpha)^l g(rho) of order k is handled through its reduced function G,

    g = 2^-l (1 + rho^2)^(l - k/2) G,

for which the equation has rational coefficients whether k is even or odd. Sources are reduced with k - 2 for k.
"""

from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import sympy as sp

from codegen.checks import require
from codegen.derive import sphere
from codegen.derive.rho_integrals import QUADRATIC, antiderivative, at_one, collect, rho, unit_integral
from codegen.derive.sphere import E, varsigma, xi
from fockext._series import harmonics

Degree: TypeAlias = int | sp.Expr  # l, which may be a symbol where it is known to be large


@dataclass(frozen=True)
class LegendreTerm:
    """The values for alpha > pi/2 are the mirror image of those below."""

    k: int
    l: int
    reduced: sp.Expr

    @property
    def profile(self) -> sp.Expr:
        """g(rho)."""
        return QUADRATIC ** (self.l - sp.Rational(self.k, 2)) * self.reduced / 2**self.l


@cache
def _distance_power(power: int, l: Degree) -> sp.Expr:
    """The coefficient of rho^l P_l in (r12/r1)^power, from the generating function and Bonnet's recursion."""
    if power <= 0:
        return sp.Integer(power == -1 or l == 0)
    l = sp.sympify(l)
    below, same, above = (_distance_power(power - 2, l + step) for step in (-1, 0, 1))
    return sp.expand(QUADRATIC * same - 2 * l / (2 * l - 1) * below - 2 * rho**2 * (l + 1) / (2 * l + 3) * above)


@cache
def reduced_source(k: int, source: sp.Expr, l: Degree) -> sp.Expr:
    """The term l of a source that is a polynomial, which may be divided by xi sin(alpha)."""
    total = sp.Integer(0)
    for (i, j), c in sp.Poly(sp.cancel(source * xi * sphere.SIN_ALPHA), varsigma, xi).terms():
        total += c * (1 + rho) ** i * _distance_power(j - 1, l) * QUADRATIC ** sp.Rational(k + 1 - i - j, 2)
    return sp.factor(total / (2 * rho))


def operator(k: int, l: Degree, reduced: sp.Expr) -> sp.Expr:
    """Lambda^2 - k(k + 4), between reduced functions."""
    slope = (2 * l + 2) / rho + 2 * (l - k) * rho
    return -(QUADRATIC * reduced.diff(rho, 2) + slope * reduced.diff(rho) + (k + 1) * (k - 2 * l) * reduced)


def frobenius_series(k: int, l: int, first: int, last: int) -> sp.Expr:
    """The powers from `first` to `last` of the homogeneous solution that starts with rho^first."""
    terms, coefficient = [], sp.Integer(1)
    for n in range(first, last + 1, 2):
        terms.append(coefficient * rho**n)
        coefficient *= sp.Rational((k - 2 * l - n) * (n - k - 1), (n + 2) * (n + 2 * l + 3))
    return sp.Add(*terms)


def singular_solution(k: int, l: int) -> sp.Expr:
    """The paper's u_kl, whose series always ends."""
    return frobenius_series(k, l, -2 * l - 1, k + 1)


def regular_solution(k: int, l: int) -> sp.Expr:
    """The paper's v_kl."""
    if k % 2 or 2 * l <= k:
        return frobenius_series(k, l, 0, k + 1)
    return sp.hyper((l - k // 2, -sp.Rational(k + 1, 2)), (l + sp.Rational(3, 2),), -(rho**2))


def wronskian(k: int, l: int) -> sp.Expr:
    """u v' - u' v."""
    return (2 * l + 1) * QUADRATIC ** (k + 1) / rho ** (2 * l + 2)


def slope_at_one(k: int, l: int, reduced: sp.Expr) -> sp.Expr:
    """Proportional to g'(1), which is zero unless the term has a kink at alpha = pi/2."""
    return at_one(reduced.diff(rho) + (l - sp.Rational(k, 2)) * reduced)


def particular_solution(k: int, l: int, source: sp.Expr) -> sp.Expr:
    """Variation of parameters, finite at 0. The other integral starts at 1 for even k, and at 0 for odd k."""
    u, v = singular_solution(k, l), regular_solution(k, l)
    constant, shape = source.as_independent(rho, E, as_Add=False)
    along_u, along_v = (antiderivative(f * shape / (QUADRATIC * wronskian(k, l))) for f in (u, v))
    if k % 2 == 0:
        along_u -= at_one(along_u)
    return constant * (u * along_v - v * along_u)


def homogeneous_amount(k: int, l: int, particular: sp.Expr) -> sp.Expr:
    """How much v_kl to add: what leaves no Y_kl where that is allowed by symmetry, else what leaves no kink."""
    v = regular_solution(k, l)
    constant, shape = particular.as_independent(rho, as_Add=False)
    if (k, l) in harmonics.of_order(k):
        weight = v * rho ** (2 * l + 2) / QUADRATIC ** (k + 3)
        return -constant * sp.expand(unit_integral(shape * weight) / unit_integral(v * weight))
    return -constant * sp.expand(slope_at_one(k, l, shape) / slope_at_one(k, l, v))


def constant_and_shape(k: int, l: int, source: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Two factors of the physical, pure solution for the term l of a source. The second is not simplified."""
    particular = particular_solution(k, l, reduced_source(k, source, l))
    constant, shape = particular.as_independent(rho, as_Add=False)
    return constant, shape + homogeneous_amount(k, l, shape) * regular_solution(k, l)


@cache
def solve_term(k: int, l: int, source: sp.Expr) -> LegendreTerm:
    constant, shape = constant_and_shape(k, l, source)
    return LegendreTerm(k, l, constant * collect(shape))


def solve(k: int, source: sp.Expr) -> list[LegendreTerm]:
    """The terms of the solution for a source that is a polynomial in cos(theta)."""
    degrees = range(sp.degree(sp.numer(sp.together(source)), xi) // 2 + 1)
    return [solve_term(k, l, source) for l in degrees if reduced_source(k, source, l) != 0]


def as_polynomial(term: LegendreTerm) -> sp.Expr | None:
    """The term as a polynomial in varsigma and xi, unless it holds a transcendental function."""
    if not term.reduced.is_rational_function(rho):
        return None
    degree = term.k - 2 * term.l
    unknowns = {n: sp.Dummy() for n in range(degree % 2, degree + 1, 2)}
    ansatz = sum(c * (1 + rho) ** n * QUADRATIC ** ((degree - n) // 2) for n, c in unknowns.items())
    difference = sp.numer(sp.together(ansatz * 2**term.l - term.reduced))
    solutions = sp.linsolve(sp.Poly(difference, rho).coeffs(), *unknowns.values())
    require(solutions, f"{term} is rational, yet no polynomial in varsigma.")
    profile = sum(c * varsigma**n for n, c in zip(unknowns, solutions.args[0], strict=True))
    return sp.factor(profile * sphere.solid_legendre(term.l))
