"""D_nl, the coefficient of the unnormalised Y_nl in varsigma / (xi sin(alpha))."""

from itertools import pairwise
from math import factorial

from flint import arb, ctx, fmpq, fmpq_poly

from codegen.settings import MAX_HARMONIC_ORDER, MAX_L
from codegen.solve.precision import dot


def d_coefficients() -> list[list[float]]:
    """For each l, the D_nl with n = 2l, 2l + 4, ...; the others vanish by symmetry.

    With x = cos(alpha) and alpha <= pi/2, the term l of the function times sin(alpha)^(l + 2) is
    (1 - x)^l (sin(alpha) + 1 - x). Its integrals with powers of x are a rational plus a rational times pi.
    """
    top = MAX_HARMONIC_ORDER // 2
    x = fmpq_poly([0, 1])
    table = []
    with ctx.workprec(8 * top):
        wallis = [arb.pi() / 2, arb(1)]
        for j in range(2, top + 2):
            wallis.append(wallis[-2] * (j - 1) / j)
        moments = [fmpq(1, j + 1) + here - above for j, (here, above) in enumerate(pairwise(wallis))]
        for l in range(MAX_L + 1):
            row = []
            previous, gegenbauer = fmpq_poly([0]), fmpq_poly([1])
            for m in range(top - l + 1):
                if m % 2 == 0:
                    norm = fmpq(
                        factorial(m + 2 * l + 1), 2 ** (2 * l + 1) * factorial(m) * (m + l + 1) * factorial(l) ** 2
                    )
                    row.append(float(2 * dot(moments, gegenbauer.coeffs()) / (arb.pi() * norm)))
                previous, gegenbauer = (
                    gegenbauer,
                    (2 * (m + l + 1) * x * gegenbauer - (m + 2 * l + 1) * previous) / (m + 1),
                )
            table.append(row)
            moments = [here - above for here, above in pairwise(moments)]
    return table
