"""The coefficient with the highest power of the logarithm at each order, for both spins.

At even orders it is a sum of harmonics, and at odd orders a polynomial in varsigma and xi. A triplet's has the factor
(r1 - r2)/r besides. Liverts and Krivec (arXiv:2209.09053) treat the singlet ones.
"""

from functools import cache

import sympy as sp

from codegen.checks import require
from codegen.derive import sphere
from codegen.derive.sphere import DIFFERENCE, Index, Z, varsigma, xi
from fockext._series import harmonics


def _polynomial(f: sp.Expr, odd: int) -> sp.Poly:
    return sp.Poly(sp.cancel(sp.expand(f / DIFFERENCE**odd) * xi * sphere.SIN_ALPHA), varsigma, xi)


@cache
def _operator(odd: int) -> dict[Index, sp.Poly]:
    """What multiplies each derivative of a polynomial in Lambda^2, as `_polynomial` scales it."""
    s, u = sp.symbols("s u")
    orders = [(i, j) for i in range(3) for j in range(3 - i)]
    terms = {(i, j): (varsigma - s) ** i * (xi - u) ** j / sp.factorial(i) / sp.factorial(j) for i, j in orders}
    results = {key: sphere.angular_momentum(DIFFERENCE**odd * term) for key, term in terms.items()}
    return {key: _polynomial(result.subs({s: varsigma, u: xi}), odd) for key, result in results.items()}


@cache
def _response(k: int, l: int, potential: sp.Expr) -> sp.Expr:
    """The solution at order k + 1 whose source is -2 potential Y_kl."""
    odd = (k // 2 - l) % 2
    degree = k + 1 - odd
    terms = [
        sp.Poly(varsigma**i * xi**j, varsigma, xi)
        for i in range(degree + 1)
        for j in range((degree - i) % 2, degree + 1 - i, 2)
    ]
    shift = (k + 1) * (k + 5) * _polynomial(DIFFERENCE**odd, odd)
    columns = [
        sum(c * t.diff((varsigma, i), (xi, j)) for (i, j), c in _operator(odd).items()) - shift * t for t in terms
    ]
    source = _polynomial(-2 * potential * sphere.harmonic(k, l), odd)
    unknowns = sp.symbols(f"b:{len(terms)}")
    monomials = sorted({monomial for polynomial in (*columns, source) for monomial in polynomial.monoms()})
    solutions = sp.linsolve(sp.Matrix([[f.nth(*m) for f in (*columns, source)] for m in monomials]), *unknowns)
    require(solutions, f"No polynomial solves order {k + 1} for the harmonic {k}, {l}.")
    return DIFFERENCE**odd * sum(c * term.as_expr() for c, term in zip(solutions.args[0], terms, strict=True))


def response(k: int, l: int) -> sp.Expr:
    """What Y_kl at order k brings about at order k + 1."""
    return _response(k, l, sphere.REPULSION) - Z * _response(k, l, sphere.ATTRACTION)


@cache
def amounts(k: int, triplet: bool) -> dict[int, sp.Expr]:
    """For even k, how much of each Y_kl the coefficient has: what leaves none in the source of the next below it."""
    p = k // 2 - triplet
    if p == 0:
        return {0: sp.Rational(1, 1 + triplet)}
    potential = sphere.REPULSION - Z * sphere.ATTRACTION
    lower = amounts(k - 2, triplet).items()
    return {
        l: sp.factor(sum(c * sphere.admixture(potential * response(k - 2, m), k, l) for m, c in lower) / ((k + 2) * p))
        for _, l in harmonics.of_order(k, triplet)
    }


def coefficient(k: int, triplet: bool = False) -> sp.Expr:
    even = k - k % 2
    function = response if k % 2 else sphere.harmonic
    return sp.Add(*(c * function(even, l) for l, c in amounts(even, triplet).items()))
