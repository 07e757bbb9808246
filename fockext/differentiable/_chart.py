"""Polynomials in the chart's variables; codegen/solve/chart.py defines them."""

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


def chart(r: Array, s: Array, u: Array) -> tuple[Array, Array, Array]:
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
    """z to each of the exponents, along a new last axis. By products, since a power's derivatives take ln z."""
    square = z[..., None]
    result = library.row([1.0] * len(exponents), square)
    for bit in range(max(1, max(exponents).bit_length())):
        square = square * square if bit else square
        used = library.row([float(exponent >> bit & 1) for exponent in exponents], square)
        result = result * (used * square + (1 - used))
    return result


class Polynomials:
    """Several at once. Matrix products keep the traced program short, so that its derivatives compile soon."""

    def __init__(self, matrices: Sequence[Any]) -> None:
        self._rows, self._columns = np.max([(2, 2), *(matrix.shape for matrix in matrices)], axis=0).tolist()
        self._by_x = np.hstack(
            [np.pad(matrix, [(0, self._rows - len(matrix)), (0, 0)]) for matrix in matrices]
        ).tolist()
        self._by_y = np.hstack([np.eye(self._columns, matrix.shape[1]) for matrix in matrices]).tolist()
        self._sums = np.repeat(np.eye(len(matrices)), [matrix.shape[1] for matrix in matrices], axis=0).tolist()

    def at(self, library: Library, point: Point) -> Array:
        """Along a new last axis."""
        over_x = library.product(raised(library, point.x, range(self._rows)), self._by_x)
        of_y = library.product(raised(library, point.y, range(self._columns)), self._by_y)
        return library.product(over_x * of_y, self._sums)


def cutoff_function(q: Array) -> Array:
    return (1 - q) ** 3 * (1 + 3 * q)
