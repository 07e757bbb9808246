"""What a PyQMC run gains from the frozen core factor, in efficiency = 1/(error^2 x seconds). Use one thread.

vmc:  finds each side's best step size by short runs, and then measures it there on a fresh, long one.
dmc:  the energy and the efficiency of each side at each time step.

Both sides have repaired orbitals, and their two-body factors are optimised with the same effort. They run by turns, so
that a slow spell of the machine falls on both alike.

Every measurement is made of independent runs, each cut into four stretches. `check` is the error of the energy from the
scatter of whole runs, over that from the scatter of stretches. It is near 1 if a stretch outlasts the correlations.
"""

import argparse
import time
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyqmc.api as pyq
import systems
from variance import with_error
from yardsticks import Array

from fockext.pyqmc import generate_wf, minimise_variance

SIDES: dict[str, Any] = {"host": {"core": False}, "core": {"parameters": "fitted"}}
VMC_STEPS = 0.025, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2
STRETCHES = 4
STEPS_IN_BLOCK = 5  # of DMC, between branchings
FIT_WALKERS = 300


class DmcPlan(NamedTuple):
    walkers: int
    stretch: float  # in imaginary time
    tsteps: tuple[float, ...]  # from the shortest


DMC_PLANS = {
    "Li": DmcPlan(300, 4.0, (0.025, 0.05, 0.1, 0.2)),
    "Be": DmcPlan(300, 4.0, (0.025, 0.05, 0.1)),
    "LiH": DmcPlan(100, 4.0, (0.05,)),
    "BH": DmcPlan(100, 2.5, (0.025,)),  # outside the fit
    "H2O": DmcPlan(100, 1.6, (0.02,)),
    "Ne": DmcPlan(100, 0.8, (0.01, 0.02, 0.04, 0.08)),
}


class Estimate(NamedTuple):
    value: float
    error: float

    def __str__(self) -> str:
        return with_error(*self)

    def over(self, other: "Estimate") -> "Estimate":
        ratio = self.value / other.value
        return Estimate(ratio, ratio * np.hypot(self.error / self.value, other.error / other.value))


def mean_of(samples: Array) -> Estimate:
    """They must be independent."""
    return Estimate(samples.mean(), samples.std(ddof=1) / np.sqrt(samples.size))


def efficiency_of(energies: Array, seconds: float) -> Estimate:
    """Its error is from the scatter of the squares, since a walker that sticks makes the tails heavier than normal."""
    squares = mean_of((energies - energies.mean()) ** 2)
    efficiency = (energies.size - 1) / (squares.value * seconds)
    return Estimate(efficiency, efficiency * squares.error / squares.value)


def check_of(energies: Array) -> float:
    """The axes are (independent run, stretch)."""
    return mean_of(energies.mean(axis=1)).error / mean_of(energies).error


@dataclass
class Side:
    """An optimised wave function with its walkers. It is also PyQMC's accumulator, and keeps the walkers apart."""

    energy: Any
    wave: Any
    walkers: Any

    def avg(self, walkers: Any, wave: Any) -> dict[str, Array]:
        return {"total": self.energy(walkers, wave)["total"].real.copy()}

    def vmc(self, tstep: float, steps: int) -> tuple[Array, float]:
        """Each walker's mean energy, and the seconds."""
        start = time.process_time()
        blocks, _ = pyq.vmc(
            self.wave, self.walkers, tstep=tstep, nblocks=1, nsteps_per_block=steps, accumulators={"": self}
        )
        return blocks["total"][0], time.process_time() - start

    def dmc(self, tstep: float, stretch: float) -> tuple[Array, float]:
        """The energy in each stretch of one run, and their seconds. One more stretch before them is left out."""
        pyq.vmc(self.wave, self.walkers, nblocks=2)  # to forget the last run
        start = time.process_time()
        blocks, _, _ = pyq.rundmc(
            self.wave,
            self.walkers,
            tstep=tstep,
            nblocks=(1 + STRETCHES) * max(round(stretch / tstep / STEPS_IN_BLOCK), 1),
            nsteps_per_block=STEPS_IN_BLOCK,
            accumulators={"energy": self.energy},
            vmc_warmup=1,
        )
        seconds = (time.process_time() - start) * STRETCHES / (1 + STRETCHES)
        energies, weights = (blocks[key].real.reshape(1 + STRETCHES, -1)[1:] for key in ("energytotal", "weight"))
        return np.average(energies, weights=weights, axis=1), seconds


def optimised_sides(system: str, walker_count: int, samples: int) -> dict[str, Side]:
    (mol, mean_field), sides = systems.mean_field(system, "cc-pvtz"), {}
    for name, keywords in SIDES.items():
        wave, to_opt = generate_wf(mol, mean_field, **keywords)
        to_opt.pop("wf3coeff", None)
        walkers = pyq.initial_guess(mol, max(walker_count, FIT_WALKERS))
        minimise_variance(mol, wave, walkers, to_opt, iterations=3, samples=samples, verbose=False)
        walkers.resample(np.arange(walker_count))
        sides[name] = Side(pyq.EnergyAccumulator(mol), wave, walkers)
    return sides


