"""What a PyQMC run gains from the frozen core factor, in efficiency = 1/(error^2 x seconds). Use one thread.

vmc:  the efficiency of each side at every step size, and so at its own best one.
dmc:  the energy and the efficiency of each side at several time steps.

Both sides have repaired orbitals, and their two-body factors are optimised with the same effort. The time of a step is
measured apart, with the two sides taking turns.
"""

import argparse
from functools import partial
from typing import Any

import numpy as np
import pyqmc.api as pyq
import systems
from timing import best_times
from variance import with_error

from fockext.pyqmc import generate_wf, minimise_variance

SIDES: dict[str, Any] = {"host": {"core": False}, "core": {"parameters": "fitted"}}
VMC_STEPS = 0.025, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2
DMC_STEPS = {  # the first is for the efficiency, and the others show the time-step error in a third of the runs
    "Li": (0.05, 0.2, 0.1, 0.025),
    "Be": (0.025, 0.2, 0.1, 0.05),
    "Ne": (0.01, 0.08),
    "LiH": (0.05,),
    "H2O": (0.02,),
    "BH": (0.025,),  # outside the fit
}
STEPS_IN_BLOCK = 5  # of DMC, between branchings


class EachWalker:
    """An accumulator that keeps the walkers' energies apart."""

    def __init__(self, mol: Any) -> None:
        self.energy = pyq.EnergyAccumulator(mol)

    def avg(self, configs: Any, wave: Any) -> dict[str, Any]:
        return {"total": self.energy(configs, wave)["total"].real.copy()}


def optimised_sides(system: str, options: argparse.Namespace) -> tuple[Any, dict[str, tuple[Any, Any]]]:
    """The molecule, and for each side its wave function and its walkers."""
    (mol, mean_field), sides = systems.mean_field(system, "cc-pvtz"), {}
    for name, keywords in SIDES.items():
        wave, to_opt = generate_wf(mol, mean_field, **keywords)
        to_opt.pop("wf3coeff", None)
        walkers = pyq.initial_guess(mol, options.walkers)
        minimise_variance(mol, wave, walkers, to_opt, iterations=3, samples=options.samples, verbose=False)
        sides[name] = wave, walkers
    return mol, sides


def seconds_a_step(run: Any, sides: dict[str, tuple[Any, Any]], steps: int) -> dict[str, float]:
    times = best_times({name: partial(run, wave, walkers.copy()) for name, (wave, walkers) in sides.items()})
    return {name: seconds / steps for name, seconds in times.items()}


def vmc(system: str, options: argparse.Namespace) -> None:
    """Each walker is an independent run, so their scatter gives the error, and the efficiency to sqrt(2/walkers)."""
    mol, sides = optimised_sides(system, options)
    run = partial(pyq.vmc, nblocks=1, accumulators={"": EachWalker(mol)})
    seconds, best = seconds_a_step(partial(run, tstep=0.2, nsteps_per_block=10), sides, 10), {}
    for name, (wave, walkers) in sides.items():
        found = {}
        for tstep in VMC_STEPS:
            means = run(wave, walkers, tstep=tstep, nsteps_per_block=options.steps)[0]["total"][0]
            found[tstep] = len(means) / means.var(ddof=1) / (seconds[name] * options.steps)
            if found[tstep] < max(found.values()) / 2:
                break
        best[name] = max(found.values())
        print(f"{system} VMC {name}: " + ", ".join(f"{tstep}: {x:.3g}" for tstep, x in found.items()))
    ratio = best["core"] / best["host"]
    print(f"{system} VMC gain {with_error(ratio, ratio * 2 / options.walkers**0.5)}", flush=True)


def dmc_runs(run: Any, wave: Any, walkers: Any, tstep: float, steps: int, runs: int) -> Any:
    """Energies with the axes (independent run, stretch). A stretch is a quarter of a run, after its warm-up."""
    blocks = steps // STEPS_IN_BLOCK
    rows = []
    for _ in range(runs):
        found = run(wave, walkers.copy(), tstep=tstep, nblocks=blocks + blocks // 4)[0]
        energies, weights = (found[key][-blocks:].real.reshape(4, -1) for key in ("energytotal", "weight"))
        rows.append(np.average(energies, weights=weights, axis=1))
    return np.array(rows)


def dmc(system: str, options: argparse.Namespace) -> None:
    """The error is from all the stretches. `check` is that from whole runs over it, and should be near 1."""
    mol, sides = optimised_sides(system, options)
    run = partial(pyq.rundmc, nsteps_per_block=STEPS_IN_BLOCK, accumulators={"energy": pyq.EnergyAccumulator(mol)})
    seconds = seconds_a_step(partial(run, tstep=0.02, nblocks=6, vmc_warmup=1), sides, 6 * STEPS_IN_BLOCK + 10)
    for tstep in DMC_STEPS[system]:
        efficiency, runs = {}, options.runs if tstep == DMC_STEPS[system][0] else max(options.runs // 3, 2)
        for name, (wave, walkers) in sides.items():
            energies = dmc_runs(run, wave, walkers, tstep, options.steps, runs)
            error = energies.std(ddof=1) / energies.size**0.5
            check = energies.mean(axis=1).std(ddof=1) / len(energies) ** 0.5 / error
            efficiency[name] = 1 / (error**2 * seconds[name] * options.steps * runs)
            row = f"energy {with_error(energies.mean(), error)}, check {check:.2f}, efficiency {efficiency[name]:.3g}"
            print(f"{system} DMC {tstep} {name}: {row}")
        ratio = efficiency["core"] / efficiency["host"]
        print(f"{system} DMC {tstep} gain {with_error(ratio, ratio * 2 / (energies.size - 1) ** 0.5)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("job", choices=["vmc", "dmc"])
    parser.add_argument("--systems", nargs="+", choices=DMC_STEPS, default=list(DMC_STEPS))
    parser.add_argument("--walkers", type=int, default=300)
    parser.add_argument("--samples", type=int, default=15000, help="in the last step of each fit")
    parser.add_argument("--steps", type=int, default=600, help="of each run; for DMC a multiple of 20")
    parser.add_argument("--runs", type=int, default=13, help="of DMC")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    np.random.seed(options.seed)  # noqa: NPY002 (PyQMC draws from the global generator)
    for system in options.systems:
        (vmc if options.job == "vmc" else dmc)(system, options)


if __name__ == "__main__":
    main()
