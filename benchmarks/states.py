"""Solving and evaluating the states of helium, in units of B, the C baseline's time for a million points."""

import subprocess
import sys
from functools import partial

import numpy as np
from timing import Call, best_times
from yardsticks import Array

import fockext

SOLVE = """
import sys, time, fockext
start = time.perf_counter()
state = fockext.atom("He", int(sys.argv[1]), sys.argv[2])
solved = time.perf_counter()
state.psi(1, 1, 1)
status = open("/proc/self/status") if sys.platform == "linux" else []
peak = next((line.split()[1] for line in status if "VmHWM" in line), 0)
print(solved - start, time.perf_counter() - start, int(peak) >> 10)
"""


def label(n: int, spin: str) -> str:
    return f"He {n}{'³' if spin == 'triplet' else '¹'}S"


def spread_like(state: fockext.Atom, points: int) -> list[Array]:
    """Each electron's radius is drawn from the density, so that the points fall all over the table."""
    rng, r = np.random.default_rng(0), np.linspace(0, 60, 6000)
    inside = np.cumsum(r * r * state.density(r))
    r1, r2 = np.interp((rng.random((2, points)) + np.c_[[0, 1]]) / 2, inside / inside[-1], r)
    return [r1, r2, np.sqrt(r1 * r1 + r2 * r2 + 2 * r1 * r2 * rng.uniform(-1, 1, points))]


def print_times(baseline: Call, baseline_points: int, points: int) -> None:
    for n, spin in [(2, "singlet"), (2, "triplet"), (5, "singlet"), (10, "singlet")][: 4 if points >= 10**5 else 2]:
        B = best_times({"": baseline})[""] * 1e6 / baseline_points
        printed = subprocess.check_output([sys.executable, "-c", SOLVE, str(n), spin])  # a state is solved only once
        constants, whole, memory = map(float, printed.split())
        print(
            f"{label(n, spin)}: the constants in {constants:.1f} s, {constants / B:.1f} B; "
            f"through the first psi {whole:.1f} s, {whole / B:.1f} B; {memory:.0f} MB",
            flush=True,
        )
    for n, spin in (2, "triplet"), (3, "singlet"):
        state = fockext.atom("He", n, spin)
        sides = spread_like(state, points)
        calls = {name: partial(getattr(state, name), *sides) for name in ("psi", "local_energy")}
        times = best_times({"baseline": baseline} | calls)
        each = (f"{name} {times[name] / points / (times['baseline'] / baseline_points):.2f} B" for name in calls)
        print(f"{label(n, spin)}, a million points: {', '.join(each)}")
