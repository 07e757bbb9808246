"""The mean of a user's function of the three distances, refined until two rules agree.

Each box is integrated by two rules, whose difference is its error. The worst boxes are halved, along the axis in which
the integrand is least like a polynomial, until the errors add up to less than the tolerance.
"""

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre

from fockext._states.integrals import CHECK, GAUSS, Boxes, Integrals, namings
from fockext._waves.arrays import Array

_TOLERANCE = 1e-8  # of the mean of the function's absolute value
_MOST_BOXES, _MOST_ROUNDS, _AT_ONCE = 12000, 100, 250
_NEGLIGIBLE = 1e-9  # the probability of points at which a function may be NaN
_ROUNDING = 1e-13  # times Z^4. An error below it that will not fall is rounding, as in a local energy's variance.

Function = Callable[[Array, Array, Array], Any]


class _Points(NamedTuple):
    """The arrays have the axes (box, b, t, share)."""

    sides: list[Array]
    probabilities: list[Array]  # for each of the namings


class _Sums(NamedTuple):
    """With a row for each box. The first three have a column for each value of the function."""

    value: Array
    error: Array
    size: Array  # the integral of the absolute value
    roughness: Array  # (box, value, axis)
    lost: Array  # the probability at which the function is NaN


def _evaluate(function: Function, sides: list[Array]) -> Array:
    """With the points along the last axis."""
    count, values = sides[0].size, function(*(side.flatten() for side in sides))
    for part in values if isinstance(values, list | tuple) else [values]:
        if np.ma.is_masked(part) or hasattr(part, "unit") or hasattr(part, "units"):
            raise TypeError("the function must return plain numbers, with no unit or mask")
    values = np.array(np.broadcast_arrays(*values)) if isinstance(values, list | tuple) else np.asarray(values)
    if values.dtype.kind not in "biufc":
        raise TypeError(f"the function must return numbers, not {values.dtype}")
    if values.ndim == 0:
        return np.broadcast_to(values, count)
    if count not in (values.shape[0], values.shape[-1]):
        raise ValueError(
            f"the function must return one number, or {count} along its first or last axis, not {values.shape}"
        )
    return values if values.shape[-1] == count else np.moveaxis(values, 0, -1)


