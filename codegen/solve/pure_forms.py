"""Makes each closed form pure, and checks it against the numerical solver."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import sympy as sp
from flint import acb, arb

from codegen.checks import require_small
from codegen.derive import admixtures, closed_forms
from codegen.derive.closed_forms import alignment, difference, sin_alpha
from codegen.derive.five_functions import DEFINITIONS, A, B, Cl2, L, P, U, W, r1, r2, r12
from codegen.derive.rho_integrals import rho
from codegen.derive.sphere import E, Z, varsigma, xi
from codegen.settings import CLOSED_FORM_DIGITS, CLOSED_FORM_NODES, LAST_CLOSED_ORDER
from codegen.solve.precision import Values, evaluate, largest
from fockext._series import balls, harmonics, recurrence
from fockext._series.sphere import Sphere

_LAST_EXACT_ORDER = 4
_TEST_PARAMETERS = {Z: sp.Rational(7, 4), E: sp.Rational(-19, 8)}


@dataclass(frozen=True)
class PureForm:
    """psi_kp is the particular solution, less those amounts of the harmonics of its order."""

    k: int
    p: int
    triplet: bool
    in_distances: sp.Expr  # the particular solution times r^k
    on_sphere: sp.Expr  # the same at r = 1
    excess: dict[int, sp.Expr]  # by l

    @property
    def name(self) -> str:
        return f"{'triplet_' * self.triplet}psi{self.k}{self.p}"

    @cached_property
    def pure(self) -> sp.Expr:
        """On the sphere, as a sum of products."""
        return self.on_sphere - sp.expand(sum(amount * harmonic(self.k, l) for l, amount in self.excess.items()))


@cache
def harmonic(k: int, l: int) -> sp.Expr:
    return closed_forms.on_sphere(closed_forms.solid_harmonic(k, l))


def variables_at(alpha: Values, theta: Values) -> dict[sp.Expr, Values]:
    """Every variable of a form on the sphere, from its definition."""
    sine, each = balls.each("sin", alpha), balls.each
    point = {r1: each("cos", alpha / 2), r2: each("sin", alpha / 2), A: alpha - arb.pi() / 2}
    point |= {sin_alpha: sine, alignment: sine * each("cos", theta), rho: sine / (1 + abs(each("cos", alpha)))}
    point |= {varsigma: point[r1] + point[r2], difference: point[r1] - point[r2]}
    point[xi] = point[r12] = each("sqrt", 1 - point[alignment])
    for name in (L, P, B):
        point[name] = evaluate(DEFINITIONS[name], point)
    for call in DEFINITIONS[U].atoms(Cl2):
        point[call] = np.frompyfunc(_clausen, 1, 1)(evaluate(call.args[0], point))
    return point | {U: evaluate(DEFINITIONS[U], point), W: point[r12] * point[P] * point[B]}


_CLAUSENS: dict[float, arb] = {}


def _clausen(angle: arb) -> arb:
    """On the solver's grid each argument depends on X or on Y alone, so few are distinct."""
    key = round(float(angle), 11)
    if key not in _CLAUSENS:
        _CLAUSENS[key] = acb(0, angle.mid()).exp().polylog(2).imag
    return _CLAUSENS[key]


def _values(form: sp.Expr, point: dict[sp.Expr, Values]) -> Values:
    """The constants are summed first, which leaves few operations on the whole grid."""
    total = 0
    for outer, polynomial in closed_forms.grouped(form, [L, A, W, U, varsigma, xi, difference]).items():
        terms = closed_forms.grouped(polynomial, [sin_alpha, alignment]).items()
        point |= {monomial: evaluate(monomial, point) for monomial, _ in terms}  # kept for the next form
        total += evaluate(outer, point) * sum(evaluate(c, point) * point[monomial] for monomial, c in terms)
    return total + 0 * point[xi]


def _numerical_excess(
    sphere: Sphere, point: dict[sp.Expr, Values], form: sp.Expr, k: int, triplet: bool
) -> list[sp.Expr]:
    indices, total = harmonics.of_order(k, triplet), np.zeros(len(harmonics.of_order(k, triplet)), object)
    for monomial, part in closed_forms.grouped(form, [Z, E]).items():
        amounts = sphere.admixtures(_values(part, point), indices)
        digits = (x.mid().str(CLOSED_FORM_DIGITS + 2, radius=False) if abs(x) > 1e-33 else 0 for x in amounts)
        total += [monomial * sp.Float(text, CLOSED_FORM_DIGITS + 2) if text else 0 for text in digits]
    return list(map(sp.sympify, total))


def _of_spin(sphere: Sphere, point: dict[sp.Expr, Values], triplet: bool) -> Iterator[PureForm]:
    parameters = {symbol: evaluate(value) for symbol, value in _TEST_PARAMETERS.items()}
    orders = recurrence.solve_orders(sphere, LAST_CLOSED_ORDER, triplet, (1, parameters[Z]), (1, parameters[E]), {})
    solved = {index: parts[1] for order in orders for index, parts in order.items()}
    for k, p in closed_forms.indices(LAST_CLOSED_ORDER, triplet):
        polynomial, wanted, excess = closed_forms.form(k, p, triplet), solved[k, p], {}
        on_sphere = closed_forms.on_sphere(polynomial)
        if p < closed_forms.highest_power(k, triplet):
            indices = harmonics.of_order(k, triplet)
            if triplet or k > _LAST_EXACT_ORDER:
                amounts = _numerical_excess(sphere, point, on_sphere, k, triplet)
            else:
                amounts = [admixtures.exact(k, p, l) for _, l in indices]
            excess = {l: amount for (_, l), amount in zip(indices, amounts, strict=True)}
            for index, amount in zip(indices, sphere.admixtures(wanted, indices), strict=True):
                wanted = wanted - sphere.harmonic(*index) * amount
        in_distances = closed_forms.as_expression(polynomial)
        form = PureForm(k, p, triplet, in_distances, on_sphere, excess)
        # The solver and the derivation share nothing but the recurrence.
        some = np.s_[2::7, ::5]
        values = _values(form.pure, {symbol: x[some] for symbol, x in point.items() if symbol.is_Symbol} | parameters)
        miss = largest(values - wanted[some]) / largest(wanted)
        require_small(f"The difference between {form.name} and the solver", miss, 10.0 ** (3 - CLOSED_FORM_DIGITS))
        yield form


def pure_forms() -> list[PureForm]:
    sphere = Sphere(balls, CLOSED_FORM_NODES)
    point = variables_at(sphere.alpha, balls.each("acos", (1 - sphere.xi**2) / sphere.sin_alpha))
    return [form for triplet in (False, True) for form in _of_spin(sphere, point, triplet)]
