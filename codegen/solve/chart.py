"""The variables in which every table is a polynomial.

A term of order k is r^k psi = w^k T(x, y), with s = r1 + r2, u = r12 and

    w = W_R r + W_S s + W_U u,    x = X_SCALE (u - XI_CENTRE r)/w,    y = Y_SCALE (s - VARSIGMA_CENTRE r)/w.

The map from (varsigma, xi) is projective, so a polynomial of degree k stays one. It moves the singularities of the
other components, which lie at negative s and u, away from the domain, and that shortens their polynomials.
All the constants are exact in binary.
"""

from collections.abc import Collection
from typing import NamedTuple

import sympy as sp

from codegen.derive.sphere import varsigma, xi

W_R, W_S, W_U = sp.Rational(9, 16), sp.Rational(3, 16), sp.Rational(1, 4)
XI_CENTRE, X_SCALE = sp.Rational(3, 4), sp.Integer(1)
VARSIGMA_CENTRE, Y_SCALE = sp.Rational(5, 4), sp.Integer(4)

W = W_R + W_S * varsigma + W_U * xi
X = X_SCALE * (xi - XI_CENTRE) / W
Y = Y_SCALE * (varsigma - VARSIGMA_CENTRE) / W

Powers = tuple[int, int]


def monomials(degree: int) -> list[Powers]:
    """The powers of (x, y) up to a total degree."""
    return [(total - j, j) for total in range(degree + 1) for j in range(total + 1)]


class Shape(NamedTuple):
    """The terms x^i y^j with 2i + slope j <= level. In a fit, a power of y buys as much as 1.5 powers of x."""

    slope: int
    level: int

    @property
    def terms(self) -> list[Powers]:
        """In the order of storage, in which every lower level is a leading part."""
        levels = ((n - self.slope * j, j) for n in range(self.level + 1) for j in range(n // self.slope + 1))
        return [(rest // 2, j) for rest, j in levels if rest % 2 == 0]

    @classmethod
    def holding(cls, terms: Collection[Powers]) -> "Shape":
        shapes = (cls(slope, max(2 * i + slope * j for i, j in terms)) for slope in (2, 3))
        return min(shapes, key=lambda shape: len(shape.terms))


def exact_polynomial(k: int, polynomial: sp.Expr) -> dict[Powers, sp.Expr]:
    """T for a polynomial in varsigma and xi whose degree is at most k."""
    x, y, r = sp.symbols("x y r")
    s, u = y / Y_SCALE + VARSIGMA_CENTRE * r, x / X_SCALE + XI_CENTRE * r
    radius = sp.solve(W_R * r + W_S * s + W_U * u - 1, r)[0]
    r_poly, s_poly, u_poly = (sp.Poly(form.subs(r, radius), x, y) for form in (r, s, u))
    result: dict[Powers, sp.Expr] = {}
    for (i, j), coefficient in sp.Poly(polynomial, varsigma, xi).terms():
        for key, factor in (s_poly**i * u_poly**j * r_poly ** (k - i - j)).terms():
            result[key] = result.get(key, 0) + coefficient * factor
    return {key: sp.expand(value) for key, value in result.items()}
