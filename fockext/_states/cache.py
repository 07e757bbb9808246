"""What is known of each state in this process. Each part is worked out once, when it is first needed.

A state is kept while an `Atom` refers to it, and so are the last few that were asked for.
"""

import os
import sys
import threading
import time
import weakref
from collections import deque
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from fockext import _core
from fockext._states import solve, table
from fockext._states.expectations import Estimate, expectations
from fockext._states.file import StateFile
from fockext._states.integrals import Integrals
from fockext._states.matching import FreeSeries, Series
from fockext._states.means import Means
from fockext._states.problem import Problem
from fockext._states.radial import Field
from fockext._states.sampling import Sampler
from fockext._states.threads import one_thread

_RECENT = 4
_QUIET_SECONDS, _QUIET_N = 2, 7

_Part = TypeVar("_Part")


def reporter(job: str, at_once: bool = False) -> solve.Report:
    """It prints on standard error, once the job has turned out to be long."""
    started = time.monotonic()

    def report(message: str) -> None:
        seconds = time.monotonic() - started
        if sys.stderr and (at_once or seconds > _QUIET_SECONDS):
            print(f"fockext [{seconds:3.0f} s] {job}: {message}", file=sys.stderr)

    return report


def _once(method: Callable[["Known"], _Part]) -> Callable[["Known"], _Part]:
    """Under the state's own lock. functools.cached_property would make all states wait for one."""

    @wraps(method)
    def remembered(self: "Known") -> _Part:
        if method.__name__ not in self.parts:
            with self.lock, one_thread():
                if method.__name__ not in self.parts:
                    self.parts[method.__name__] = method(self)
        return self.parts[method.__name__]

    return remembered


class Known:
    def __init__(self, problem: Problem, stored: StateFile | None = None) -> None:
        self.problem, self.lock = problem, threading.RLock()
        self.parts: dict[str, Any] = {} if stored is None else {"stored": stored}
        _REGISTRY.every.add(self)

    @_once
    def solution(self) -> solve.Solution:
        return solve.solve(self.problem, _core.MAX_ORDER, reporter(str(self.problem), self.problem.n > _QUIET_N))

    @_once
    def series(self) -> Series:
        solution = self.solution()
        return solution.series or FreeSeries(self.problem, solution.energy).matched(solution.field)

    def _tabulated(self, field: Field, series: Series) -> StateFile:
        solution = self.solution()
        cells = table.tabulate(field, series, solution.energy)
        return StateFile.of(self.problem, solution.constants, solution.uncertainty, cells)

    @_once
    def stored(self) -> StateFile:
        return self._tabulated(self.solution().field, self.series())

    @_once
    def integrals(self) -> Integrals:
        return Integrals(self.stored())

    @_once
    def means(self) -> Means:
        return Means(self.integrals())

    @_once
    def expectations(self) -> dict[str, Estimate]:
        """The same integrals on the grid before give their uncertainties."""
        solution = self.solution()
        coarse = self._tabulated(solution.coarse, FreeSeries(self.problem, solution.energy).matched(solution.coarse))
        return expectations(self.integrals(), Integrals(coarse))

    @_once
    def sampler(self) -> Sampler:
        return Sampler(self.integrals())


class _Registry:
    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.every: weakref.WeakSet[Known] = weakref.WeakSet()
        self.by_problem: weakref.WeakValueDictionary[Problem, Known] = weakref.WeakValueDictionary()
        self.recent: deque[Known] = deque(maxlen=_RECENT)

    def after_fork(self) -> None:
        """The threads that held locks do not exist in the child, which does their work again if it needs it."""
        self.lock = threading.RLock()
        for state in self.every:
            state.lock = threading.RLock()


_REGISTRY = _Registry()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_REGISTRY.after_fork)


def known(problem: Problem) -> Known:
    with _REGISTRY.lock:
        state = _REGISTRY.by_problem.get(problem) or _REGISTRY.by_problem.setdefault(problem, Known(problem))
        if state in _REGISTRY.recent:
            _REGISTRY.recent.remove(state)
        _REGISTRY.recent.append(state)
        return state
