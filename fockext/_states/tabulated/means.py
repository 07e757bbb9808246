"""The mean of a user's function of the three distances, refined until two rules agree.

Each box is integrated by two rules, whose difference is its error. The worst boxes are halved, along the axis in which
the integrand is least like a polynomial, until the errors add up to less than the tolerance.

A step or a narrow peak is looked for first. A function of one distance that has any is integrated with that distance's
density, and for any other function the boxes are cut along them.
"""

from collections.abc import Callable
from functools import partial
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre

from fockext._package import progress
from fockext._states.accuracy import judged
from fockext._states.solvers.refine import Checked
from fockext._states.tabulated.features import Scanner, ValuesAt, triangles
from fockext._states.tabulated.integrals import CHECK, GAUSS, Boxes, Integrals, Rule, namings
from fockext._waves.arrays import Array, Mask

_TOLERANCE = 1e-8  # of the mean of the function's absolute value
_MOST_BOXES, _MOST_ROUNDS, _AT_ONCE = 12000, 100, 250
_MOST_BREAKS, _MOST_PANELS = 6, 100_000
_GRID_STEPS_A_PANEL = 50
_NEGLIGIBLE = 1e-9  # the probability of points at which a function may be NaN
_NOISE = 1e-10  # a function is noisy if its own rounding is this share of it, as that of a local energy's variance is
_ROUNDING = 1e-13  # times Z^4: the error that is allowed such a function
_SAFETY = 30  # where two rules have not come to agree, the error may be that many times their difference
_FRINGE = 0.8  # of the table's radius. What lies beyond is lost in Psi's error, and stands for the missing tail.

Function = Callable[[Array, Array, Array], Any]


class _Points(NamedTuple):
    """The arrays have the axes (box, b, t, share)."""

    sides: list[Array]
    probabilities: list[Array]  # for each of the namings


class _Sums(NamedTuple):
    """With a row for each box, and a column for each value of the function."""

    value: Array
    error: Array
    size: Array  # the integral of the absolute value
    roughness: Array  # with a last axis for those of the box
    lost: Array  # the probability at which the function is NaN


class _Caller:
    """Calls the user's function, and gives its values the axes (value, point)."""

    def __init__(self, function: Function) -> None:
        self._function = function
        self.shape: tuple[int, ...] = ()  # of one point's result

    def __call__(self, sides: list[Array], chosen: Mask | slice = slice(None)) -> Array:
        count = sides[0].size
        with np.errstate(all="ignore"):  # the points are ours, and reach further than the user would
            values = self._function(*(side.flatten() for side in sides))
        for part in values if isinstance(values, list | tuple) else [values]:
            if np.ma.is_masked(part) or hasattr(part, "unit") or hasattr(part, "units"):
                raise TypeError("the function must return plain numbers, with no unit or mask")
        values = np.array(np.broadcast_arrays(*values)) if isinstance(values, list | tuple) else np.asarray(values)
        if values.dtype.kind not in "biufc":
            raise TypeError(f"the function must return numbers, not {values.dtype}")
        if values.ndim == 0:
            values = np.broadcast_to(values, count)
        if count not in (values.shape[0], values.shape[-1]):
            wanted = f"one number, or {count} along its first or last axis"
            raise ValueError(f"the function must return {wanted}, not {values.shape}")
        values = values if values.shape[-1] == count else np.moveaxis(values, 0, -1)
        self.shape = values.shape[:-1]
        return values.reshape(-1, count)[chosen]


