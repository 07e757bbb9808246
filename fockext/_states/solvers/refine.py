"""The one check of convergence: a calculation is repeated on finer grids until two agree."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fockext._series.sphere import Values


class Checked(NamedTuple):
    """Arrays of one shape, whose first axis lists the cases."""

    values: Values
    errors: Values
    allowed: Values


def refine(compute: Callable[[int, Values], Checked | None], cases: int, most_grids: int) -> Checked:
    """compute(grid, waiting) gives the waiting cases on that grid, or None if it is too large.

    Its errors are those that it knows of, such as a residual's. Twice the change from the grid before is added to them.
    A value whose error is already small, and does not fall, is at its rounding and is left there.
    """
    waiting = np.arange(cases)
    first = compute(0, waiting)
    if first is None:
        raise ValueError("the calculation is past the limit of size")
    values, allowed = np.array(first.values), np.array(first.allowed)
    errors = np.full(values.shape, np.inf)
    for grid in range(1, most_grids):
        found = compute(grid, waiting) if len(waiting) else None
        if found is None:
            break
        before, now = errors[waiting], 2 * abs(found.values - values[waiting]) + found.errors
        settled = now <= found.allowed
        stalled = (now > before / 3) & (before < 1e-6 * abs(found.values))
        errors[waiting] = np.where(stalled & ~settled, np.maximum(now, before), now)
        values[waiting], allowed[waiting] = found.values, found.allowed
        waiting = waiting[~(settled | stalled).reshape(len(waiting), -1).all(axis=1)]
    return Checked(values, errors, allowed)
