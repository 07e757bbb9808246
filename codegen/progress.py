"""Progress on standard error, one line at a time, so that stages running side by side do not garble it."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")

_START = time.monotonic()
_BAR_WIDTH = 10


def report(message: str) -> None:
    print(f"[{time.monotonic() - _START:5.0f} s] {message}", file=sys.stderr, flush=True)


def track(label: str, items: Iterable[Item], total: int) -> Iterator[Item]:
    report(f"[{'.' * _BAR_WIDTH}] {label}")
    shown = 0
    for done, item in enumerate(items, 1):
        yield item
        if (filled := _BAR_WIDTH * done // total) > shown:
            shown = filled
            report(f"[{'#' * filled:.<{_BAR_WIDTH}}] {label}: {done} of {total}")
