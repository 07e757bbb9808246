"""What fockext is timed against: the closed form of psi_20 in scalar C, and in NumPy."""

import ctypes
import os
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.special import spence

import fockext
from fockext._core import INSTRUCTION_SETS

Array = NDArray[np.float64]
HERE = Path(__file__).parent


def load(library: Path, *arguments: object) -> ctypes.CDLL:
    command = [os.environ.get("CC", "cc"), "-shared", "-fPIC", *map(str, arguments), "-o", str(library), "-lm"]
    subprocess.run(command, check=True)
    return ctypes.CDLL(str(library))


def compile_baseline(folder: Path) -> ctypes.CDLL:
    return load(folder / "baseline.so", "-O3", HERE / "baseline_psi20.c")


def compile_peak(folder: Path) -> ctypes.CDLL:
    return load(folder / "peak.so", "-O2", "-ffp-contract=fast", HERE / "peak.c")


def compile_calls_from_c(folder: Path) -> ctypes.CDLL:
    """The exported library, built as its header says, on the path that Python is using."""
    library = Path(fockext.get_include())
    flags = "-O2", f"-DFOCKEXT_ISA_LIMIT={INSTRUCTION_SETS.index(fockext.instruction_set())}", "-I", library
    sources = HERE / "scalar_calls.c", *library.glob("*.c")
    # -Bsymbolic binds its own calls directly, as linking into a program would.
    return load(folder / "calls.so", *flags, "-Wl,-Bsymbolic", *sources)


def over_arrays(function: Callable[..., object], *arrays: Array) -> Callable[[], object]:
    out = np.zeros(len(arrays[0]))
    return lambda: function(ctypes.c_long(len(out)), *(ctypes.c_void_p(a.ctypes.data) for a in (*arrays, out)))


def numpy_psi20(alpha: Array, theta: Array) -> Array:
    """The same formula as the C baseline."""
    x, y, c = np.cos(alpha), np.sin(alpha), np.cos(theta)
    xi, varsigma, beta = np.sqrt(1 - y * c), np.sqrt(1 + y), np.arcsin(y * c)
    gamma = xi * np.sqrt(2 - xi * xi)
    below, above = np.exp(1j * (alpha - beta)), np.exp(1j * (alpha + beta))
    dilogarithms = (spence(1 - below) + spence(1 + 1 / below) - spence(1 + 1 / above) - spence(1 - above)).imag
    logarithms = (
        np.pi * np.log((x + varsigma * xi) ** 2 / (varsigma**2 * (gamma + x)))
        + beta * np.log((gamma - x) / (gamma + x))
        + alpha * np.log((1 + c) / (1 - c))
    )
    rest = -2 * np.pi * y * c * np.log(varsigma + xi) + gamma * (2 * beta + np.pi) + np.pi * (y - 4 * varsigma * xi)
    return (x * (logarithms - dilogarithms) + rest) / (6 * np.pi)
