"""Metropolis sampling with steps that shrink near a nucleus, so that core and valence electrons both move."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fockext._waves.arrays import Array


def walk(mol: Any, wave: Any, configs: Any) -> Iterator[Any]:
    """Moves the walkers in place, and yields them after every two sweeps. The wave function then holds them."""
    count, electrons, _ = configs.configs.shape
    nuclei, core_sizes = mol.atom_coords()[None], 1 / np.maximum(mol.atom_charges(), 1)

    def width(position: Array) -> Array:
        distances = np.linalg.norm(configs.dist.dist_i(nuclei, position), axis=-1)
        return np.minimum(0.4 * (distances + core_sizes).min(axis=1), 1.5)

    while True:
        wave.recompute(configs)
        for e in [*range(electrons)] * 2:
            # PyQMC's users seed the global generator.
            noise, chance = np.random.normal(size=(count, 3)), np.random.random(count)  # noqa: NPY002
            forward = width(configs.configs[:, e])
            trial = configs.make_irreducible(e, configs.configs[:, e] + forward[:, None] * noise)
            shrink = forward / width(trial.configs)
            ratio, saved = wave.testvalue(e, trial)
            accepted = chance < abs(ratio) ** 2 * shrink**3 * np.exp((1 - shrink**2) * (noise**2).sum(axis=1) / 2)
            configs.move(e, trial, accepted)
            wave.updateinternals(e, trial, configs, mask=accepted, saved_values=saved)
        yield configs
