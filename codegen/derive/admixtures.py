"""How much of each harmonic of its own order a closed form holds, exactly.

At alpha = pi/2 a singlet's form is elementary, so its Legendre terms can be integrated there. The paper's technique
gives the same terms of the pure solution, and the difference is the harmonic's.
"""

import sympy as sp
from sympy.simplify.fu import TR8

from codegen.derive import closed_forms, recurrence, separable, sphere
from codegen.derive.closed_forms import alignment, difference, sin_alpha
from codegen.derive.five_functions import A, L, U, W
from codegen.derive.rho_integrals import at_one
from codegen.derive.sphere import Z, theta, varsigma, xi


def _legendre_term(form: sp.Expr, l: int) -> sp.Expr:
    """The factor of P_l(cos theta) at alpha = pi/2."""
    plane = form.subs({difference: 0, A: 0, U: 0, sin_alpha: 1, varsigma: sp.sqrt(2)})
    weighted = sp.expand(plane * sp.legendre(l, alignment) * sp.Rational(2 * l + 1, 2))
    in_theta = weighted.coeff(W).subs(alignment, sp.cos(theta)) * sp.sin(theta) ** 2 * (sp.pi - theta)
    in_xi = weighted.subs({W: 0, alignment: 1 - xi**2}) * 2 * xi
    # By parts, the integral of a polynomial times L is that of a polynomial.
    factor, edge = sp.Poly(sp.expand(in_xi).coeff(L), xi).integrate(), sp.sqrt(2)
    factor -= factor.eval(-edge)
    with_l = factor.eval(edge) * sp.log(2 * edge) - factor.eval(0) * sp.log(edge)
    rest = sp.Poly(in_xi.subs(L, 0), xi) - sp.Poly(sp.cancel(factor.as_expr() / (xi + edge), extension=True), xi)
    over_theta = sp.integrate(sp.expand(TR8(sp.expand(in_theta))), (theta, 0, sp.pi))
    return with_l + rest.integrate().eval(edge) + over_theta


def exact(k: int, p: int, l: int) -> sp.Expr:
    """The amount of Y_kl in a singlet's form, for the paper's orders."""
    total = sp.Integer(0)
    for power, part in closed_forms.grouped(closed_forms.on_sphere(closed_forms.form(k, p)), [Z]).items():
        j = sp.degree(power, Z)
        if not part.has(L, A, W, U):
            total += Z**j * sphere.admixture(closed_forms.in_varsigma_and_xi(part), k, l)
            continue
        pure = at_one(separable.solve_term(k, l, recurrence.components()[k, p][j].source).profile)
        excess = sp.expand(sp.expand_log(sp.expand(_legendre_term(part, l) - pure), factor=True))
        total += Z**j * sp.factor(excess / sp.gegenbauer(k // 2 - l, l + 1, 0))
    return total
