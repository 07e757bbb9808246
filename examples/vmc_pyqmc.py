"""Variational Monte Carlo for helium in PyQMC: a Slater-Jastrow function, alone and times the Fock factor."""

import argparse

import numpy as np
import pyqmc.api as pyq
from blocking import mean_and_error
from pyscf import gto, scf

from fockext.pyqmc import FockJastrow


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--walkers", type=int, default=500)
    parser.add_argument("--steps", type=int, default=256)
    parser.add_argument("--optimise", type=int, default=8, metavar="ITERATIONS")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    np.random.seed(options.seed)  # noqa: NPY002 (PyQMC draws from the global generator)

    molecule = gto.M(atom="He 0 0 0", basis="cc-pvtz", unit="bohr", verbose=0)
    mean_field = scf.RHF(molecule).run()
    for name in ("host", "fock"):
        wave, to_optimise = pyq.generate_wf(molecule, mean_field)  # its Jastrow factor has both cusps
        if name == "fock":
            factor = FockJastrow(molecule)
            wave = pyq.MultiplyWF(*wave.wf_factors, factor)
            to_optimise |= {f"wf3{key}": np.ones(molecule.natm, dtype=bool) for key in ("E", "a21")}
        walkers = pyq.initial_guess(molecule, options.walkers)
        gradient = pyq.gradient_generator(molecule, wave, to_optimise)
        pyq.line_minimization(wave, walkers, gradient, max_iterations=options.optimise, verbose=False)
        accumulators = {"energy": pyq.EnergyAccumulator(molecule)}
        blocks, _ = pyq.vmc(wave, walkers, nblocks=options.steps, nsteps_per_block=1, accumulators=accumulators)
        energy, error = mean_and_error(blocks["energytotal"])
        print(f"{name}: energy {energy:.6f} +- {error:.1e}")


if __name__ == "__main__":
    main()
