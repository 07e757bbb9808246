"""The whole route in PyQMC, without and with the core factor: orbitals, optimisation, VMC and DMC."""

import argparse
import time
from typing import Any

import numpy as np
import pyqmc.api as pyq
from blocking import mean_and_error
from pyscf import gto, scf

from fockext.pyqmc import generate_wf, minimise_variance

STEP_SIZES = 0.05, 0.1, 0.2, 0.4, 0.8, 1.6  # PyQMC's `tstep`, which is the variance of a move along each axis


class EachWalker:
    """An accumulator for pyq.vmc that keeps the walkers apart. They are independent, so their scatter is the error."""

    def __init__(self, molecule: Any) -> None:
        self.energy = pyq.EnergyAccumulator(molecule)

    def avg(self, walkers: Any, wave: Any) -> dict[str, Any]:
        return {"energy": self.energy(walkers, wave)["total"].real.copy()}


def vmc(molecule: Any, wave: Any, walkers: Any, tstep: float, steps: int) -> tuple[float, float]:
    """The energy and its error. It moves the walkers in place."""
    accumulators = {"": EachWalker(molecule)}
    blocks, _ = pyq.vmc(wave, walkers, tstep=tstep, nblocks=1, nsteps_per_block=steps, accumulators=accumulators)
    energies = blocks["energy"][0]
    return energies.mean(), energies.std(ddof=1) / np.sqrt(len(energies))


def dmc(molecule: Any, wave: Any, walkers: Any, tstep: float, steps: int) -> tuple[float, float]:
    """Branching ties the walkers together, so here the error comes from blocking the series in time.

    Its longest blocks are about a 25th of the run. They must outlast the correlations, which takes about 3 units of
    imaginary time, or the error comes out too small.
    """
    accumulators = {"energy": pyq.EnergyAccumulator(molecule)}
    blocks, _, _ = pyq.rundmc(
        wave, walkers, tstep=tstep, nblocks=steps // 5, nsteps_per_block=5, accumulators=accumulators
    )
    settled = slice(steps // 25, None)  # the first fifth is left out
    energies, weights = blocks["energytotal"][settled].real, blocks["weight"][settled]
    energy = np.average(energies, weights=weights)
    return energy, mean_and_error(weights * (energies - energy) / weights.mean())[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("atoms", nargs="?", default="He", help='as PySCF takes them, in bohr: "Li 0 0 0; H 0 0 3"')
    parser.add_argument("--walkers", type=int, default=500)
    parser.add_argument("--samples", type=int, default=20000, help="for the fit")
    parser.add_argument("--steps", type=int, default=200, help="of VMC")
    parser.add_argument("--dmc-time", type=float, default=80, help="imaginary time; less makes the error too small")
    parser.add_argument("--dmc-tstep", type=float, default=0.02, help="halve it to see the time-step error")
    parser.add_argument("--seed", type=int, default=1, help="change it for an independent run")
    options = parser.parse_args()
    np.random.seed(options.seed)  # noqa: NPY002 (PyQMC draws from the global generator)

    # 1. Orbitals from PySCF.
    molecule = gto.M(atom=options.atoms, unit="bohr", basis="cc-pvtz", spin=None, verbose=0)
    mean_field = scf.RHF(molecule).run()

    trials: dict[str, Any] = {"host": {"core": False}, "core": {"parameters": "fitted"}}
    for name, keywords in trials.items():
        # 2. Optimise PyQMC's own Jastrow factor. The core factor keeps the parameters that it comes with.
        wave, to_optimise = generate_wf(molecule, mean_field, **keywords)
        to_optimise.pop("wf3coeff", None)
        walkers = pyq.initial_guess(molecule, options.walkers)
        minimise_variance(molecule, wave, walkers, to_optimise, samples=options.samples)

        # 3. Every step size costs the same, so the best is the one with the least error in a short run.
        tstep = min(STEP_SIZES, key=lambda size: vmc(molecule, wave, walkers, size, options.steps // 4)[1])

        # 4. VMC with that step, and then DMC from its walkers.
        dmc_steps = round(options.dmc_time / options.dmc_tstep)
        for method, step, count in ((vmc, tstep, options.steps), (dmc, options.dmc_tstep, dmc_steps)):
            start = time.perf_counter()
            energy, error = method(molecule, wave, walkers, step, count)
            efficiency = 1 / (error**2 * (time.perf_counter() - start))
            label = f"{method.__name__}_{name}"
            print(f"{label}: energy {energy:.6f} +- {error:.1e}, step {step}, efficiency {efficiency:.2g}")


if __name__ == "__main__":
    main()
