"""The core factor from C, in periodic water with random parameters and the default cutoffs."""

import ctypes
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from timing import Call, best_times
from yardsticks import Array

import fockext

SPACING = 200 ** (1 / 3)  # bohr between molecules
CELLS = {1: (1, 1, 1), 8: (2, 2, 2), 80: (4, 4, 5), 800: (8, 10, 10)}
WALKERS, MOVES, ROUNDS = 40, 25, 15
OPERATIONS = 710  # the arithmetic instructions for a triple with both gradients, in GCC 12's AVX2 kernel


def water(molecules: int, walkers: int) -> tuple[fockext.CoreJastrow, Array]:
    rng, sites = np.random.default_rng(0), SPACING * np.array(list(product(*map(range, CELLS[molecules]))))
    nuclei = (sites[:, None] + [[0, 0, 0], [0, 1.43, 1.11], [0, -1.43, 1.11]]).reshape(-1, 3)
    lattice, spins = SPACING * np.diag(CELLS[molecules]), (5 * molecules,) * 2
    core = fockext.CoreJastrow(
        [8, 1, 1] * molecules, nuclei, spins, None, lattice if molecules > 1 else None, rng.normal(size=74)
    )
    spreads = np.array([0.12, 0.8, 0.8, 0.8, 0.8])[:, None]
    return core, (sites[:, None] + spreads * rng.normal(size=(walkers, 2, molecules, 5, 3))).reshape(walkers, -1, 3)


def triples(core: fockext.CoreJastrow, x: Array) -> float:
    """For one walker."""
    assert core.lattice is not None
    offsets, sizes = x[:, :, None] - core.nuclei, core.lattice.diagonal()
    inside = np.linalg.norm(offsets - sizes * np.round(offsets / sizes), axis=-1) < core.cutoff
    return float(inside.reshape(len(x), 2, -1, len(core.nuclei)).sum(axis=2).prod(axis=1).sum() / len(x))


def _c_call(function: Any, core: fockext.CoreJastrow, counts: tuple[int, ...], *arrays: Any) -> Call:
    return partial(function, core._state.ctypes, *map(ctypes.c_long, counts), *(array.ctypes for array in arrays))


def whole_walkers(library: ctypes.CDLL, by_parameter: bool, core: fockext.CoreJastrow, x: Array) -> Call:
    rows = len(core.parameters) if by_parameter else 1
    results = np.empty(rows), np.empty(rows * x[0].size), np.empty(rows * x.shape[1])
    return _c_call(library.core_calls, core, (by_parameter, *x.shape[:2]), x, *results)


def fresh_moves(library: ctypes.CDLL, core: fockext.CoreJastrow, x: Array) -> Call:
    """Each call makes moves of its own, so that the branch predictor cannot learn them."""
    rng, calls = np.random.default_rng(1), []
    for moving in rng.integers(0, x.shape[1], (ROUNDS, MOVES)):
        moved = np.ascontiguousarray(x[:, moving].swapaxes(0, 1)) + 0.3 * rng.normal(size=(MOVES, len(x), 3))
        calls.append(_c_call(library.core_moves, core, (MOVES, *x.shape[:2]), x, moving, moved, np.empty(5 * len(x))))
    return lambda: calls.pop()()


def print_growth(library: ctypes.CDLL) -> None:
    """For oxygen nuclei 6 bohr apart, with their electrons in no order."""
    rng = np.random.default_rng(0)
    for shape, counts in (("a chain", [(1000, 1, 1), (10000, 1, 1)]), ("a block", [(10, 10, 10), (20, 20, 25)])):
        calls: dict[str, Call] = {}
        for n, count in enumerate(counts):
            sites, cell = (
                6.0 * np.array(list(product(*map(range, count)))),
                np.diag(np.maximum(6.0 * np.array(count), 40)),
            )
            calls[f"make {n}"] = make = partial(
                fockext.CoreJastrow, [8] * len(sites), sites, (4 * len(sites),) * 2, None, cell
            )
            x = rng.permutation(np.repeat(sites, 4, axis=0)) + 0.7 * rng.normal(size=(2, 4 * len(sites), 3))
            calls[f"vgl {n}"] = whole_walkers(library, False, make(), x.reshape(1, -1, 3))
        times = best_times(calls)
        growth = (f"{job} {times[f'{job} 1'] / times[f'{job} 0']:.1f}" for job in ("vgl", "make"))
        print(f"core factor, 10,000 nuclei over 1,000 in {shape}: {', '.join(growth)}")


def print_times(library: ctypes.CDLL, yardsticks: dict[str, Call], points: int) -> None:
    """The yardsticks are "baseline" and perhaps "peak", over that many points."""
    systems = {molecules: water(molecules, max(2, 320 // molecules)) for molecules in (8, 80, 800)}
    calls = {("vgl", size): (whole_walkers(library, False, *own), len(own[1])) for size, own in systems.items()}
    calls["parameter_vgl", 8] = whole_walkers(library, True, *systems[8]), len(systems[8][1])
    calls |= {("electron_vgl", size): (fresh_moves(library, *water(size, WALKERS)), MOVES * WALKERS) for size in CELLS}
    times = best_times(yardsticks | {str(key): call for key, (call, _) in calls.items()}, ROUNDS)
    point, each = times["baseline"] / points, {key: times[str(key)] / count for key, (_, count) in calls.items()}
    for (job, size), seconds in each.items():
        print(
            f"core factor, {job}, {size} waters: {seconds * 1e6:.2f} us, {seconds / point:.1f} points of the baseline"
        )
    print_growth(library)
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
