"""Keeps NumPy's BLAS to one thread during a solve.

Its threads wait for each other by spinning. When another process holds a core, the solver's many small products then
take ten times as long, while on idle cores they gain little.
"""

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

_OPENBLAS = [f"{prefix}openblas_{{}}_num_threads{suffix}" for prefix in ("scipy_", "") for suffix in ("64_", "")]


def _controls() -> tuple[Any, Any]:
    """The functions that get and set the number of threads. For a BLAS that we do not know, they do nothing."""
    core = sys.modules.get("numpy._core._multiarray_umath") or sys.modules.get("numpy.core._multiarray_umath")
    for names in [(name.format("get"), name.format("set")) for name in _OPENBLAS] + [
        ("MKL_Get_Max_Threads", "MKL_Set_Num_Threads")
    ]:
        with suppress(OSError, AttributeError):
            library = ctypes.CDLL(getattr(core, "__file__", None))  # its symbols include those of its BLAS
            return getattr(library, names[0]), getattr(library, names[1])
    return lambda: 1, lambda _: None


class _Limit:
    """The setting is the whole process's, so the last solve to end restores it."""

    def __init__(self) -> None:
        self.lock, self.users, self.before = threading.Lock(), 0, 1
        self.get, self.set = _controls()

    def after_fork(self) -> None:
        if self.users:
            self.set(self.before)
        self.lock, self.users = threading.Lock(), 0


_LIMIT = _Limit()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_LIMIT.after_fork)


@contextmanager
def one_thread() -> Iterator[None]:
    with _LIMIT.lock:
        if _LIMIT.users == 0:
            _LIMIT.before = _LIMIT.get()
            _LIMIT.set(1)
        _LIMIT.users += 1
    try:
        yield
    finally:
        with _LIMIT.lock:
            _LIMIT.users = max(_LIMIT.users - 1, 0)
            if _LIMIT.users == 0:
                _LIMIT.set(_LIMIT.before)
