"""`fockext eval`: values at points or on a grid."""

import argparse
import math
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from fockext._cli import quantities, tables
from fockext._cli.numbers import number
from fockext._generated.ufuncs import harmonic
from fockext._waves.arrays import Array

_CHUNK = 8192  # a grid is streamed, so its size is not limited by memory
_MOST_PER_AXIS = 10**9


def _grid(counts: list[int], axes: int, exact: bool) -> Iterator[list[Array]]:
    if len(counts) > axes or not all(2 <= count <= _MOST_PER_AXIS for count in counts):
        allowed = "one count" if axes == 1 else "one or two counts"
        raise ValueError(f"--grid takes {allowed} from 2 to {_MOST_PER_AXIS}, not {' '.join(map(str, counts))}")
    shape = (counts * axes)[:axes]
    total = math.prod(shape)
    for start in range(0, total, _CHUNK):
        indices = np.unravel_index(np.arange(start, min(start + _CHUNK, total)), shape)
        steps = zip(indices, shape, strict=True)
        if exact:
            yield [np.array([number(f"{i}pi/{count - 1}") for i in index], dtype=object) for index, count in steps]
        else:
            yield [index / (count - 1) * np.pi for index, count in steps]


def _points(given: dict[str, list[float] | None]) -> list[Array]:
    columns = []
    for name, angles in given.items():
        if angles is None:
            raise ValueError(f"give --{name}, or --grid")
        for angle in angles:
            if np.isnan(harmonic(0, 0, angle, 0)):  # the library knows how near to the boundary counts
                raise ValueError(f"{name} must be from 0 to pi, in radians, not {angle!r}")
        columns.append(np.array(angles, dtype=object))
    if len({len(column) for column in columns} - {1}) > 1:
        raise ValueError("--alpha and --theta must be equally long, unless one of them has a single value")
    return list(np.broadcast_arrays(*columns))


def run(options: argparse.Namespace) -> None:
    if not options.names:
        raise ValueError("give a NAME; `fockext eval --help` lists them")
    columns = quantities.resolve(options.names, options)
    given = {"alpha": options.alpha}
    if options.theta or any(quantity.uses_theta for quantity in columns.values()):
        given["theta"] = options.theta
    if options.grid and any(given.values()):
        raise ValueError("give either --grid, or --alpha and --theta")

    def rows(angles: list[Array]) -> list[list[Any]]:
        values = [quantity.function(angles[0], angles[-1]) for quantity in columns.values()]
        if options.digits is None and not np.isfinite(values).all():
            raise ValueError("the result overflows; use smaller parameters")
        return np.column_stack([*(column.astype(float) for column in angles), *values]).tolist()

    chunks = map(rows, _grid(options.grid, len(given), bool(options.digits)) if options.grid else [_points(given)])
    first = next(chunks)  # so that a mistake is reported before anything is printed
    used = {"grid", *(name for quantity in columns.values() for name in quantity.parameters)}
    quantities.note_unused(options, used | {"theta"} if any(q.uses_theta for q in columns.values()) else used)
    tables.write(options.format, [*given, *columns], chain(first, chain.from_iterable(chunks)))
