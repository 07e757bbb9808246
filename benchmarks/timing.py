"""Times that can be compared."""

import timeit
from collections.abc import Callable, Mapping

import numpy as np

Call = Callable[[], object]


def best_times(calls: Mapping[str, Call], rounds: int = 5, number: int = 1) -> dict[str, float]:
    """The calls take turns, so that a slow spell of the machine falls on them all alike."""
    times = [[timeit.timeit(call, number=number) / number for call in calls.values()] for _ in range(rounds)]
    return dict(zip(calls, np.min(times, axis=0).tolist(), strict=True))
