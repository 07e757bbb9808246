"""What the core factor does to real calculations in PyQMC, with cc-pVTZ orbitals. Use one thread.

table: the energy, variance and efficiency of five trial functions, each optimised with the same effort.
cost:  the time that the core factor adds to a sweep.
dmc:   the error bar of diffusion Monte Carlo at equal cost.

plot_variance.py draws the table.
"""

import argparse
import contextlib
import io
import time
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pyqmc.api as pyq
from pyqmc.wftools import generate_jastrow, generate_jastrow3
from pyscf import gto, scf
from timing import best_times

from fockext.pyqmc import generate_wf, minimise_variance
from fockext.pyqmc._walk import walk

WATER = "O 0 0 0; H 0 1.43 1.11; H 0 -1.43 1.11"
SYSTEMS = {
    "He": "He",
    "Li": "Li",
    "Be": "Be",
    "LiH": "Li 0 0 0; H 0 0 3.015",
    "Ne": "Ne",
    "H2O": WATER,
    "dimer": f"{WATER}; O 0 4.35 3.37; H 1.43 5.3 2.8; H -1.43 5.3 2.8",
}
THREE_BODY: dict[str, Any] = {"jastrow": [generate_jastrow, generate_jastrow3], "jastrow_kws": [{}, {}]}
TRIALS = {
    "PyQMC's own": pyq.generate_wf,
    "core=False": partial(generate_wf, core=False),
    "core=True": generate_wf,
    "three-body": partial(generate_wf, core=False, **THREE_BODY),
    "three-body, core": partial(generate_wf, **THREE_BODY),
}


def trial_functions(system: str, names: list[str]) -> tuple[Any, dict[str, Any]]:
    mol = gto.M(atom=SYSTEMS[system], basis="cc-pvtz", unit="bohr", spin=None, verbose=0)
    mean_field = scf.RHF(mol).run()
    with contextlib.redirect_stdout(io.StringIO()):  # PyQMC's three-body factor prints
        return mol, {name: TRIALS[name](mol, mean_field)[0] for name in names}


def optimised_walkers(mol: Any, wave: Any, options: argparse.Namespace) -> Any:
    np.random.seed(options.seed)  # noqa: NPY002 (PyQMC draws from the global generator)
    configs = pyq.initial_guess(mol, options.walkers)
    minimise_variance(mol, wave, configs, iterations=3, samples=options.samples, verbose=False)
    return configs


def sweep_times(mol: Any, waves: dict[str, Any], configs: Any, rounds: int) -> dict[str, float]:
    """Of PyQMC's own VMC with the energy, in seconds a walker."""
    run = partial(
        pyq.vmc, tstep=0.05, nblocks=1, nsteps_per_block=2, accumulators={"energy": pyq.EnergyAccumulator(mol)}
    )
    times = best_times({name: partial(run, wave, configs.copy()) for name, wave in waves.items()}, rounds)
    return {name: seconds / 2 / len(configs.configs) for name, seconds in times.items()}


def mean_and_error(independent: Any) -> str:
    error = np.std(independent, ddof=1) / np.sqrt(len(independent))
    digits = max(0, 1 - int(np.floor(np.log10(error))))
    return f"{np.mean(independent):.{digits}f} +- {error:.{digits}f}"


def table(system: str, options: argparse.Namespace) -> None:
    """The errors come from the scatter among walkers, which are independent."""
    mol, waves = trial_functions(system, list(TRIALS))
    accumulator, energies = pyq.EnergyAccumulator(mol), {}
    for name, wave in waves.items():
        configs = optimised_walkers(mol, wave, options)
        steps = islice(walk(mol, wave, configs), 5, 5 + options.measure // options.walkers)
        energies[name] = np.array([accumulator(walkers, wave)["total"] for walkers in steps])
    for name, seconds in sweep_times(mol, waves, configs, 2).items():
        squares = (energies[name] - energies[name].mean()) ** 2
        print(
            f"{system:4} {name:17} energy {mean_and_error(energies[name].mean(axis=0)):23}",
            f"variance {mean_and_error(squares.mean(axis=0)):21}",
            f"{seconds * 1e6:5.0f} us a step, efficiency {1 / (squares.mean() * seconds):.3g} /(hartree^2 s)",
            flush=True,
        )


def cost(system: str, options: argparse.Namespace) -> None:
    mol, waves = trial_functions(system, ["core=False", "core=True"])
    configs = next(islice(walk(mol, waves["core=False"], pyq.initial_guess(mol, options.walkers)), 10, None))
    without, with_core = sweep_times(mol, waves, configs, 7).values()
    print(f"{system:5} {without * 1e6:5.0f} us a step, and {with_core / without - 1:.1%} more with the core factor")


def dmc(system: str, options: argparse.Namespace) -> None:
    """The run is cut in 21, of which the first is dropped and the rest count as independent."""
    mol, waves = trial_functions(system, ["PyQMC's own", "core=False", "core=True"])
    run = partial(pyq.rundmc, tstep=0.02, nsteps_per_block=5, accumulators={"energy": pyq.EnergyAccumulator(mol)})
    for name, wave in waves.items():
        configs, start = optimised_walkers(mol, wave, options), time.process_time()
        history = run(wave, configs, nblocks=options.blocks, vmc_warmup=1)[0]["energytotal"]
        seconds, groups = (
            time.process_time() - start,
            history[len(history) // 21 :][: len(history) // 21 * 20].reshape(20, -1).mean(axis=1),
        )
        at_equal_cost = groups.std(ddof=1) / np.sqrt(len(groups)) * np.sqrt(seconds / 100)
        print(
            f"{system:4} {name:12} energy {mean_and_error(groups)} in {seconds:.0f} s; {at_equal_cost:.1e} in 100 s",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    jobs = {"table": (table, "He Li Be LiH Ne H2O"), "cost": (cost, "Be Ne H2O dimer"), "dmc": (dmc, "Li")}
    parser.add_argument("job", choices=jobs, nargs="?", default="table")
    parser.add_argument("--systems", nargs="+", choices=SYSTEMS)
    parser.add_argument("--walkers", type=int, default=500)
    parser.add_argument("--samples", type=int, default=20000, help="in the last step of each fit")
    parser.add_argument("--measure", type=int, default=40000, help="fresh samples for each energy")
    parser.add_argument("--blocks", type=int, default=630, help="of DMC, each of five steps; at least 21")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    job, systems = jobs[options.job]
    for system in options.systems or systems.split():
        job(system, options)


if __name__ == "__main__":
    main()
