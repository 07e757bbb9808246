"""Fixed samples of one system, on which the local energy is a quadratic in all the Jastrow parameters."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pyqmc.api as pyq
from pyqmc.configurations.coord import OpenConfigs
from pyqmc.wftools import generate_jastrow
from pyscf import gto, scf

import fockext
from fockext._waves.arrays import Array
from fockext.pyqmc import generate_wf, minimise_variance
from fockext.pyqmc._slopes import around_each_electron
from fockext.pyqmc._walk import walk

_WALKERS = 1000


@dataclass(frozen=True)
class Terms:
    """Of ln Psi: gradients (sample, term, coordinate), and Laplacians (sample, term) over all the electrons."""

    gradients: Array
    laplacians: Array


@dataclass(frozen=True)
class Samples:
    mol: Any
    positions: Array
    energies: Array  # of all that is fixed in Psi
    drifts: Array  # its gradient of ln Psi

    def times(self, terms: Terms, amounts: Array | list[int]) -> "Samples":
        amounts = np.asarray(amounts, np.float32)
        gradient = amounts @ terms.gradients
        change = terms.laplacians @ amounts / 2 + (gradient * (self.drifts + gradient / 2)).sum(axis=1)
        return Samples(self.mol, self.positions, self.energies - change, self.drifts + gradient)

    def slopes(self, terms: Terms) -> Array:
        return -terms.laplacians / 2 - (terms.gradients @ self.drifts[..., None].astype(np.float32))[..., 0]


def draw(system: dict[str, Any], count: int, seed: int) -> Samples:
    """From a roughly optimised function. Its determinant alone is what stays fixed."""
    np.random.seed(seed)  # noqa: NPY002 (PyQMC draws from the global generator)
    mol = gto.M(**system)
    wave, configs = generate_wf(mol, scf.RHF(mol).run())[0], pyq.initial_guess(mol, _WALKERS // 4)
    minimise_variance(mol, wave, configs, iterations=2, samples=6000, verbose=False)
    configs, determinant, rows = OpenConfigs(np.tile(configs.configs, (4, 1, 1))), wave.wf_factors[0], []
    for x in islice(walk(mol, wave, configs), 4, 4 + count // _WALKERS):
        gradients, laplacians = zip(
            *(determinant.gradient_laplacian(e, x.electron(e)) for e in range(mol.nelectron)), strict=True
        )
        potential = sum(pyq.EnergyAccumulator(mol).coulomb.energy(x))
        rows.append((x.configs.copy(), potential - sum(laplacians) / 2, np.vstack(gradients).T))
    return Samples(mol, *map(np.concatenate, zip(*rows, strict=True)))


def host(samples: Samples, **keywords: Any) -> tuple[Samples, Terms]:
    """PyQMC's two-body factor: the samples with its cusps, and its free terms."""
    factor, (count, electrons, _) = generate_jastrow(samples.mol, [], **keywords)[0], samples.positions.shape
    a, b = (
        np.zeros((count, *factor.parameters[name].shape, 3 * electrons + 1), np.float32)
        for name in ("acoeff", "bcoeff")
    )
    for e, (spin, nuclear, groups) in enumerate(around_each_electron(factor, OpenConfigs(samples.positions))):
        a[..., spin, 3 * e : 3 * e + 3] = nuclear[1]
        a[..., spin, -1] += nuclear[2]
        for other, (_, pair) in enumerate(groups):
            b[..., spin + other, 3 * e : 3 * e + 3] = pair[1].sum(axis=1)
            b[..., spin + other, -1] += pair[2].sum(axis=1)
    free = np.hstack([part.reshape(count, -1, 3 * electrons + 1) for part in (a, b[:, 1:])])
    cusps = Terms(b[:, 0, :, :-1], b[:, 0, :, -1])
    return samples.times(cusps, factor.parameters["bcoeff"][0]), Terms(free[..., :-1].copy(), free[..., -1].copy())


def core_term(samples: Samples, core: fockext.CoreJastrow) -> Terms:
    _, gradient, laplacian = core.vgl(samples.positions)
    gradient = gradient.reshape(len(gradient), 1, -1)
    return Terms(gradient, laplacian.sum(axis=1, keepdims=True) - (gradient**2).sum(axis=2))


def core_parameters(samples: Samples, core: fockext.CoreJastrow) -> Terms:
    parts = (core.parameter_vgl(x) for x in np.split(samples.positions, len(samples.positions) // _WALKERS))
    rows = [(g.reshape(*g.shape[:2], -1).astype(np.float32), l.sum(axis=2)) for _, g, l in parts]
    return Terms(*map(np.concatenate, zip(*rows, strict=True)))