class Means:
    def __init__(self, integrals: Integrals) -> None:
        self._integrals, self.boxes = integrals, integrals.boxes()
        self.first_points = self._points(self.boxes, crowded=False)

    def _points(self, boxes: Boxes, crowded: bool) -> list[_Points]:
        """Of both rules."""
        found = []
        for sides, volume in (boxes.points(rule, crowded) for rule in (GAUSS, CHECK)):
            sides = [np.ascontiguousarray(side) for side in sides]
            found.append(_Points(sides, [volume * self._integrals.square(*named) for named in namings(sides)]))
        return found

    def __call__(self, function: Function) -> Any:
        boxes, (sums, shape) = self.boxes, _integrate(function, self.first_points)
        made, history = 0, list[float]()
        while True:
            # The boxes' errors may all have one sign, as at a pole, or any sign, as in an oscillation.
            value, error = (
                sums.value.sum(axis=0),
                np.maximum(abs(sums.error.sum(axis=0)), 2 * np.linalg.norm(sums.error, axis=0)),
            )
            undefined = (sums.lost.sum(axis=0) > _NEGLIGIBLE) | ~np.isfinite(value) | ~np.isfinite(error)
            allowed = _TOLERANCE * sums.size.sum(axis=0)
            open_ = (error > allowed) & ~undefined
            if not open_.any():
                break
            history.append(error[open_].max())
            is_rounding = history[-1] < _ROUNDING * max(self._integrals.stored.problem.Z, 1) ** 4
            if is_rounding and len(history) > 1 and history[-1] > history[-2] / 2:
                break
            if made >= _MOST_BOXES or len(history) > _MOST_ROUNDS:
                _warn(value[open_], error[open_], diverging=history[-1] > history[len(history) // 2] / 1.1)
                break
            worst, axes = _worst_boxes(sums, open_, allowed, most=min(_AT_ONCE, len(boxes.limits)))
            halves = _halved(boxes.take(worst), axes)
            new = _integrate(function, self._points(halves, crowded=True))[0]
            boxes, sums = Boxes(*_replaced(boxes, worst, halves)), _Sums(*_replaced(sums, worst, new))
            made += len(halves.limits)
        result = np.where(sums.lost.sum(axis=0) > _NEGLIGIBLE, np.nan, value).reshape(shape)
        return result if shape else result.item()


def _integrand(function: Function, points: _Points) -> tuple[Array, Array, Array, tuple[int, ...]]:
    """The terms (value, box, b, t, share), each box's size and lost probability, and the shape of one result."""
    terms, sizes, lost = np.zeros(()), np.zeros(()), np.zeros(())
    for (r1, r2, r12), probabilities in zip(namings(points.sides), points.probabilities, strict=True):
        for sides in ([r1, r2, r12], [r2, r1, r12]):
            values = _evaluate(function, sides)
            shape, values = values.shape[:-1], values.reshape(-1, *probabilities.shape)
            missing = np.zeros(values.shape[:2])
            if not np.isfinite(values).all():  # as where a state's own local energy ends
                missing = (np.isnan(values) * probabilities).sum(axis=(2, 3, 4))
                values = np.where(np.isnan(values) | (probabilities == 0), 0, values)
            term = values * probabilities
            terms, sizes, lost = terms + term, sizes + abs(term).sum(axis=(2, 3, 4)), lost + missing
    return terms, sizes, lost, shape


def _integrate(function: Function, points: list[_Points]) -> tuple[_Sums, tuple[int, ...]]:
    (terms, sizes, lost, shape), (check_terms, *_) = (_integrand(function, own) for own in points)
    with np.errstate(invalid="ignore"):  # the function may be infinite
        roughness = np.zeros((*sizes.shape, 3))
        for rule, own in ((GAUSS, terms), (CHECK, check_terms)):
            # The highest Legendre coefficients of the integrand along one axis, once the other two are summed.
            highest = legendre.legvander(2 * rule.nodes - 1, 8)[:, -2:]
            marginals = [own.sum(axis=others) for others in ((3, 4), (2, 4), (2, 3))]
            roughness += np.stack([abs(marginal @ highest).sum(axis=-1) for marginal in marginals], axis=-1)
        value = terms.sum(axis=(2, 3, 4))
        error = value - check_terms.sum(axis=(2, 3, 4))
    return _Sums(value.T, error.T, sizes.T, roughness.swapaxes(0, 1), lost.T), shape


def _worst_boxes(sums: _Sums, open_: Any, allowed: Array, most: int) -> tuple[Any, Any]:
    """Those to halve, and along which axis."""
    shares = abs(sums.error[:, open_]) / np.maximum(allowed[open_], 1e-300)
    badness = shares.max(axis=1)
    order = np.argsort(badness)
    needed = (np.cumsum(badness[order]) > 0.25) & (badness[order] > 0.01 * badness.max())
    worst = order[needed][-most:]
    roughness = sums.roughness[worst][:, open_][np.arange(len(worst)), shares[worst].argmax(axis=1)]
    return worst, roughness.argmax(axis=1)


def _halved(boxes: Boxes, axes: Any) -> Boxes:
    each, lower, upper = np.arange(len(axes)), boxes.limits.copy(), boxes.limits.copy()
    lower[each, axes, 1] = upper[each, axes, 0] = boxes.limits[each, axes].mean(axis=1)
    return Boxes(np.concatenate([lower, upper]), np.concatenate([boxes.a_range] * 2))


def _replaced(arrays: tuple[Array, ...], rows: Any, new: tuple[Array, ...]) -> list[Array]:
    return [np.concatenate([np.delete(old, rows, axis=0), added]) for old, added in zip(arrays, new, strict=True)]


def _warn(values: Array, errors: Array, diverging: bool) -> None:
    worst = np.argmax(errors / np.maximum(abs(values), 1e-300))
    cause = (
        "Refining does not help, so it may diverge" if diverging else "The function may have a step, or a strong pole"
    )
    warnings.warn(
        f"the mean has not converged: it is {values[worst]:.9g}, with an error of about {errors[worst]:.1g}. {cause}",
        stacklevel=4,
    )
