"""Takes the users' arrays to the private ufuncs, and honours what they carry: units, masks and labels.

NumPy's own protocol cannot do it. Other array types would take over those ufuncs, whose first operand is a wave's state
and not theirs to split.
"""

import sys
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Floats = NDArray[np.inexact[Any]]  # in the solver: real, complex in a scaled space, or long for an energy
Places = NDArray[np.intp]  # in another array
Axes = tuple[str, ...]
Out = Array | tuple[Array | None, ...] | None  # where the results go, as for a ufunc

_PLAIN = frozenset({np.ndarray, np.float64, float, int})
_LABELS: dict[str | None, tuple[str, ...]] = {  # what each unit may be called in an array's attrs
    "bohr": ("bohr", "a0", "a_0"),
    "fm": ("fm",),
    "radian": ("radian", "radians", "rad"),
    **dict.fromkeys(["hartree", "photon"], ("hartree", "ha", "eh", "e_h")),
}


def _is_from(package: str, value: Any, *names: str) -> bool:
    """Without importing the package."""
    return isinstance(value, tuple(getattr(sys.modules.get(package), name, ()) for name in names))


def _require_atomic_label(value: Any, unit: str | None) -> None:
    """xarray, pandas and HDF5 keep a unit as text in `attrs`, which nothing converts."""
    attributes = getattr(value, "attrs", {})
    for label in (str(attributes[key]) for key in ("units", "unit") if key in attributes):
        if label.strip().lower() not in ("", "1", "dimensionless", *_LABELS.get(unit, ())):
            wanted = _LABELS[unit][0] if unit in _LABELS else "atomic units"
            raise TypeError(f"the array's attrs give the unit {label!r}; convert it to {wanted}, or give a quantity")


def _require_no_turns(is_in_turns: bool, carried: Any) -> None:
    if is_in_turns:
        raise TypeError(f"an energy in {carried} could be h or hbar times that frequency; give the frequency itself")


def _from_astropy(numbers: Any, carried: Any, unit: str) -> Any:
    """A radian means nothing in an energy. In a photon's frequency or wavenumber it is a turn over 2 pi."""
    from astropy import constants, units

    hartree, parts = 2 * constants.Ryd * constants.h * constants.c, carried.decompose()
    radians = dict(zip(parts.bases, parts.powers, strict=True)).get(units.radian, 0)
    if (carried / units.radian**radians).is_equivalent(units.joule, equivalencies=None):
        _require_no_turns(units.cycle in carried.bases, carried)
        carried = carried / units.radian**radians
    elif unit == "photon":
        return (carried / units.cycle**radians).to(hartree, numbers, equivalencies=units.spectral())
    atomic = {"bohr": constants.a0, "hartree": hartree, "photon": hartree, "electron_mass": constants.m_e}
    return carried.to(atomic.get(unit, unit), numbers, equivalencies=None)  # None keeps out those that are switched on


def _from_pint(value: Any, unit: str) -> Any:
    value = type(value)(np.asanyarray(value.magnitude), value.units)  # a Python float would raise for a wavelength of 0
    if value.check("[energy]"):
        _require_no_turns("turn" in dict(value.unit_items()), value.units)
    elif unit == "photon":  # Pint would take radians a second for hertz
        radians = dict(value.to_root_units().unit_items()).get("radian", 0)
        return (value / type(value)(1, "turn") ** radians).to("hartree", "spectroscopy").magnitude
    return value.m_as("hartree" if unit == "photon" else unit)


def without_unit(value: Any, unit: str | None) -> Any:
    """The number of bohr, fm, hartree, radians or electron masses. With no unit given, only a pure number is taken.

    A "photon" is in hartree too, and may be given as an energy, a wavelength, a wavenumber or a frequency.
    """
    _require_atomic_label(value, unit)
    if _is_from("xarray", value, "DataArray", "Variable"):
        value = value.data
    if _is_from("pandas", value, "Series", "DataFrame"):  # their attributes are the users' columns
        return value
    carried = getattr(value, "unit", None) or getattr(value, "units", None)
    if carried is None or str(carried) in ("", "dimensionless"):
        return value
    with np.errstate(divide="ignore"):
        if unit and _is_from("astropy.units", carried, "UnitBase"):
            return _from_astropy(np.asarray(value), carried, unit)
        if unit and hasattr(value, "m_as"):
            return _from_pint(value, unit)
    raise TypeError(f"{value!r} has the unit {carried}; give plain numbers, in atomic units")


def _split(value: Any, unit: str | None) -> tuple[NDArray[Any], Any]:
    """The plain numbers, and their mask or None."""
    if isinstance(value, list | tuple) and not set(map(type, value)) <= _PLAIN:  # np.asarray would strip the items
        items = [_split(item, unit) for item in value]
        masks = [np.broadcast_to(False if mask is None else mask, item.shape) for item, mask in items]
        return np.array([item for item, _ in items]), None if all(m is None for _, m in items) else np.array(masks)
    if _is_from("dask.array", value, "Array"):
        value = value.compute()
    numbers = without_unit(value, unit)
    masks = [x.mask for x in (value, numbers) if isinstance(getattr(x, "mask", None), np.ndarray | np.bool_)]
    return np.asarray(numbers), np.broadcast_to(masks[0], np.shape(numbers)) if masks else None


def constant(name: str, value: Any, unit: str | None = None) -> Array:
    """A constructor's array, as a finite copy that cannot be changed."""
    numbers, mask = _split(value, unit)
    if numbers.dtype.kind not in "iuf":
        raise TypeError(f"{name} must hold real numbers, not {value!r}")
    if np.any(mask) or not np.isfinite(numbers).all():
        raise ValueError(f"{name} must be finite and unmasked, not {value!r}")
    return np.frombuffer(numbers.astype(float).tobytes()).reshape(numbers.shape)


