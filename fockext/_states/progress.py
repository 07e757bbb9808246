"""One progress bar for a long job, on a terminal or in a notebook. A job within a job reports to the outer one."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from fockext._states.threads import one_thread

_QUIET_SECONDS = 2


class _Job:
    def __init__(self, name: str) -> None:
        self.name = name
        self.started = time.time()
        self.steps = 0
        self.bar: Any = None

    def open_bar(self) -> None:
        from tqdm.auto import tqdm

        class Bar(tqdm):  # tqdm's own lock would fix the start method of multiprocessing, and outlive a fork
            monitor_interval = 0
            _lock = threading.RLock()

        layout = "{desc}: step {n} [{elapsed}{postfix}]"
        self.bar = Bar(desc=self.name, initial=self.steps, bar_format=layout, leave=False, disable=None)
        self.bar.start_t = self.started


_JOB: ContextVar[_Job | None] = ContextVar("job", default=None)


@contextmanager
def job(name: str) -> Iterator[None]:
    """It also keeps the BLAS to one thread."""
    if _JOB.get() is not None:
        yield
        return
    token = _JOB.set(own := _Job(name))
    try:
        with one_thread():
            yield
    finally:
        _JOB.reset(token)
        if own.bar is not None:
            own.bar.close()


def step(doing: str) -> None:
    current = _JOB.get()
    if current is None:
        return
    if current.bar is None and time.time() - current.started > _QUIET_SECONDS:
        current.open_bar()
    current.steps += 1
    if current.bar is not None:
        current.bar.set_postfix_str(doing, refresh=False)
        current.bar.update()
