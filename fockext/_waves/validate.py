"""Checks of parameters, with messages that give the value and what is allowed."""

import math
import operator
from collections.abc import Mapping
from typing import Any

import numpy as np

from fockext._core import MAX_ORDER
from fockext._waves.arrays import without_unit

FreeCoefficients = Mapping[Any, float]  # by (k, l), or by a name such as "a21"

# The a_kl that exchange symmetry leaves free, in the order of the C library.
FREE_INDICES = tuple((k, l) for k in range(2, MAX_ORDER + 1, 2) for l in range(k // 2 % 2, k // 2 + 1, 2))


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


def free_coefficients(a: FreeCoefficients | None) -> dict[tuple[int, int], float]:
    """Every a_kl, with 0 for those left out."""
    a = {} if a is None else a
    if not isinstance(a, Mapping):
        raise TypeError(f"a must map (k, l) to a number, as in {{(2, 1): 0.4767}}, not {a!r}")
    names = {f"a{k}{l}": (k, l) for k, l in FREE_INDICES}
    given = {names.get(key, key): value for key, value in a.items()}
    for key in given:
        if key not in FREE_INDICES:
            allowed = f"{', '.join(map(str, FREE_INDICES))}, or by name {', '.join(names)}"
            raise ValueError(f"a has the key {key!r}; the free coefficients are {allowed}")
    if len(given) < len(a):
        raise ValueError(f"a gives a coefficient both by name and by (k, l): {a!r}")
    return {key: finite(f"a[{key}]", given.get(key, 0.0)) for key in FREE_INDICES}
