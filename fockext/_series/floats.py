"""The arithmetic of `Sphere` in NumPy. A grid is set up in the longest floats there are; products are in doubles."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from fockext._series.sphere import Values

number = np.longdouble


def pi() -> np.longdouble:
    return 4 * np.arctan(number(1))


def bits() -> int:
    return int(np.finfo(number).nmant)


def each(name: str, values: Values) -> Values:
    return values if name == "mid" else getattr(np, name)(values)


def size(values: Values) -> Values:
    return abs(values).max()


def pack(values: Values) -> Values:
    return np.asarray(values, dtype=float)


def pack_fully(values: Values) -> Values:
    """For the few products that need every digit."""
    return np.asarray(values, dtype=number)


unpack = np.asarray


def _legendre(n: int, x: Values) -> tuple[Values, Values]:
    """P_n, and (1 - x^2) times its slope."""
    below, value = np.ones_like(x), x
    for m in range(1, n):
        below, value = value, ((2 * m + 1) * x * value - m * below) / (m + 1)
    return value, n * (below - x * value)


def _shared(nodes: Values, weights: Values) -> tuple[Values, Values]:
    nodes.flags.writeable = weights.flags.writeable = False
    return nodes, weights


@cache
def gauss(n: int) -> tuple[Values, Values]:
    """Gauss-Legendre nodes and weights, the largest node first. Newton's method mends NumPy's last digits."""
    x = legendre.leggauss(n)[0][::-1].astype(number)
    for _ in range(3):
        value, slope = _legendre(n, x)
        x, weights = x - value * (1 - x * x) / slope, 2 * (1 - x * x) / slope**2
    return _shared(x, weights)


@cache
def lobatto(n: int) -> tuple[Values, Values]:
    """Gauss-Lobatto nodes and weights, the least node first."""
    x = -np.cos(np.arange(n) * pi() / (n - 1))
    for _ in range(8):
        value, slope = _legendre(n - 1, x)
        x = x + slope / (n * (n - 1) * value)
    return _shared(x, 2 / (n * (n - 1) * value**2))
