"""Polynomials in the chart's variables; codegen/solve/chart.py defines them."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from fockext import _core
from fockext.differentiable._library import Array, Library

components = cache(_core.table_components)


class Point(NamedTuple):
    r: Array
    log_r: Array
    w: Array
    x: Array
    y: Array


def chart(r: Array, s: Array, u: Array) -> tuple[Array, Array, Array]:
    (by_r, by_s, by_u), (x_scale, x_centre), (y_scale, y_centre) = _core.chart_form()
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
    """z to each of the exponents, along a new last axis. The nudge keeps the derivatives of z^0 finite at 0."""
    return (z[..., None] + 1e-18) ** library.constant(exponents)


def polynomials(library: Library, matrices: Sequence[Any], point: Point) -> Array:
    """Along a new last axis. A matrix product keeps the traced program short, so that its derivatives compile soon."""
    xp, (rows, columns) = library.xp, np.max([(2, 2), *(matrix.shape for matrix in matrices)], axis=0).tolist()
    padded = np.hstack(
        [np.pad(matrix, [(0, rows - len(matrix)), (0, columns - matrix.shape[1])]) for matrix in matrices]
    )
    over_x = xp.reshape(
        raised(library, point.x, range(rows)) @ library.constant(padded), (*point.x.shape, len(matrices), columns)
    )
    return xp.sum(over_x * raised(library, point.y, range(columns))[..., None, :], axis=-1)


def cutoff_function(q: Array) -> Array:
    return (1 - q) ** 3 * (1 + 3 * q)
