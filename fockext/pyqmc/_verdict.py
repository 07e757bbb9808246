"""Checks an optimised function on fresh samples."""

import warnings
from itertools import islice
from typing import Any

import numpy as np

from fockext._waves.arrays import Array
from fockext.pyqmc._walk import walk

_BATCHES = 4
_MOST_VARIANCE = 10  # over the sum of Z^2. With repaired orbitals it is about 0.02, and with bare Gaussians 1.


def _energies(accumulator: Any, wave: Any, configs: Any, skipped: int) -> Array:
    chain = walk(accumulator.mol, wave, configs.copy())
    return np.array([accumulator(x, wave)["total"].real for x in islice(chain, skipped, skipped + _BATCHES)])


def warn_of_nonsense(accumulator: Any, wave: Any, configs: Any, first_variance: float) -> None:
    """The yardstick for the energy is the first factor alone, which a Jastrow factor should improve on."""
    energies = _energies(accumulator, wave, configs, 0)
    variance = np.clip(energies, *np.quantile(energies, [0.002, 0.998])).var()  # one rare walker must not decide
    faults = []
    if not variance <= min(_MOST_VARIANCE * (accumulator.mol.atom_charges() ** 2).sum(), 3 * first_variance + 1e-12):
        faults.append(f"its variance is {energies.var():.3g}, from {first_variance:.3g} at the start")
    if hasattr(wave.wf_factors[0], "orbitals"):
        bare = _energies(accumulator, wave.wf_factors[0], configs, _BATCHES)
        error = np.sqrt((energies.mean(axis=0).var() + bare.mean(axis=0).var()) / energies.shape[1])
        if energies.shape[1] >= 10 and not energies.mean() <= bare.mean() + 4 * error:
            faults.append(f"its energy is {energies.mean():.5g}, above the {bare.mean():.5g} of the determinant alone")
    if faults:
        warnings.warn(
            f"the optimised function is poor: {', and '.join(faults)}. The likely causes are orbitals without the cusp "
            "repair, above all under PyQMC's ion cusp, and too few samples for the parameters",
            stacklevel=3,
        )
