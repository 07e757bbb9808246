"""The users' numbers, taken exactly, and results that ignore mpmath's global precision."""

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

from fockext._waves.arrays import without_unit

_LONGEST_EXPONENT = 5  # digits; a longer one would take minutes to expand
_CONSTANT_BITS = 8192  # of mpmath.pi and its like; far more than any Series holds


def exact(name: str, value: Any, unit: str | None = None) -> Fraction | None:
    """None for NaN and infinity."""
    value = without_unit(value, unit)
    if isinstance(value, np.ndarray) and value.ndim == 0 and not np.ma.is_masked(value):
        value = value[()]
    if isinstance(value, str | Decimal):
        text = str(value).strip().lower().replace("\N{MINUS SIGN}", "-")
        if text.lstrip("+-") in ("nan", "inf", "infinity"):
            return None
        try:
            if not re.search(rf"e[-+]?[\d_]{{{_LONGEST_EXPONENT + 1}}}", text):
                return Fraction(text)
        except (ValueError, ZeroDivisionError):
            pass
        raise ValueError(f"{name} must be a number such as '-2.9037', '1e-3' or '1/3', not {value!r}")
    if isinstance(value, type(mpmath.pi)):
        value = value(prec=_CONSTANT_BITS)
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, _ = value._mpf_
        return (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent) if mantissa or not exponent else None
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, float | np.floating):
        return Fraction(*value.as_integer_ratio()) if np.isfinite(value) else None
    raise TypeError(f"{name} must be one real number (a str, int, Fraction, float or mpf), not {value!r}")


def finite(name: str, value: Any) -> Fraction:
    number = exact(name, value)
    if number is None:
        raise ValueError(f"{name} must be finite, not {value!r}")
    return number


def rounding(values: tuple[Any, ...], digits: int) -> Fraction:
    """By what fraction these may miss the boundary of the domain."""
    if any(isinstance(value, np.float32) for value in values):
        return Fraction(1, 2**22)
    bits = [53 for value in values if isinstance(value, float | np.ndarray)]
    bits += [max(value._mpf_[3], 53) for value in values if hasattr(value, "_mpf_")]
    return Fraction(128, 2 ** min([math.ceil(digits * math.log2(10)), *bits]))


def to_mpf(value: Any, digits: int) -> mpmath.mpf:
    """From another context."""
    return mpmath.mp.make_mpf(mpmath.libmp.mpf_pos(value._mpf_, mpmath.libmp.dps_to_prec(digits + 2), "n"))
