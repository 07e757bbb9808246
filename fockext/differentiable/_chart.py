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


def horner(coefficients: Sequence[Array], z: Array) -> Array:
    """They run from the constant up."""
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * z + coefficient
    return total


def polynomial(matrix: Array, x: Array, y: Array) -> Array:
    """The last two axes of the matrix are the powers. All the rows go together, which keeps the traced program short."""
    rows = horner([matrix[..., i, :] for i in range(matrix.shape[-2])], x[..., None])
    return horner([rows[..., j] for j in range(matrix.shape[-1])], y)


def polynomials(library: Library, matrices: Sequence[Any], point: Point) -> list[Array]:
    rows, columns = np.max([matrix.shape for matrix in matrices], axis=0)
    stacked = [np.pad(matrix, [(0, rows - matrix.shape[0]), (0, columns - matrix.shape[1])]) for matrix in matrices]
    values = polynomial(library.constant(stacked), point.x[..., None], point.y[..., None])
    return [values[..., n] for n in range(len(matrices))]


def cutoff_function(q: Array) -> Array:
    return (1 - q) ** 3 * (1 + 3 * q)