def scan_vmc_steps(side: Side, steps: int) -> dict[float, float]:
    """The efficiency at each step size, until it has fallen to half of its peak."""
    found = {}
    for tstep in VMC_STEPS:
        found[tstep] = efficiency_of(*side.vmc(tstep, steps)).value
        if found[tstep] < max(found.values()) / 2:
            break
    return found


def vmc(system: str, options: argparse.Namespace) -> None:
    """Each walker is an independent run. The peak of a noisy scan is too high, so it only chooses the step."""
    sides, best_step = optimised_sides(system, options.walkers or FIT_WALKERS, options.samples), {}
    for name, side in sides.items():
        scan = scan_vmc_steps(side, options.steps)
        best_step[name] = max(scan, key=scan.__getitem__)
        print(f"{system} VMC {name} scan: " + ", ".join(f"{tstep}: {x:.3g}" for tstep, x in scan.items()))
    turns = [{name: side.vmc(best_step[name], options.steps) for name, side in sides.items()} for _ in range(STRETCHES)]
    efficiency = {}
    for name in sides:
        stretches, seconds = zip(*(turn[name] for turn in turns), strict=True)
        energies = np.column_stack(stretches)
        runs = energies.mean(axis=1)
        efficiency[name] = efficiency_of(runs, sum(seconds))
        row = f"energy {mean_of(runs)}, check {check_of(energies):.2f}, efficiency {efficiency[name]}"
        print(f"{system} VMC {name} at {best_step[name]}: {row}")
    print(f"{system} VMC gain {efficiency['core'].over(efficiency['host'])}", flush=True)


def longest_sound_step(energies: dict[float, Estimate], limit: Estimate) -> float:
    """The last time step before the energy first leaves the limit by three errors."""
    sound, *longer = energies
    for tstep in longer:
        if abs(energies[tstep].value - limit.value) > 3 * np.hypot(energies[tstep].error, limit.error):
            break
        sound = tstep
    return sound


def dmc(system: str, options: argparse.Namespace) -> None:
    """Branching ties the walkers together, so there are few independent runs, and the errors are from the stretches."""
    plan = DMC_PLANS[system]
    sides = optimised_sides(system, options.walkers or plan.walkers, options.samples)
    energy: dict[str, dict[float, Estimate]] = {name: {} for name in sides}
    efficiency: dict[str, dict[float, Estimate]] = {name: {} for name in sides}
    for tstep in plan.tsteps:
        stretch = options.stretch or plan.stretch
        turns = [{name: side.dmc(tstep, stretch) for name, side in sides.items()} for _ in range(options.runs)]
        for name in sides:
            runs, seconds = zip(*(turn[name] for turn in turns), strict=True)
            energies = np.array(runs)
            energy[name][tstep], efficiency[name][tstep] = mean_of(energies), efficiency_of(energies, sum(seconds))
            row = f"energy {energy[name][tstep]}, check {check_of(energies):.2f}, efficiency {efficiency[name][tstep]}"
            print(f"{system} DMC {name} at {tstep}: {row}")
        print(f"{system} DMC gain at {tstep}: {efficiency['core'][tstep].over(efficiency['host'][tstep])}", flush=True)
    if len(plan.tsteps) > 1:
        # The two sides have the same nodes, and so the same limit.
        limit = min((energy[name][plan.tsteps[0]] for name in sides), key=lambda estimate: estimate.error)
        host, core = (longest_sound_step(energy[name], limit) for name in sides)
        gain = efficiency["core"][core].over(efficiency["host"][host])
        print(f"{system} DMC gain at each side's longest sound step, {host} and {core}: {gain}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("job", choices=["vmc", "dmc"])
    parser.add_argument("--systems", nargs="+", choices=DMC_PLANS, default=list(DMC_PLANS))
    parser.add_argument("--walkers", type=int, help="the default is 300, or 100 for DMC beyond Be")
    parser.add_argument("--samples", type=int, default=15000, help="in the last step of each fit")
    parser.add_argument("--steps", type=int, default=200, help="of a stretch of VMC")
    parser.add_argument("--stretch", type=float, help="of DMC, in imaginary time; the default suits each system")
    parser.add_argument("--runs", type=int, default=25, help="of DMC; 25 give an efficiency to about 15%%")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    for system in options.systems:
        np.random.seed(options.seed)  # noqa: NPY002 (PyQMC draws from the global generator)
        (vmc if options.job == "vmc" else dmc)(system, options)


if __name__ == "__main__":
    main()
