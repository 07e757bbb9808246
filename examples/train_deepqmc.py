"""Trains a small DeepQMC network for helium or lithium, without and with the core factor, on the same seeds and steps.

DeepQMC needs an older JAX, so use a new environment: pip install . -r examples/deepqmc-requirements.txt
"""

import argparse
import tempfile
from functools import partial
from typing import Any

import deepqmc  # noqa: F401 (it wants to come before JAX)
import h5py
import haiku as hk
import hydra
import jax.numpy as jnp
import numpy as np
from blocking import mean_and_error
from deepqmc.hamil import MolecularHamiltonian
from deepqmc.log import H5Logger
from deepqmc.molecule import Molecule
from deepqmc.train import train
from deepqmc.types import Psi, TrainState

import fockext
from fockext.differentiable import log_psi

SMALL_NETWORK = [
    "ansatz.n_determinants=1",
    "ansatz.omni_factory.embedding_dim=16",
    "ansatz.omni_factory.gnn_factory.n_interactions=2",
    "ansatz.omni_factory.gnn_factory.two_particle_stream_dim=8",
    "ansatz.cusp_electrons.alpha=1.0",
]


def with_factor(network: Any, core: fockext.CoreJastrow | None) -> Any:
    """This is all that a user of DeepQMC has to add: the factor goes into ln Psi, with parameters that are trained."""

    def wave(configuration: Any) -> Any:
        psi = network()(configuration)
        if core is None:
            return psi
        parameters = hk.get_parameter("core", core.parameters.shape, init=jnp.zeros)
        return Psi(psi.sign, psi.log + log_psi(core, configuration.r, parameters))

    return hk.without_apply_rng(hk.transform(wave))


def local_energies(hamiltonian: Any, core: fockext.CoreJastrow | None, seed: int, options: argparse.Namespace) -> Any:
    """Shape (step, walker), from fresh steps after the training."""
    with hydra.initialize_config_module("deepqmc.conf", version_base=None):
        settings = hydra.compose("config", SMALL_NETWORK)
    network, optimiser, sampler = map(
        partial(hydra.utils.instantiate, _convert_="all"),
        (settings.ansatz, settings.task.opt, settings.task.sampler_factory),
    )
    run = partial(train, hamiltonian, with_factor(partial(network, hamiltonian), core), sampler_factory=sampler)
    run = partial(run, seed=seed, electron_batch_size=options.walkers, max_eq_steps=50)
    state = run(opt=optimiser, steps=options.steps)
    with tempfile.TemporaryDirectory() as folder:
        logger = partial(H5Logger, keys_whitelist=["local_energy"])
        fixed = TrainState(state.sampler, state.params, None)
        run(opt=None, steps=options.measure, train_state=fixed, workdir=folder, h5_logger_constructor=logger)
        with h5py.File(f"{folder}/evaluation/result.h5") as results:
            return np.array(results["local_energy/samples"], float).reshape(options.measure, -1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("atom", nargs="?", choices=["He", "Li"], default="He")
    parser.add_argument("--walkers", type=int, default=256)
    parser.add_argument("--steps", type=int, default=300, help="of training")
    parser.add_argument("--measure", type=int, default=128, help="steps after it")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    parser.add_argument("--no-control", action="store_true", help="leave out the network without the factor")
    options = parser.parse_args()
    Z = {"He": 2, "Li": 3}[options.atom]
    hamiltonian = MolecularHamiltonian(mol=Molecule(coords=np.zeros((1, 3)), charges=[Z], charge=0, spin=Z - 2))
    factor = fockext.CoreJastrow([Z], [[0, 0, 0]], (Z - 1, 1))
    factors = {"core": factor} if options.no_control else {"network": None, "core": factor}
    for seed in options.seeds:
        for name, core in factors.items():
            energies = local_energies(hamiltonian, core, seed, options)
            (energy, error), (variance, spread) = map(
                mean_and_error, (energies.mean(axis=1), energies.var(axis=1, ddof=1))
            )
            print(
                f"seed {seed}, {name}: energy {energy:.5f} +- {error:.5f}, variance {variance:.4f} +- {spread:.4f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
