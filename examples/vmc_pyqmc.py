"""Variational Monte Carlo for an atom in PyQMC, without and with the core factor."""

import argparse
from typing import Any

import numpy as np
import pyqmc.api as pyq
from blocking import mean_and_error
from pyscf import gto, scf

from fockext.pyqmc import generate_wf, minimise_variance


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("atom", nargs="?", default="He")
    parser.add_argument("--walkers", type=int, default=500)
    parser.add_argument("--steps", type=int, default=128)
    parser.add_argument("--samples", type=int, default=20000, help="for the fit")
    options = parser.parse_args()
    np.random.seed(1)  # noqa: NPY002 (PyQMC draws from the global generator)

    molecule = gto.M(atom=options.atom, basis="cc-pvtz", spin=None, verbose=0)
    mean_field = scf.RHF(molecule).run()
    trials: dict[str, Any] = {"host": {"core": False}, "core": {"parameters": "fitted"}}
    for name, keywords in trials.items():
        wave, _ = generate_wf(molecule, mean_field, **keywords)
        walkers = pyq.initial_guess(molecule, options.walkers)
        minimise_variance(molecule, wave, walkers, samples=options.samples)
        accumulators = {"energy": pyq.EnergyAccumulator(molecule)}
        blocks, _ = pyq.vmc(wave, walkers, tstep=0.1, nsteps=options.steps, accumulators=accumulators)
        energy, error = mean_and_error(blocks["energytotal"])
        print(f"{name}: energy {energy:.6f} +- {error:.1e}")


if __name__ == "__main__":
    main()
