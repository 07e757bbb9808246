"""What is known of each state in this process. Each part is worked out once, when it is first needed.

A state is kept while an `Atom` refers to it, and so are the last few that were asked for.
"""

import os
import threading
import weakref
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import lru_cache
from typing import Any, TypeVar

from fockext import _core
from fockext._states import names, threads
from fockext._states.bound import constants
from fockext._states.bound.matching import FreeSeries, MatchedSeries
from fockext._states.sector import Problem
from fockext._states.tabulated import table
from fockext._states.tabulated.file import StateFile
from fockext._states.tabulated.integrals import Integrals

_RECENT = 4
_IN_USE: "weakref.WeakValueDictionary[Problem, Known]" = weakref.WeakValueDictionary()

_Part = TypeVar("_Part")


class Known:
    def __init__(self, problem: Problem, loaded: StateFile | None = None) -> None:
        self.problem, self.loaded = problem, loaded
        self._parts: dict[Any, Any] = {}
        self._locks: dict[int, threading.RLock] = {}

    def job(self) -> AbstractContextManager[None]:
        problem = self.problem
        return threads.job(f"{names.name_of(problem.Z, problem.mass)} {problem.symmetry.term(problem.n)}")

    def once(self, make: Callable[..., _Part], *arguments: Any) -> _Part:
        """make(*arguments), under the state's own lock. functools.cached_property would make all states wait."""
        if make not in self._parts:
            # A forked child takes a lock of its own, since the thread that held its parent's does not exist there.
            with self._locks.setdefault(os.getpid(), threading.RLock()), self.job():
                if make not in self._parts:
                    self._parts[make] = make(*arguments)
        return self._parts[make]

    def solution(self) -> constants.SolvedState:
        return self.once(constants.solve, self.problem, _core.MAX_ORDER)

    def _matched(self) -> MatchedSeries:
        field, energy = self.solution().state.fine
        return FreeSeries(self.problem, energy).matched(field)

    def series(self) -> MatchedSeries:
        return self.solution().series or self.once(Known._matched, self)

    def _tabulated(self) -> StateFile:
        solution = self.solution()
        cells = table.tabulate(solution.state.fine.field, self.series(), solution.state.fine.energy)
        return StateFile.of(self.problem, solution.constants, solution.uncertainty, cells)

    def stored(self) -> StateFile:
        return self.loaded or self.once(Known._tabulated, self)

    def integrals(self) -> Integrals:
        return self.once(Integrals, self.stored())


@lru_cache(_RECENT)
def known(problem: Problem) -> Known:
    return _IN_USE.setdefault(problem, Known(problem))
