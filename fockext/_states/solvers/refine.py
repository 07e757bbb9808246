"""The one check of convergence: a calculation is repeated on finer grids until two agree."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import NamedTuple, TypeVar

import numpy as np

from fockext._states.accuracy import Estimate, judged
from fockext._states.grids import TooLarge
from fockext._waves.arrays import Array, Floats, Places

NEARBY = 0.05  # the share of a frequency by which its neighbours differ from it

_Name = TypeVar("_Name")
Named = Mapping[_Name, tuple[float, float, float]]  # each value, its known error, and the error that is allowed


class Checked(NamedTuple):
    """Arrays of one shape, whose first axis lists the cases."""

    values: Floats
    errors: Floats
    allowed: Floats


def refine(compute: Callable[[int, Places], Checked], cases: Places | int, most_grids: int) -> Checked:
    """compute(grid, waiting) gives the waiting cases on that grid, or raises `TooLarge`.

    Its errors are those that it knows of, such as a residual's. Twice the change from the grid before is added to them.
    A value whose error is already small, and does not fall, is at its rounding and is left there.
    """
    numbers = np.arange(cases) if isinstance(cases, int) else cases
    first, waiting = compute(0, numbers), np.arange(len(numbers))
    values, allowed = np.array(first.values), np.array(first.allowed)
    errors = np.full(values.shape, np.inf)
    for grid in range(1, most_grids):
        try:
            found = compute(grid, numbers[waiting])
        except TooLarge:
            break
        before, now = errors[waiting], 2 * abs(found.values - values[waiting]) + found.errors
        settled = now <= found.allowed
        stalled = (now > before / 3) & (before < 1e-6 * np.abs(found.values))
        errors[waiting] = np.where(stalled & ~settled, np.maximum(now, before), now)
        values[waiting], allowed[waiting] = found.values, found.allowed
        waiting = waiting[~(settled | stalled).reshape(len(waiting), -1).all(axis=1)]
        if not len(waiting):
            break
    return Checked(values, errors, allowed)


def converged(
    what: str, cause: str, compute: Callable[[int], Named[_Name]], most_grids: int, tolerance: float = np.inf
) -> dict[_Name, Estimate]:
    """The values of compute(grid), refined together and judged. A `tolerance` gives the sizes of those near a zero."""
    on_grid = cache(compute)
    found = refine(lambda grid, _: Checked(*np.transpose(list(on_grid(grid).values()))[:, None]), 1, most_grids)
    values = judged(what, *found, cause, found.allowed / tolerance)
    return dict(zip(on_grid(0), map(Estimate, values[0].tolist(), found.errors[0].tolist()), strict=True))


def in_groups(compute: Callable[[int, Places], Checked], groups: Floats, most_grids: int) -> Checked:
    """Refines the cases of each group apart, since they share their grids. Those with the group NaN stay unknown."""
    found = np.outer([0, np.inf, 0], np.ones(len(groups)))
    for group in np.unique(groups[~np.isnan(groups)]):
        cases = np.flatnonzero(groups == group)
        found[:, cases] = refine(compute, cases, most_grids)
    return Checked(*found)


def across_zeros(what: str, cause: str, compute: Callable[[Floats], Checked], places: Floats, steps: Floats) -> Array:
    """The values of compute(places), judged.

    One that misses its accuracy may be near a zero. It gets the lesser size of its neighbours a step to either side.
    """
    found, nearby = compute(places), np.zeros(len(places))
    missed = np.isfinite(found.errors) & (found.errors > found.allowed) & (steps != 0)
    if missed.any():
        beside = compute((places[missed] + np.outer([-1, 1], steps[missed])).ravel())
        is_known = beside.errors < np.abs(beside.values)
        nearby[missed] = (is_known * np.abs(beside.values)).reshape(2, -1).min(axis=0)
        allowed = (is_known * beside.allowed).reshape(2, -1).min(axis=0)
        found.allowed[missed] = np.maximum(found.allowed[missed], allowed)
    return judged(what, *found, cause, nearby)
