"""Teaches Numba the scalar functions."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np
from llvmlite.binding import add_symbol
from numba import types
from numba.extending import get_cython_function_address, overload, register_jitable

from fockext._generated.signatures import INTEGER_ARGUMENTS, SIGNATURES


def external(c_name: str, result: Any, *arguments: Any) -> Any:
    """By name and not by address, so that Numba may cache the code that calls it."""
    add_symbol(c_name, get_cython_function_address("fockext._core", c_name))
    return types.ExternalFunction(c_name, result(*arguments))


def all_real(arguments: tuple[Any, ...]) -> bool:
    return all(isinstance(argument, types.Integer | types.Float) for argument in arguments)


@register_jitable
def as_index(value: float) -> int:
    """-1, which no function accepts, unless the value is a modest integer."""
    return int(value) if abs(value) < 1e9 and int(value) == value else -1


def _implementation(c_name: str, arguments: tuple[str, ...], results: tuple[str, ...]) -> Callable[..., Any]:
    kinds = [types.intc if name in INTEGER_ARGUMENTS else types.float64 for name in arguments]
    function = external(c_name, types.void if results else types.float64, *kinds, *[types.voidptr] * len(results))

    def with_three_results(*args: Any) -> Any:
        out = np.empty(3)
        function(*args, out[0:].ctypes, out[1:].ctypes, out[2:].ctypes)
        return out[0], out[1], out[2]

    by_index_count: list[Callable[..., Any]] = [
        lambda *args: function(*args),
        lambda *args: function(as_index(args[0]), *args[1:]),
        lambda *args: function(as_index(args[0]), as_index(args[1]), *args[2:]),
    ]
    return with_three_results if results else by_index_count[kinds.count(types.intc)]


def _register(name: str) -> None:
    module, c_name, arguments, results = SIGNATURES[name]
    implementation = _implementation(c_name, arguments, results)

    @overload(getattr(import_module(module), name), strict=False)
    def choose(*args: Any) -> Any:
        return implementation if len(args) == len(arguments) and all_real(args) else None


for _name in SIGNATURES:
    _register(_name)
