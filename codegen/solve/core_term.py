"""The core factor's term for one nucleus and one pair of electrons with opposite spins.

With lengths in units of 1/Z, so that one table serves every charge,

    Z u = f(r1) f(r2) [G A(t) + L B(t) + sum of p_ijk (x1^i x2^j + x1^j x2^i) x12^k],

where f is the cutoff function, t = 1/(1 + r) and x = 2r/(r + LENGTH sqrt(Z cutoff)). A term with i = j counts once.

G is the part of ln Psi of order r^2 that is linear in Z, its logarithm included, and L is what multiplies ln r in it.
The rest of that order is a multiple of r^2. A and B are sums over DAMPING_POWERS of t with free amounts, and A has
t^n (1 + n r), n = CONFINEMENT, in the amount that makes A(0) = 1. So G is exact at the origin for any parameters, and
when they are all zero it is confined to where it can do no harm. No power of x is 1, so there is no cusp.
"""

from functools import cache
from itertools import combinations_with_replacement, product

import sympy as sp
from flint import arb, arb_mat

from codegen.checks import require_small
from codegen.derive import recurrence, sphere
from codegen.derive.sphere import Z, varsigma, xi
from codegen.solve import chart
from codegen.solve.grid import gauss_grid
from codegen.solve.precision import evaluate, from_columns, largest, solve, to_columns

MAX_CHARGE = 54
CUTOFF, REACH = 4.0, 32.0  # the default cutoff is the smaller of CUTOFF and REACH/Z
LENGTH = 0.7
DAMPING_POWERS = [2, 3, 4, 6]
CONFINEMENT = 24
POWERS = [0, 2, 3, 4]
MONOMIALS = [(i, j, k) for i, j in combinations_with_replacement(POWERS, 2) for k in POWERS if i + j + k <= 8]
TERMS = 2 * len(DAMPING_POWERS) + len(MONOMIALS)

FOCK_SHAPE, LOG_SHAPE = chart.Shape(3, 15), chart.Shape(2, 4)
_ENERGY_LIMIT = 2.5e-4  # hartree: the error of the local energy at the origin, at MAX_CHARGE


def monomial_indices() -> list[int]:
    """For each triple of POWERS, its place in MONOMIALS, or -1."""
    keys = [(min(i, j), max(i, j), k) for i, j, k in product(POWERS, repeat=3)]
    return [MONOMIALS.index(key) if key in MONOMIALS else -1 for key in keys]


def log_polynomial() -> list[float]:
    exact = chart.exact_polynomial(2, recurrence.coefficient(2, 1) / Z)
    return [float(evaluate(exact.get(term, 0))) for term in LOG_SHAPE.terms]


@cache
def fock_polynomial() -> list[float]:
    """The least residual of G's equation, with both cusp conditions exact and no Y_21."""
    square = sp.expand(recurrence.coefficient(1, 0) ** 2).coeff(Z, 1)
    grid = gauss_grid(18, 12)
    source = from_columns([grid.values(recurrence.components()[2, 0][1].source - sphere.fock_operator(2, square / 2))])
    functions = [chart.W**2 * chart.X**i * chart.Y**j for i, j in FOCK_SHAPE.terms]
    operator = grid.operator(2, FOCK_SHAPE.terms)
    harmonic = [w * y for w, y in zip(grid.weights, grid.values(chart.W**2 * sphere.harmonic(2, 1)), strict=True)]
    conditions = [
        [evaluate(f.diff(xi), {varsigma: arb(2).sqrt(), xi: arb(0)}) for f in functions],
        [evaluate(f.diff(varsigma), {varsigma: arb(1), xi: arb(1)}) for f in functions],
        (arb_mat([harmonic]) * grid.basis(FOCK_SHAPE.terms)).entries(),
    ]
    normal = (operator.transpose() * operator).tolist()
    system = [row + list(column) for row, column in zip(normal, zip(*conditions, strict=True), strict=True)]
    system += [row + [0] * len(conditions) for row in conditions]
    right = (operator.transpose() * source).entries() + [0] * len(conditions)
    fitted = to_columns(solve(arb_mat(system), from_columns([right])))[0][: len(functions)]
    residual = largest((operator * from_columns([fitted]) - source).entries())
    require_small("The core term's error in the local energy", MAX_CHARGE * residual / 2, _ENERGY_LIMIT)
    return [float(c) for c in fitted]
