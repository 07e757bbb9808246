"""Least squares with Huber's weights. Near a node the local energy has a pole, and one such sample must not decide."""

from typing import NamedTuple

import numpy as np

from fockext._waves.arrays import Array

_OUTLIER = 12.0  # median deviations, beyond which a local energy counts in proportion and not squared


def deviations(energies: Array) -> Array:
    return energies - np.median(energies)


def outlier_size(energies: Array) -> float:
    return _OUTLIER * float(np.median(abs(deviations(energies)))) + 1e-12


def weights(residuals: Array, outlier: float) -> Array:
    """They add up to 1."""
    unscaled = outlier / np.maximum(abs(residuals), outlier)
    return unscaled / unscaled.sum()


def loss(energies: Array, outlier: float) -> float:
    size = abs(deviations(energies))
    return float(np.mean(np.where(size < outlier, size**2, outlier * (2 * size - outlier))))


class Equations(NamedTuple):
    """The step of the parameters that lowers the variance most is the solution of matrix @ step = right."""

    matrix: Array
    right: Array
    variance: float


def equations(energies: Array, slopes: Array, shares: Array) -> Equations:
    """The slopes of the energies have the axes (sample, parameter), and `shares` are the samples' weights."""
    centred, target = slopes - shares @ slopes, shares @ energies - energies
    return Equations((shares * centred.T) @ centred, (shares * target) @ centred, float(shares @ target**2))