class Means:
    def __init__(self, integrals: Integrals) -> None:
        self._integrals, self._scanner = integrals, Scanner(integrals)
        self._boxes = integrals.boxes()
        self._first_points = self._points(self._boxes, crowded=False)
        self._fringe = _FRINGE * integrals.edges[-1]

    def __call__(self, function: Function) -> Any:
        caller = _Caller(function)
        with np.errstate(invalid="ignore", over="ignore"):  # the function may be infinite
            value, error, allowed = self._all_values(caller)
        size, defined = allowed / _TOLERANCE, ~np.isnan(allowed)  # the others are NaN because the function is
        cause = "It may diverge, or the function may have a strong pole, a long tail, or a step across the distances"
        allowed = np.where(np.isfinite(size), allowed, -1)
        value[defined] = judged("the mean", value[defined], error[defined], allowed[defined], cause, size[defined])
        value[~defined] = np.nan
        return value.reshape(caller.shape) if caller.shape else value.item()

    def _all_values(self, caller: _Caller) -> Checked:
        rough = np.array([self._scanner.scan(caller, axis) for axis in range(3)])  # (distance, value, point)
        featured = rough.any(axis=2)
        waiting, parts = np.ones(rough.shape[1], bool), []
        for axis, own in enumerate(featured & (featured.sum(axis=0) == 1)):
            if own.any() and (chosen := own & self._depends_on_one(caller, axis)).any():
                parts.append((chosen, self._along_one(partial(caller, chosen=chosen), axis, rough[axis, chosen])))
                waiting = waiting & ~chosen
        if waiting.any():
            parts.append((waiting, self._over_boxes(partial(caller, chosen=waiting), rough[:, waiting])))
        order = np.argsort(np.concatenate([np.flatnonzero(chosen) for chosen, _ in parts]))
        return Checked(*(np.concatenate(field)[order] for field in zip(*(part for _, part in parts), strict=True)))

    def _is_noisy(self, values_at: ValuesAt) -> bool:
        """Whether a value changes by far more than the distances do, when they are changed in their last bits."""
        points = self._first_points[1]
        here, beside = (values_at([side * scale for side in points.sides]) for scale in (1, 1 + 2.0**-50))
        weights = points.probabilities[0].ravel()
        change, size = (np.nansum(abs(values) * weights, axis=1) for values in (here * 1.0 - beside, here * 1.0))
        return bool((change > _NOISE * size).any())

    def _breaks(self, values_at: ValuesAt, rough: Mask) -> list[float]:
        places = [x for axis in range(3) for x in self._scanner.breaks(values_at, axis, rough[axis], _MOST_BREAKS)]
        distinct = sorted({float(f"{place:.12e}") for place in places})
        return distinct if 0 < len(distinct) <= _MOST_BREAKS and not self._is_noisy(values_at) else []

    def _depends_on_one(self, caller: _Caller, axis: int) -> Mask:
        """For each value: whether it stays the same, all over space, when the other two distances change."""
        grid, same = self._scanner.grid, []
        everywhere = map(list, permutations(self._first_points[1].sides))
        for sides in [triangles(axis, grid, second=True), *everywhere]:
            moved = caller(triangles(axis, sides[axis]))
            same.append(np.isclose(caller(sides), moved, rtol=1e-13, atol=0).all(axis=1))
        return np.all(same, axis=0)

    def _along_one(self, values_at: ValuesAt, axis: int, rough: Mask) -> Checked:
        """Panels that are not settled are halved, and the others are added to the totals."""

        def panel_sums(rule: Rule, starts: Array, widths: Array) -> tuple[Array, Array]:
            d = starts[:, None] + widths[:, None] * rule.nodes
            weights = 4 * np.pi * d * d * self._integrals.density(axis == 2, d) * widths[:, None] * rule.weights
            terms = values_at(triangles(axis, d)).reshape(-1, *d.shape) * weights
            return terms.sum(axis=-1), abs(terms).sum(axis=-1)

        grid = self._scanner.grid
        edges = np.unique(np.r_[0, grid[::_GRID_STEPS_A_PANEL], grid[rough.any(axis=0)], grid[-1]])
        starts, widths = edges[:-1], np.diff(edges)
        value = error = size = np.zeros(())
        for rounds_left in range(_MOST_ROUNDS, -1, -1):
            progress.step(f"refining {len(starts)} panels")
            values, sizes = panel_sums(GAUSS, starts, widths)
            errors = abs(values - panel_sums(CHECK, starts, widths)[0])
            total = size + sizes.sum(axis=1)
            unsettled = (errors > 1e-4 * _TOLERANCE * total[:, None]).any(axis=0) & (widths > 1e-14 * starts)
            if rounds_left == 0 or unsettled.sum() > _MOST_PANELS:
                errors[:, unsettled] *= _SAFETY
                unsettled[:] = False
            errors += sizes * (starts > self._fringe)
            value = value + values[:, ~unsettled].sum(axis=1)
            error = error + errors[:, ~unsettled].sum(axis=1)
            size = size + sizes[:, ~unsettled].sum(axis=1)
            if not unsettled.any():
                break
            halves = widths[unsettled] / 2
            starts, widths = np.r_[starts[unsettled], starts[unsettled] + halves], np.r_[halves, halves]
        return Checked(value, error, _TOLERANCE * size)

    def _points(self, boxes: Boxes, crowded: bool) -> list[_Points]:
        """Of both rules."""
        found = []
        for sides, volume in (boxes.points(rule, crowded) for rule in (GAUSS, CHECK)):
            sides = [np.ascontiguousarray(side) for side in sides]
            found.append(_Points(sides, [volume * self._integrals.square(*named) for named in namings(sides)]))
        return found

    def _over_boxes(self, values_at: ValuesAt, rough: Mask) -> Checked:
        breaks = self._breaks(values_at, rough)
        boxes = self._integrals.boxes(breaks) if breaks else self._boxes
        sums = _integrate(values_at, self._points(boxes, crowded=False) if breaks else self._first_points)
        made, history = 0, list[float]()
        while True:
            value, allowed = sums.value.sum(axis=0), _TOLERANCE * sums.size.sum(axis=0)
            # The boxes' errors may all have one sign, as at a pole, or any sign, as in an oscillation.
            error = np.maximum(abs(sums.error.sum(axis=0)), 2 * np.linalg.norm(sums.error, axis=0))
            tail = sums.size[boxes.limits[:, 0].mean(axis=1) > self._fringe].sum(axis=0)
            allowed[sums.lost.sum(axis=0) > _NEGLIGIBLE] = np.nan
            unsettled = (error > allowed / 2) & (error > tail / _SAFETY) & np.isfinite(value + error)
            if not unsettled.any():
                break
            history.append(error[unsettled].max())
            is_rounding = history[-1] < _ROUNDING * max(self._integrals.stored.problem.Z, 1) ** 4
            is_stuck = len(history) > 1 and history[-1] > history[-2] / 2
            if is_rounding and is_stuck and self._is_noisy(values_at):
                return Checked(value, np.where(unsettled, 0, error + tail), allowed)
            if made >= _MOST_BOXES or len(history) > _MOST_ROUNDS:
                error[unsettled] *= _SAFETY
                break
            worst, axes = _worst_boxes(sums, unsettled, allowed / 2, most=min(_AT_ONCE, len(boxes.limits)))
            progress.step(f"refining {len(boxes.limits)} boxes")
            halves = boxes.take(worst).halved(axes)
            new = _integrate(values_at, self._points(halves, crowded=True))
            boxes, sums = Boxes(*_replaced(boxes, worst, halves)), _Sums(*_replaced(sums, worst, new))
            made += len(halves.limits)
        return Checked(value, error + tail, allowed)


