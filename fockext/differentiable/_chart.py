"""Polynomials in the chart's variables; codegen/solve/chart.py defines them."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from fockext import _core
from fockext.differentiable._library import Array, Library

components = cache(_core.table_components)
_FORM = _core.chart_form()


class Point(NamedTuple):
    r: Array
    log_r: Array
    w: Array
    x: Array
    y: Array


def chart(r: Array | int, s: Array, u: Array) -> tuple[Array, Array, Array]:
    (by_r, by_s, by_u), (x_scale, x_centre), (y_scale, y_centre) = _FORM
    w = by_r * r + by_s * s + by_u * u
    return w, x_scale * (u - x_centre * r) / w, y_scale * (s - y_centre * r) / w


def at_sides(library: Library, r1: Array, r2: Array, r12: Array) -> Point:
    """The origin takes any shape, since every term vanishes there."""
    square = r1 * r1 + r2 * r2
    away = square > 0
    r = library.xp.sqrt(library.keep(away, square, 1))
    w, x, y = chart(r, library.keep(away, r1 + r2, 1), r12)
    return Point(library.keep(away, r), library.xp.log(r), library.keep(away, w), x, y)


def raised(library: Library, z: Array, exponents: Sequence[int]) -> Array:
    """z to each of the exponents, along a new last axis."""
    if library.name == "jax":  # one operation compiles sooner
        # A high derivative of z^n holds 0 times a negative power of z, which overflows. So low powers are products.
        z, n = z[..., None], library.row(list(exponents), z[..., None])
        low = library.keep(n > 0, z, 1) * library.keep(n > 1, z, 1) * library.keep(n > 2, z, 1)
        return low if max(exponents) <= 3 else library.xp.where(n > 3, (z + 1e-18) ** library.xp.maximum(n, 4), low)
    powers = [library.xp.ones_like(z)]  # PyTorch's derivatives of a power with an array of exponents take ln z
    for _ in range(max(exponents)):
        powers.append(powers[-1] * z)
    return library.xp.stack([powers[exponent] for exponent in exponents], axis=-1)


class Polynomials:
    """Several at once. Matrix products keep the traced program short, so that its derivatives compile soon."""

    def __init__(self, matrices: Sequence[Any]) -> None:
        self._rows, self._columns = np.max([(2, 2), *(matrix.shape for matrix in matrices)], axis=0).tolist()
        padded = [np.pad(m, [(0, self._rows - len(m)), (0, self._columns - m.shape[1])]) for m in matrices]
        self._count, self._by_x = len(matrices), np.hstack(padded).tolist()

    def at(self, library: Library, point: Point) -> Array:
        """Along a new last axis."""
        xp, shape = library.xp, tuple(point.x.shape)
        x, y = (xp.reshape(z, (math.prod(shape),)) for z in (point.x, point.y))
        over_x = library.product(raised(library, x, range(self._rows)), self._by_x)
        over_x = xp.reshape(over_x, (math.prod(shape), self._count, self._columns))
        return xp.reshape(
            library.total(over_x * raised(library, y, range(self._columns))[:, None]), (*shape, self._count)
        )


def cutoff_function(q: Array) -> Array:
    return (1 - q) ** 3 * (1 + 3 * q)
