"""The core factor from C, one walker a call, in periodic water with random parameters and the default cutoffs."""

import ctypes
from collections.abc import Callable
from itertools import product

import numpy as np
from timing import Call, best_times
from yardsticks import Array

import fockext

SPACING = 200 ** (1 / 3)  # bohr between molecules
CELLS = {8: (2, 2, 2), 80: (4, 4, 5), 800: (8, 10, 10)}
JOBS = "vgl", "electron_vgl", "parameter_vgl"
OPERATIONS = 710  # the arithmetic instructions for a triple with both gradients, in GCC 12's AVX2 kernel


def water(molecules: int, walkers: int) -> tuple[fockext.CoreJastrow, Array]:
    rng, sites = np.random.default_rng(0), SPACING * np.array(list(product(*map(range, CELLS[molecules]))))
    nuclei = (sites[:, None] + [[0, 0, 0], [0, 1.43, 1.11], [0, -1.43, 1.11]]).reshape(-1, 3)
    lattice, spins = SPACING * np.diag(CELLS[molecules]), (5 * molecules,) * 2
    core = fockext.CoreJastrow([8, 1, 1] * molecules, nuclei, spins, None, lattice, rng.normal(size=74))
    spreads = np.array([0.12, 0.8, 0.8, 0.8, 0.8])[:, None]
    return core, (sites[:, None] + spreads * rng.normal(size=(walkers, 2, molecules, 5, 3))).reshape(walkers, -1, 3)


def triples(core: fockext.CoreJastrow, x: Array) -> float:
    """For one walker."""
    assert core.lattice is not None
    offsets, sizes = x[:, :, None] - core.nuclei, core.lattice.diagonal()
    inside = np.linalg.norm(offsets - sizes * np.round(offsets / sizes), axis=-1) < core.cutoff
    return float(inside.reshape(len(x), 2, -1, len(core.nuclei)).sum(axis=2).prod(axis=1).sum() / len(x))


def _call(function: Callable[..., object], job: str, core: fockext.CoreJastrow, x: Array) -> Call:
    rows = len(core.parameters) if job == "parameter_vgl" else 1
    arrays = x, np.empty(rows), np.empty(rows * x[0].size), np.empty(rows * x.shape[1])
    counts = [ctypes.c_long(count) for count in (JOBS.index(job), *x.shape[:2])]
    return lambda: function(core._state.ctypes, *counts, *(array.ctypes for array in arrays))


def print_times(function: Callable[..., object], yardsticks: dict[str, Call], points: int) -> None:
    """The yardsticks are "baseline" and perhaps "peak", over that many points."""
    systems = {molecules: water(molecules, max(2, 320 // molecules)) for molecules in CELLS}
    cases = [("vgl", 8), ("vgl", 80), ("vgl", 800), ("electron_vgl", 8), ("electron_vgl", 80), ("parameter_vgl", 8)]
    calls = {f"{job} {size}": _call(function, job, *systems[size]) for job, size in cases}
    times = best_times(yardsticks | calls, 15)
    point, each = times["baseline"] / points, {}
    for job, size in cases:
        x = systems[size][1]
        each[job, size] = seconds = times[f"{job} {size}"] / len(x) / (x.shape[1] if job == "electron_vgl" else 1)
        print(
            f"core factor, {job}, {size} waters: {seconds * 1e6:.1f} us, {seconds / point:.0f} points of the baseline"
        )
    print(
        f"core factor, vgl: 80 over 8 waters {each['vgl', 80] / each['vgl', 8]:.1f}, "
        f"800 over 80 {each['vgl', 800] / each['vgl', 80]:.1f}; "
        f"parameter_vgl over vgl {each['parameter_vgl', 8] / each['vgl', 8]:.1f}"
    )
    triple = each["vgl", 8] / triples(*systems[8])
    peak = (
        f", {triple / (times['peak'] / points / 96 * OPERATIONS):.1f} times its arithmetic at the peak rate"
        if "peak" in times
        else ""
    )
    print(f"core factor, one triple with its search: {triple * 1e9:.1f} ns{peak}")