def _integrand(values_at: ValuesAt, points: _Points) -> tuple[Array, Array, Array]:
    """The terms (value, box, b, t, share), and each box's size and lost probability."""
    terms, sizes, lost = np.zeros(()), np.zeros(()), np.zeros(())
    for (r1, r2, r12), probabilities in zip(namings(points.sides), points.probabilities, strict=True):
        for sides in ([r1, r2, r12], [r2, r1, r12]):
            values = values_at(sides).reshape(-1, *probabilities.shape)
            missing = np.zeros(values.shape[:2])
            if not np.isfinite(values).all():  # as where a state's own local energy ends
                missing = (np.isnan(values) * probabilities).sum(axis=(2, 3, 4))
                values = np.where(np.isnan(values) | (probabilities == 0), 0, values)
            term = values * probabilities
            terms, sizes, lost = terms + term, sizes + abs(term).sum(axis=(2, 3, 4)), lost + missing
    return terms, sizes, lost


def _integrate(values_at: ValuesAt, points: list[_Points]) -> _Sums:
    (terms, sizes, lost), (check_terms, *_) = (_integrand(values_at, own) for own in points)
    roughness = np.zeros((*sizes.shape, 3))
    for rule, own in ((GAUSS, terms), (CHECK, check_terms)):
        # The highest Legendre coefficients of the integrand along one axis, once the other two are summed.
        highest = legendre.legvander(2 * rule.nodes - 1, 8)[:, -2:]
        marginals = [own.sum(axis=others) for others in ((3, 4), (2, 4), (2, 3))]
        roughness += np.stack([abs(marginal @ highest).sum(axis=-1) for marginal in marginals], axis=-1)
    value = terms.sum(axis=(2, 3, 4))
    error = value - check_terms.sum(axis=(2, 3, 4))
    return _Sums(value.T, error.T, sizes.T, roughness.swapaxes(0, 1), lost.T)


def _worst_boxes(sums: _Sums, unsettled: Mask, allowed: Array, most: int) -> tuple[Any, Any]:
    """Those to halve, and along which axis."""
    shares = abs(sums.error[:, unsettled]) / np.maximum(allowed[unsettled], 1e-300)
    badness = shares.max(axis=1)
    order = np.argsort(badness)
    needed = (np.cumsum(badness[order]) > 0.25) & (badness[order] > 0.01 * badness.max())
    worst = order[needed][-most:]
    roughness = sums.roughness[worst][:, unsettled][np.arange(len(worst)), shares[worst].argmax(axis=1)]
    return worst, roughness.argmax(axis=1)


def _replaced(arrays: tuple[Array, ...], rows: Any, new: tuple[Array, ...]) -> list[Array]:
    return [np.concatenate([np.delete(old, rows, axis=0), added]) for old, added in zip(arrays, new, strict=True)]
