"""What the cusp repair and the core factor do to real calculations in PyQMC. Use one thread.

table:    energies and variances of atoms and molecules.
unseen:   the gain from the fitted parameters, frozen, on molecules that their fit never saw.
solids:   two all-electron crystals.
energy:   what PyQMC's line_minimization adds after minimise_variance.
compare:  the core factor beside PyQMC's three-body factor.

Every function of a system is optimised with the same effort, and measured on fresh samples. The errors come from the
scatter among walkers, which are independent; they leave out the scatter between fits.
"""

import argparse
import contextlib
import io
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pyqmc.api as pyq
import systems
from pyqmc.wftools import generate_jastrow, generate_jastrow3
from timing import best_times

from fockext.pyqmc import generate_wf, minimise_variance
from fockext.pyqmc._walk import walk

THREE_BODY: dict[str, Any] = {"jastrow": [generate_jastrow, generate_jastrow3], "jastrow_kws": [{}, {}]}
TRIALS: dict[str, Any] = {
    "unrepaired": partial(pyq.generate_wf, jastrow_kws={"ion_cusp": []}),  # far better than its default
    "repaired": partial(generate_wf, core=False),
    "fitted, frozen": partial(generate_wf, parameters="fitted"),
    "core optimised": generate_wf,
    "three-body": partial(generate_wf, core=False, **THREE_BODY),
    "three-body, core": partial(generate_wf, **THREE_BODY),
}
JOBS = {
    "table": (list(systems.TABLE), ["repaired", "fitted, frozen", "core optimised"]),
    "unseen": (list(systems.UNSEEN), ["repaired", "fitted, frozen"]),
    "solids": (systems.SOLIDS, ["unrepaired", "repaired", "fitted, frozen", "core optimised"]),
    "energy": (["Be", "Ne"], ["core optimised"]),
    "compare": (["Be"], ["repaired", "core optimised", "three-body", "three-body, core"]),
}


def step_times(mol: Any, waves: dict[str, Any], configs: Any, rounds: int) -> dict[str, float]:
    """Of PyQMC's own VMC with the energy, in seconds a walker."""
    accumulators = {"energy": pyq.EnergyAccumulator(mol)}
    run = partial(pyq.vmc, tstep=0.05, nblocks=1, nsteps_per_block=2, accumulators=accumulators)
    times = best_times({name: partial(run, wave, configs.copy()) for name, wave in waves.items()}, rounds)
    return {name: seconds / 2 / len(configs.configs) for name, seconds in times.items()}


def print_repair_cost(walkers: int) -> None:
    for system in ("Ne", "H2O"):
        mol, mean_field = systems.mean_field(system)
        waves = {name: TRIALS[name](mol, mean_field)[0] for name in ("unrepaired", "repaired", "fitted, frozen")}
        configs = next(islice(walk(mol, waves["repaired"], pyq.initial_guess(mol, walkers)), 10, None))
        plain, repaired, with_core = step_times(mol, waves, configs, 7).values()
        print(
            f"PyQMC step, {system}: {plain * 1e6:.0f} us; the cusp repair adds {repaired / plain - 1:.1%}, "
            f"and the core factor {with_core / repaired - 1:.1%}"
        )


def with_error(mean: float, error: float) -> str:
    digits = max(0, 1 - int(np.floor(np.log10(error))))
    return f"{mean:.{digits}f} +- {error:.{digits}f}"


def measure(
    system: str, name: str, mol: Any, wave: Any, configs: Any, samples: int, control: Any
) -> tuple[float, float]:
    """Prints a row. Returns the variance and its error, which later rows take as their `control`."""
    accumulator, steps = pyq.EnergyAccumulator(mol), islice(walk(mol, wave, configs), samples // len(configs.configs))
    energies = np.array([accumulator(walkers, wave)["total"].real for walkers in steps])
    energy, variance = (
        (each.mean(), each.std(ddof=1) / np.sqrt(len(each)))
        for each in (energies.mean(axis=0), ((energies - energies.mean()) ** 2).mean(axis=0))
    )
    row = f"{system:13} {name:19} energy {with_error(*energy):22} variance {with_error(*variance):20}"
    if control:
        gain = control[0] / variance[0]
        row += f" gain {with_error(gain, gain * np.hypot(control[1] / control[0], variance[1] / variance[0]))}"
    if system in systems.TABLE:
        _, uncorrelated, exact = systems.TABLE[system]
        row += f" correlation {(energy[0] - uncorrelated) / (exact - uncorrelated):.0%}"
    print(row, flush=True)
    return variance


def run(system: str, options: argparse.Namespace) -> None:
    (mol, mean_field), control, waves = systems.mean_field(system, options.basis), None, {}
    for name in JOBS[options.job][1]:
        if name == "fitted, frozen" and max(mol.atom_charges()) == 1:  # hydrogen has no fitted term
            continue
        np.random.seed(options.seed)  # noqa: NPY002 (PyQMC draws from the global generator)
        with contextlib.redirect_stdout(io.StringIO()):  # PyQMC's three-body factor prints
            waves[name], to_opt = TRIALS[name](mol, mean_field)
        if name == "fitted, frozen":
            del to_opt["wf3coeff"]
        wave, configs = waves[name], pyq.initial_guess(mol, options.walkers)
        minimise_variance(mol, wave, configs, to_opt, iterations=3, samples=options.samples, verbose=False)
        variance = measure(system, name, mol, wave, configs, options.measure, control)
        control = variance if name == "repaired" else control
    if options.job == "energy":
        # Its defaults are for pseudopotentials. A core needs shorter steps, and fixed ones beat a search in this noise.
        gradient, steps = pyq.gradient_generator(mol, wave, to_opt), {"tstep": 0.05, "nblocks": 2}
        fixed = {"correlated_sampling": False, "steprange": 0.004}
        with contextlib.redirect_stdout(io.StringIO()):
            pyq.line_minimization(wave, configs, gradient, max_iterations=options.lines, vmcoptions=steps, **fixed)
        measure(system, "+ line_minimization", mol, wave, configs, options.measure, None)
    if options.job == "compare":
        times = step_times(mol, waves, configs, 3)
        print(", ".join(f"{name} {seconds * 1e6:.0f} us a step" for name, seconds in times.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("job", choices=JOBS, nargs="?", default="table")
    parser.add_argument("--systems", nargs="+", choices=[*systems.TABLE, *systems.UNSEEN, *systems.SOLIDS])
    parser.add_argument("--basis", help="of molecules; the default is pcseg-2 for `unseen`, and else cc-pVTZ")
    parser.add_argument("--walkers", type=int, default=500)
    parser.add_argument("--samples", type=int, default=10000, help="in the last step of each fit")
    parser.add_argument("--measure", type=int, default=30000, help="fresh samples for each energy")
    parser.add_argument("--lines", type=int, default=80, help="iterations of line_minimization")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    for system in options.systems or JOBS[options.job][0]:
        run(system, options)


if __name__ == "__main__":
    main()
