"""Teaches Numba the core factor, for one walker."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import register_jitable

from fockext.numba._functions import external
from fockext.numba._waves import CoreType, is_real_array, method

_POINTER, _COUNT = types.voidptr, types.int64
_WALKERS = _POINTER, _COUNT, _COUNT, _POINTER
_vgl = external("fockext_core_vgl", types.intc, *_WALKERS, *[_POINTER] * 3)
_electron_vgl = external("fockext_core_electron_vgl", types.intc, *_WALKERS, _COUNT, *[_POINTER] * 4)
_parameter_vgl = external("fockext_core_parameter_vgl", types.intc, *_WALKERS, *[_POINTER] * 3)
_parameter_count = external("fockext_core_parameter_count", _COUNT, _POINTER)


@register_jitable
def _contiguous(positions: Any) -> Any:
    if positions.shape[-1] != 3:
        raise ValueError("a position must have three coordinates")
    return np.ascontiguousarray(np.asarray(positions, np.float64))


@register_jitable
def _check(status: int) -> None:
    if status:
        raise ValueError("the number of electrons, or the electron, does not fit the core factor")


@method(lambda args: is_real_array(args[0], 2), of=CoreType)
def vgl(core: Any, positions: Any) -> Any:
    x = _contiguous(positions)
    value, gradient, laplacian = np.empty(1), np.empty(x.shape), np.empty(len(x))
    _check(_vgl(core._state.ctypes, 1, len(x), x.ctypes, value.ctypes, gradient.ctypes, laplacian.ctypes))
    return value[0], gradient, laplacian


@method(
    lambda args: is_real_array(args[0], 2) and isinstance(args[1], types.Integer) and is_real_array(args[2], 1),
    of=CoreType,
)
def electron_vgl(core: Any, positions: Any, e: int, new_position: Any) -> Any:
    x, new, out = _contiguous(positions), _contiguous(new_position), np.empty(5)
    _check(
        _electron_vgl(
            core._state.ctypes, 1, len(x), x.ctypes, e, new.ctypes, out.ctypes, out[1:].ctypes, out[4:].ctypes
        )
    )
    return out[0], out[1:4], out[4]


@method(lambda args: is_real_array(args[0], 2), of=CoreType)
def parameter_vgl(core: Any, positions: Any) -> Any:
    x, count = _contiguous(positions), _parameter_count(core._state.ctypes)
    value, gradient, laplacian = np.empty(count), np.empty((count, len(x), 3)), np.empty((count, len(x)))
    _check(_parameter_vgl(core._state.ctypes, 1, len(x), x.ctypes, value.ctypes, gradient.ctypes, laplacian.ctypes))
    return value, gradient, laplacian
