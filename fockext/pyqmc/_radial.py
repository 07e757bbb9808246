"""The radial fits of the cusp repair.

About a nucleus, the part of an orbital with angular momentum l is r^l exp(-Z r/(l + 1)) (1 + O(r^2)). Within a sphere
we blend the s and p parts into their least-squares fits by a few such functions: those that best span the solutions of
the radial equation, over the energies and screenings that atoms have. The fit is linear, so an orbital is repaired
alike however its basis is written. A "part" here is divided by r^l, and has a row for each radius.
"""

from itertools import product
from math import ceil
from typing import Any

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.linalg import orth

from fockext._waves.arrays import Array

_NEGLIGIBLE = 1e-7  # hartree, in the norm of the change's second derivative, for a basis function of norm 1
_FACTORIALS = np.cumprod([1, 1, 2, 3, 4, 5])
_POWERS = np.r_[0, 2:15]  # no power 1, which would change the cusp


def _count(l: int, reach: float) -> int:
    """Enough functions to follow an orbital across the sphere, and too few to follow the Gaussians' ripples."""
    return ceil(2 + 0.55 * reach) if l == 0 else round(2 + 0.35 * reach)


def _solutions(l: int, reach: float) -> Array:
    """As (power, solution) of r/reach, in units of 1/Z and without the exponential. They are found by collocation."""
    ratio = np.sin(np.linspace(0, np.pi / 2, 61)[1:, None]) ** 2
    r, n, decay = reach * ratio, _POWERS, 1 / (l + 1)
    inner, outer = ((1 - np.exp(-2 * z * r) * (1 + z * r)) / r for z in (1, 0.25))  # the potentials of two shells
    coulomb = n * (n + 2 * l + 1) / r**2 - 2 * decay * n / r + decay**2
    equations = [
        (coulomb + 2 * (energy - first * inner - second * outer)) * ratio**n
        for energy, first, second in product(np.linspace(-(decay**2) / 2, 0.05, 6), (0, 0.3), (0, 0.6))
    ]
    return np.transpose([np.r_[1, np.linalg.lstsq(each[:, 1:], -each[:, 0], rcond=None)[0]] for each in equations])


def _forms(Z: float, l: int, r: Array, weights: Array) -> Array:
    terms, solutions = np.exp(-Z * r / (l + 1))[:, None] * (r[:, None] / r[-1]) ** _POWERS, _solutions(l, Z * r[-1])
    solutions /= np.linalg.norm(weights * terms @ solutions, axis=0)
    leading = np.linalg.svd(weights * terms @ solutions, full_matrices=False)[2][: _count(l, Z * r[-1])]
    return terms @ (solutions @ leading.T)


def change(Z: float, l: int, r: Array, parts: Any) -> tuple[Array, Any]:
    """What to add to each column: a few splines (interval, power, function), and the amounts (function, column)."""
    columns = np.ascontiguousarray(parts).view(float)  # real splines serve a complex part too
    ratio, decay = r / r[-1], Z / (l + 1)
    weights = (r ** (l + 1) * np.sqrt(np.gradient(r)))[:, None]
    forms = _forms(Z, l, r, weights)
    fit = forms @ np.linalg.lstsq(weights * forms, weights * columns, rcond=None)[0]
    added = (1 - ratio[:, None] ** 4) ** 3 * (fit - columns)
    _, sizes, leading = np.linalg.svd(weights * make_interp_spline(r, added, k=5)(r, 2), full_matrices=False)
    amounts = orth(np.vstack([leading[sizes > _NEGLIGIBLE], fit[0], columns[0]]).T).T  # two more keep the cusp exact
    if not len(amounts):  # as for the p parts of a lone atom's s functions
        amounts = np.eye(1, columns.shape[1])
    zero = np.zeros(len(amounts))
    ends = [(1, -decay * fit[0] @ amounts.T), (3, zero)], [(1, zero), (2, zero)]
    spline = make_interp_spline(r, added @ amounts.T, k=5, bc_type=ends)
    taylor = np.stack([spline(r[:-1], n) / factorial for n, factorial in enumerate(_FACTORIALS)], axis=1)
    return taylor, np.ascontiguousarray(amounts).view(parts.dtype)


def norm_and_energy(Z: float, r: Array, parts: Any) -> tuple[Array, Array]:
    """Within the sphere, and of -Laplacian/2 - Z/r, for parts (radius, channel, orbital) whose first channel is s."""
    r, l = r[:, None, None], np.array([0, 1, 1, 1])[:, None]
    slopes, measure = (
        make_interp_spline(r.ravel(), parts, k=5)(r.ravel(), 1),
        4 * np.pi / (2 * l + 1) * r ** (2 * l + 1),
    )
    densities = np.stack([r * abs(parts) ** 2, r * abs(slopes) ** 2 / 2 - Z * abs(parts) ** 2], axis=1)
    norm, energy = make_interp_spline(r.ravel(), measure[:, None] * densities, k=5).integrate(0, r.max()).sum(axis=1)
    return norm, energy - (measure * r * (parts.conj() * slopes).real)[-1].sum(axis=0) / 2
