"""The one place where an error becomes a warning or a NaN."""

import sys
import warnings
from traceback import walk_stack
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

_THREE_DIGITS = 1e-3


class AccuracyWarning(UserWarning):
    """A result misses its stated accuracy. It is then good to the error that the warning gives, or else it is NaN.

    >>> import warnings, fockext
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", fockext.AccuracyWarning)
    ...     print(fockext.atom("He").mean(lambda r1, r2, r12: 20.0**r1))  # it diverges
    nan
    """


class Estimate(NamedTuple):
    value: float
    uncertainty: float


def _rounded_up(error: float) -> str:
    unit = 10 ** np.floor(np.log10(error))
    return f"{np.ceil(error / unit) * unit:.0e}"


def warn(message: str) -> None:
    """It names the line that called into the package."""
    packages = [frame.f_globals.get("__name__", "").partition(".")[0] for frame, _ in walk_stack(sys._getframe())]
    outermost = max(level for level, package in enumerate(packages, 1) if package == "fockext")
    warnings.warn(message, AccuracyWarning, stacklevel=outermost + 1)


def judged(
    what: str, values: ArrayLike, errors: ArrayLike, allowed: ArrayLike, cause: str, nearby: ArrayLike = 0
) -> NDArray[np.float64]:
    """The values as users get them. One whose error is above that allowed comes with a warning, and is NaN unless it
    has three digits. Near a zero those are counted against the size `nearby`."""
    values, errors, allowed, nearby = np.broadcast_arrays(values, errors, allowed, nearby)
    sizes = np.maximum(abs(values), nearby)
    missed = ~(errors <= allowed)
    if not missed.any():
        return values.copy()
    lost = missed & ~(errors < _THREE_DIGITS * sizes)
    rough = missed & ~lost
    findings = []
    if rough.any():
        findings.append(f"good to only {_rounded_up((errors[rough] / sizes[rough]).max())} of its size")
    if lost.any():
        findings.append("NaN, since fewer than three digits are known")
    if values.size > 1:
        counts = [count for count in (rough.sum(), lost.sum()) if count]
        findings = [f"{text}, in {count} of {values.size} values" for text, count in zip(findings, counts, strict=True)]
    warn(f"{what} is {', and '.join(findings)}. {cause}")
    return np.where(lost, np.nan, values)
