"""Keeps the BLAS to one thread for the solver's many small products.

Its threads wait for each other by spinning. When another process holds a core, small products then take ten times as
long, while on idle cores they gain little.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from fockext._package import progress

_LOCK = threading.Lock()
# Some libraries hold their setting for each thread, and some for the process. So the first thread to come notes the
# user's setting, and every thread that leaves puts that back.
_INSIDE: dict[int, tuple[Any, int]] = {}  # for each thread in a job: that setting, and the least of its counts


@cache
def _blas() -> Any:
    import scipy.linalg  # noqa: F401 (its own BLAS must be loaded to be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


def _in_child() -> None:
    for setting, _ in _INSIDE.values():
        setting.restore_original_limits()
    _INSIDE.clear()
    _LOCK.release()


if hasattr(os, "register_at_fork"):
    # A child must not inherit a half-imported SciPy, so a fork waits for the lock under which that is imported.
    os.register_at_fork(before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_in_child)


@contextmanager
def job(name: str) -> Iterator[None]:
    """A long piece of the solver's work: on one thread, and with a progress bar."""
    thread = threading.get_ident()
    if thread in _INSIDE:
        yield
        return
    with _LOCK:
        count = min((library["num_threads"] for library in _blas().info()), default=1)
        setting = _blas().limit(limits=1)
        users = _INSIDE[thread] = next(iter(_INSIDE.values()), (setting, count))
    try:
        with progress.job(name):
            yield
    finally:
        with _LOCK:
            _INSIDE.pop(thread, None)
            users[0].restore_original_limits()


@contextmanager
def users_threads() -> Iterator[None]:
    """Lifts the limit for a large factorisation, unless other solves are using the cores.

    It takes the least of the libraries' settings, since one that was loaded after the user set a limit has missed it.
    """
    if _INSIDE.keys() != {threading.get_ident()}:
        yield
        return
    with _blas().limit(limits=_INSIDE[threading.get_ident()][1]):
        yield
