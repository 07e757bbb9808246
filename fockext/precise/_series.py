"""The series in multiple precision."""

import threading
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np
from flint import arb, ctx

from fockext._waves import validate
from fockext._waves.wave import Frozen
from fockext.precise import _numbers, _refine
from fockext.precise._numbers import ball
from fockext.precise._solver import Index, Matrix

MAX_ORDER = 50
MAX_DIGITS = 300

_LOCK = threading.RLock()  # python-flint has one precision for the whole process
Sides = tuple[Fraction, Fraction, Fraction]


class Series(Frozen):
    """The wave function near the nucleus, cut after r^order. A singlet starts with 1, and a triplet with r1^2 - r2^2.

    Numbers may be `str`, `int`, `Fraction`, `float` or `mpmath.mpf`, and are taken exactly: "0.1" is a tenth and 0.1
    is not. Results are `mpmath.mpf`, whatever mpmath's own precision is. A point outside the domain gives NaN.

    Parameters
    ----------
    Z, E, a, spin
        As for `fockext.Expansion`, with a_kl of any order.
    order : int
        The last power of r, up to 50.
    digits : int
        Up to 300. Each coefficient has this many, against its largest value.

    Examples
    --------
    >>> import mpmath
    >>> from fockext.precise import Series
    >>> series = Series(2, "-2.875", a={(2, 1): "1/2"}, order=4, digits=30)
    >>> print(mpmath.nstr(series.coefficient(1, 0, "1.25", 1), 30))
    -2.44310021890391793755395961624
    """

    __module__ = "fockext.precise"

    Z: Fraction
    E: Fraction
    a: Mapping[Index, Fraction]
    order: int
    digits: int
    spin: str

    def __init__(
        self,
        Z: Any,
        E: Any,
        a: Mapping[Any, Any] | None = None,
        order: int = 8,
        digits: int = 30,
        spin: str = "singlet",
    ) -> None:
        triplet = validate.is_triplet(spin)
        order, digits = (
            validate.integer("order", order, 2 * triplet, MAX_ORDER),
            validate.integer("digits", digits, 1, MAX_DIGITS),
        )
        Z, E = _numbers.finite("Z", Z), _numbers.finite("E", E)
        given = validate.by_index(a, validate.free_indices(MAX_ORDER, triplet), spin)
        a = {index: _numbers.finite(f"a[{index}]", given[index]) for index in sorted(given)}
        with _LOCK:
            vars(self)["_solution"] = _refine.solve(_refine.Problem(Z, E, a, order, digits, triplet))
        self._freeze(np.empty(0), {"Z": Z, "E": E, "a": a, "order": order, "digits": digits, "spin": spin})

    _solution: _refine.Solution

    def _values(self, indices: list[Index], offset: arb, beta: arb) -> list[arb]:
        """At alpha = pi/2 + offset."""
        sphere, values, across = self._solution.sphere, self._solution.values, beta - arb.pi() / 2
        row, column = (
            Matrix.of(sphere.interpolation(offset - across)[None]),
            Matrix.of(sphere.interpolation(offset + across)[:, None]),
        )
        return [(row @ (values[index] @ column)).values().item() if index in values else arb(0) for index in indices]

    def coefficient(self, k: int, p: int, alpha: Any, theta: Any) -> mpmath.mpf:
        """psi_kp, the coefficient of r^k (ln r)^p, for k <= order and p <= k/2."""
        k = validate.integer("k", k, 0, self.order)
        p = validate.integer("p", p, 0, k // 2)
        with _LOCK, ctx.workprec(self._solution.bits):
            angles = []
            for name, given in (("alpha", alpha), ("theta", theta)):
                angle, slack = _numbers.exact(name, given, "radian"), _numbers.rounding((given,), self.digits)
                inside = angle is not None and angle >= -slack and ball(angle - slack) <= arb.pi()
                angles.append(
                    min(ball(max(angle or Fraction(0), Fraction(0))).mid(), arb.pi().mid()) if inside else None
                )
            if angles[0] is None or angles[1] is None:
                return mpmath.nan
            offset, (half_sine, half_cosine) = angles[0] - arb.pi() / 2, (angles[1] / 2).sin_cos()
            gap, width = (offset / 2).sin(), abs(offset.cos().mid())
            xi, eta = ((gap * gap + width * part * part).mid().sqrt().mid() for part in (half_sine, half_cosine))
            return _numbers.to_mpf(self._values([(k, p)], offset, 2 * arb.atan2(xi, eta))[0], self.digits)

    def _triangle(self, *given: Any) -> Sides | None:
        r1, r2, r12 = (_numbers.exact(name, x, "bohr") for name, x in zip(("r1", "r2", "r12"), given, strict=True))
        if r1 is None or r2 is None or r12 is None or min(r1, r2, r12) < 0:
            return None
        closed = min(max(r12, abs(r1 - r2)), r1 + r2)
        return (r1, r2, closed) if abs(closed - r12) <= (r1 + r2) * _numbers.rounding(given, self.digits) else None

    def _terms(self, r1: Fraction, r2: Fraction, r12: Fraction) -> list[arb]:
        """One for each order. A triplet's are over r1^2 - r2^2, so they are even about the node and finite on it."""
        lowest, square = 2 * (self.spin == "triplet"), r1 * r1 + r2 * r2
        terms = [arb(1)] + [arb(0)] * (self.order - lowest)
        if not square:
            return terms
        offset = arb.atan2(ball(r2 * r2 - r1 * r1), ball(2 * r1 * r2)).mid()
        if lowest:
            offset = max(abs(offset), (arb(10) ** -(self.digits // 2 + 4)).mid())
        beta = 2 * arb.atan2(ball(r12), ball(2 * square - r12 * r12).sqrt())
        r, indices = ball(square).sqrt(), [(k, p) for k, p in self._solution.values if k > lowest]
        log_r, scale = r.log(), -1 / offset.sin() if lowest else 1
        for (k, p), value in zip(indices, self._values(indices, offset, beta), strict=True):
            terms[k - lowest] += value * scale * r ** (k - lowest) * log_r.mid() ** p
        return terms

    def psi(self, r1: Any, r2: Any, r12: Any) -> mpmath.mpf:
        """The sum of the series at three distances."""
        with _LOCK, ctx.workprec(self._solution.bits):
            if not (sides := self._triangle(r1, r2, r12)):
                return mpmath.nan
            factor = ball(sides[0] ** 2 - sides[1] ** 2) if self.spin == "triplet" else 1
            return _numbers.to_mpf(factor * sum(self._terms(*sides)), self.digits)

    def local_energy(self, r1: Any, r2: Any, r12: Any) -> mpmath.mpf:
        """H Psi/Psi of the cut series, in hartree. It has a pole at a coalescence, and is E at the origin."""
        with _LOCK, ctx.workprec(self._solution.bits):
            if not (sides := self._triangle(r1, r2, r12)):
                return mpmath.nan
            terms = self._terms(*sides)
            if not any(sides) and len(terms) < 3:  # the limit depends on the direction
                return mpmath.nan
            charges = list(zip((-self.Z, -self.Z, Fraction(1)), sides, strict=True))
            share = (terms[-1] / sum(terms)).mid()
            if (pole := ball(Fraction(sum(charge for charge, side in charges if not side))) * share) != 0:
                return mpmath.inf if pole > 0 else -mpmath.inf
            # The recurrence has cancelled all of (H - E) Psi but V t_K - E (t_K + t_K-1).
            potential = ball(Fraction(sum(charge / side for charge, side in charges if side)))
            return _numbers.to_mpf(potential * share + ball(self.E) * sum(terms[:-2], arb(0)) / sum(terms), self.digits)
