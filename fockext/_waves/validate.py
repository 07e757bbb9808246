"""Checks of parameters, with messages that give the value and what is allowed."""

import math
import operator
from collections.abc import Mapping
from typing import Any

import numpy as np

from fockext._core import MAX_ORDER
from fockext._series.harmonics import free_indices
from fockext._waves.arrays import without_unit

FreeCoefficients = Mapping[Any, float]  # by (k, l), or by a name such as "a21"

FREE_INDICES = free_indices(MAX_ORDER)


def finite(name: str, value: Any) -> float:
    value = without_unit(value, None)
    if (
        isinstance(value, bool | np.bool_)
        or np.ndim(value)
        or np.iscomplexobj(value)
        or not hasattr(value, "__float__")
    ):
        raise TypeError(f"{name} must be a real number, not {value!r}")
    try:
        number = math.nan if getattr(value, "mask", False) else float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"{name} must be finite, not {value!r}")
    return number


def positive(name: str, value: Any) -> float:
    if finite(name, value) <= 0:
        raise ValueError(f"{name} must be positive, not {value!r}")
    return float(value)


def integer(name: str, value: Any, lowest: int, highest: int) -> int:
    message = f"{name} must be an integer from {lowest} to {highest}, not {value!r}"
    if isinstance(value, bool) or np.ndim(value) or not hasattr(value, "__index__"):
        raise TypeError(message)
    if not lowest <= operator.index(value) <= highest:
        raise ValueError(message)
    return operator.index(value)


def choice(name: str, value: Any, *allowed: str) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise ValueError(f"{name} must be {' or '.join(map(repr, allowed))}, not {value!r}")
    return value


def is_triplet(spin: Any) -> bool:
    return choice("spin", spin, "singlet", "triplet") == "triplet"


def by_index(a: Mapping[Any, Any] | None, free: tuple[tuple[int, int], ...], spin: str) -> dict[tuple[int, int], Any]:
    a = {} if a is None else a
    if not isinstance(a, Mapping):
        raise TypeError(f"a must map (k, l) to a number, as in {{{free[0]}: 0.4767}}, not {a!r}")
    indices = {key: (k, l) for k, l in free for key in ((k, l), f"a{k}{l}")}
    for key in a:
        if key not in indices:
            shown = ", ".join(map(str, free[:8])) + (f" ... {free[-1]}" if len(free) > 8 else "")
            names = f"or by name 'a{free[0][0]}{free[0][1]}' and so on"
            raise ValueError(f"a has the key {key!r}; the free coefficients of a {spin} are {shown}, {names}")
    if len({indices[key] for key in a}) < len(a):
        raise ValueError(f"a gives a coefficient both by name and by (k, l): {a!r}")
    return {indices[key]: value for key, value in a.items()}


def free_coefficients(a: FreeCoefficients | None, spin: str = "singlet") -> dict[tuple[int, int], float]:
    """Every a_kl, with 0 for those left out."""
    free = free_indices(MAX_ORDER, is_triplet(spin))
    given = by_index(a, free, spin)
    return {key: finite(f"a[{key}]", given.get(key, 0.0)) for key in free}
