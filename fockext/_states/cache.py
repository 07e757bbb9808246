"""What is known of each bound state in this process. Each part is worked out once, when it is first needed."""

import sys
import threading
import time
from functools import partial
from typing import Any

from fockext import _core
from fockext._series.harmonics import free_indices
from fockext._states import solve as bound_state
from fockext._states import table as state_table
from fockext._states.integrals import Integrals
from fockext._waves.arrays import Array

_QUIET_SECONDS, _QUIET_N = 2, 7
_LOCK = threading.RLock()
_KNOWN: dict[tuple[Any, ...], Any] = {}

Key = tuple[float, int, bool]  # Z, n, and whether it is a triplet


def _once(function: Any) -> Any:
    def remembered(key: Key, *more: Any) -> Any:
        if (function, key) not in _KNOWN:
            with _LOCK:
                if (function, key) not in _KNOWN:
                    _KNOWN[function, key] = function(key, *more)
        return _KNOWN[function, key]

    return remembered


@_once
def solved(key: Key) -> bound_state.BoundState:
    (Z, n, triplet), started = key, time.monotonic()

    def report(message: str) -> None:
        if sys.stderr and (n > _QUIET_N or time.monotonic() - started > _QUIET_SECONDS):
            print(f"fockext.atom [{time.monotonic() - started:3.0f} s] Z = {Z}, n = {n}: {message}", file=sys.stderr)

    return bound_state.solve(Z, n, triplet, _core.MAX_ORDER, report)


@_once
def table(key: Key) -> Array:
    (Z, _, triplet), state = key, solved(key)
    a = [state.constants[index] for index in free_indices(_core.MAX_ORDER, triplet)]
    wave = _core.expansion_state(Z, state.constants["energy"], a, _core.MAX_ORDER, True, triplet)
    return state_table.tabulate(state, wave)


@_once
def integrals(key: Key, energy: float, compiled: Array) -> Integrals:
    Z = key[0]
    shells = state_table.shell_edges(Z, energy, bound_state.reach(Z, -energy - Z * Z / 2))
    return Integrals(partial(_core._psi, compiled), Z, shells)