def _with_labels(call: Callable[..., Any], arrays: Sequence[Any], inner: Sequence[int], results: Sequence[Axes]) -> Any:
    """The axes of a point keep the names that the first array gives them."""
    xarray = sys.modules["xarray"]
    own = [getattr(x, "dims", ())[max(np.ndim(x) - count, 0) :] for x, count in zip(arrays, inner, strict=True)]
    names = dict(zip(("axis", "electron"), own[0][::-1], strict=False))
    return xarray.apply_ufunc(
        call,
        *arrays,
        input_core_dims=own,
        output_core_dims=[[names.get(axis, axis) for axis in axes] for axes in results],
        join=xarray.get_options()["arithmetic_join"],
        dask="allowed",
        keep_attrs=False,
    )


def _with_index(result: Any, tables: list[Any]) -> Any:
    first = tables[0]
    if result.shape[: first.ndim] != first.shape or any(
        table.ndim != first.ndim or not all(a.equals(b) for a, b in zip(table.axes, first.axes, strict=True))
        for table in tables
    ):
        raise ValueError("pandas inputs must have the same labels, and the shape of the result; align them first")
    pandas = sys.modules["pandas"]
    return (pandas.Series if result.ndim == 1 else pandas.DataFrame)(result, *first.axes)


def delivered(results: Any, out: Out) -> Any:
    """Results that were made elsewhere, copied into any `out` under a ufunc's rules."""
    if out is None:
        return results
    pairs = zip(results if isinstance(results, tuple) else [results], _each(out), strict=True)
    parts = tuple(part if own is None or own is part else np.positive(part, out=own) for part, own in pairs)
    return parts if isinstance(results, tuple) else parts[0]


def copying(function: Callable[..., Any]) -> Callable[..., Any]:
    """Gives `out` to a function that makes its own results."""
    return lambda *arrays, out=None: delivered(function(*arrays), out)


def room_for(shapes: Sequence[tuple[int, ...]], out: Out, *inputs: Array) -> list[Array]:
    """Arrays for C to fill. They are those of `out` where it can write straight into them."""

    def fits(own: Any, shape: tuple[int, ...]) -> bool:
        is_plain = own is not None and own.shape == shape and own.dtype == float and own.flags.carray
        return is_plain and not any(np.may_share_memory(own, x) for x in inputs)

    given: Sequence[Any] = [None] * len(shapes) if out is None else _each(out)
    return [own if fits(own, shape) else np.empty(shape) for own, shape in zip(given, shapes, strict=True)]


def _each(out: Out) -> tuple[Any, ...]:
    return out if isinstance(out, tuple) else (out,)


def _require_plain_out(out: Out, count: int, arrays: Sequence[Any]) -> None:
    if len(_each(out)) != count:
        raise ValueError(f"out must be a tuple of {count} arrays" if count > 1 else "out must be one array")
    if wrong := [own for own in _each(out) if own is not None and type(own) not in (np.ndarray, np.memmap)]:
        raise TypeError(f"out must hold plain NumPy arrays, not {type(wrong[0])}")
    for x in (x for x in arrays if type(x) not in _PLAIN):
        is_labelled = _is_from("xarray", x, "DataArray", "Variable", "Dataset")
        if is_labelled or _is_from("pandas", x, "Series", "DataFrame"):
            raise TypeError(f"out cannot take the labels of a {type(x).__name__}; leave it out")


def apply(
    function: Callable[..., Any],
    *arrays: Any,
    unit: str | None = "bohr",
    inner: Sequence[int] = (),
    results: Sequence[Axes] = ((),),
    out: Out = None,
) -> Any:
    """function(*arrays), where a point takes the last `inner` axes of each array, and gives those in `results`."""
    inner = inner or [0] * len(arrays)
    mask = None
    if out is not None:
        _require_plain_out(out, len(results), arrays)
    if _PLAIN.issuperset(map(type, arrays)):
        numbers: Sequence[Any] = arrays
    elif any(_is_from("xarray", x, "DataArray", "Variable", "Dataset") for x in arrays):
        for x in arrays:
            for labelled in [x, *getattr(x, "data_vars", {}).values()]:
                _require_atomic_label(labelled, unit)
        return _with_labels(
            lambda *data: apply(function, *data, unit=unit, inner=inner, results=results), arrays, inner, results
        )
    else:
        numbers, mask = zip(*(_split(x, unit) for x in arrays), strict=True)
        if out is not None and any(own is not None for own in mask):
            raise TypeError("out cannot take the mask of an input; leave it out")
    try:
        result = function(*numbers) if out is None else function(*numbers, out=out)
    except ValueError as error:
        if "broadcast" not in str(error):
            raise
        shapes = ", ".join(str(np.shape(x)) for x in numbers)
        if out is not None:
            shapes += f" and out's {', '.join(str(np.shape(own)) for own in _each(out))}"
        raise ValueError(f"the shapes {shapes} cannot be broadcast together") from None
    if mask is None:
        return result
    points = [m.any(axis=tuple(range(-count, 0))) for m, count in zip(mask, inner, strict=True) if m is not None]
    if points:
        hidden = reduce(np.logical_or, points)
        masked = tuple(
            np.ma.array(part, mask=np.broadcast_to(hidden[(..., *[None] * len(axes))], np.shape(part)).copy())[()]
            for part, axes in zip(result if len(results) > 1 else [result], results, strict=True)
        )
        result = masked if len(results) > 1 else masked[0]
    tables = [x for x in arrays if _is_from("pandas", x, "Series", "DataFrame")]
    return _with_index(result, tables) if tables and not any(inner) else result
