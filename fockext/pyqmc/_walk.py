"""Metropolis sampling. Steps shrink near a nucleus, so that core and valence electrons both move, and some go from one
atom to another, since no chain of short steps crosses a stretched bond."""

import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from fockext._waves.arrays import Array

_ROUND, _FEWEST_ROUNDS, _MOST_ROUNDS = 8, 3, 25  # of the warm-up, in pairs of sweeps


def walk(mol: Any, wave: Any, configs: Any, jumps: float = 0.05) -> Iterator[Any]:
    """Moves the walkers in place, and yields them after every two sweeps. The wave function then holds them."""
    count, electrons, _ = configs.configs.shape
    real = mol.atom_charges() > 0
    nuclei, core_sizes = mol.atom_coords()[real], 1 / mol.atom_charges()[real]

    def width_and_atom(position: Array) -> tuple[Array, Any]:
        distances = np.linalg.norm(configs.dist.dist_i(nuclei[None], position), axis=-1)
        return np.minimum(0.4 * (distances + core_sizes).min(axis=1), 1.5), distances.argmin(axis=1)

    while True:
        wave.recompute(configs)
        for e in [*range(electrons)] * 2:
            # PyQMC's users seed the global generator.
            noise, (chance, kind, choice) = np.random.normal(size=(count, 3)), np.random.random((3, count))  # noqa: NPY002
            forward, home = width_and_atom(configs.configs[:, e])
            target = (home + 1 + (choice * (len(nuclei) - 1)).astype(int)) % len(nuclei)
            jump = (kind < jumps) & (target != home)
            step = np.where(jump[:, None], nuclei[target] - nuclei[home], forward[:, None] * noise)
            trial = configs.make_irreducible(e, configs.configs[:, e] + step)
            backward, arrival = width_and_atom(trial.configs)
            shrink = forward / backward
            # A jump keeps the offset from the nearest atom, so it can be undone if it ends nearest to its target.
            balance = np.where(
                jump, arrival == target, shrink**3 * np.exp((1 - shrink**2) * (noise**2).sum(axis=1) / 2)
            )
            ratio, saved = wave.testvalue(e, trial)
            accepted = np.sqrt(chance) < abs(ratio) * np.sqrt(balance)
            configs.move(e, trial, accepted)
            wave.updateinternals(e, trial, configs, mask=accepted, saved_values=saved)
        yield configs


def settle(mol: Any, wave: Any, configs: Any) -> None:
    """Walks until ln|Psi| has stopped rising, and no walker lies far below the others."""
    chain, before = walk(mol, wave, configs, jumps=0.25), wave.recompute(configs)[1]
    for rounds in range(1, _MOST_ROUNDS + 1):
        now = wave.recompute(next(islice(chain, _ROUND - 1, None)))[1]
        with np.errstate(invalid="ignore"):  # where Psi is zero
            rise, below = now - before, np.median(now) - now
            rising = not rise.mean() <= 3 * rise.std() / np.sqrt(len(rise))
            stuck = np.count_nonzero(~(below < 5 + 10 * np.median(abs(below))))
        if rounds >= _FEWEST_ROUNDS and not rising and not stuck:
            return
        before = now
    sign = f"{stuck} of them lie where Psi almost vanishes" if stuck else "ln|Psi| is still rising"
    warnings.warn(
        f"the walkers have not settled after {2 * _ROUND * _MOST_ROUNDS} sweeps: {sign}, so the result may be biased. "
        "Start them nearer to where the orbitals are, and check that the wave function is bound",
        stacklevel=3,
    )
