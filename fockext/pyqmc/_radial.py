"""The radial fits of the cusp repair.

About a nucleus, the part of an orbital with angular momentum l is r^l exp(-Z r/(l + 1)) (1 + O(r^2)). Within a sphere
we blend the s and p parts into their least-squares fits of that form. The fit is linear, so an orbital is repaired
alike however its basis is written. A "part" here is divided by r^l, and has a row for each radius.
"""

from typing import Any

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.linalg import orth

from fockext._waves.arrays import Array

_NEGLIGIBLE = 1e-7  # hartree, in the norm of the change's second derivative, for a basis function of norm 1
_FACTORIALS = np.cumprod([1, 1, 2, 3, 4, 5])


def _degree(l: int, reach: float) -> int:
    """Enough to follow an orbital across the sphere, and too little to follow the Gaussians' ripples."""
    return round(2 + reach * (0.8 if l == 0 else 0.35))


def change(Z: float, l: int, r: Array, parts: Any) -> tuple[Array, Any]:
    """What to add to each column: a few splines (interval, power, function), and the amounts (function, column)."""
    columns = np.ascontiguousarray(parts).view(float)  # real splines serve a complex part too
    ratio, decay = r / r[-1], Z / (l + 1)
    forms = np.exp(-decay * r)[:, None] * ratio[:, None] ** np.r_[0, 2 : _degree(l, Z * r[-1]) + 1]
    weights = (r ** (l + 1) * np.sqrt(np.gradient(r)))[:, None]
    fit = np.linalg.lstsq(weights * forms, weights * columns, rcond=None)[0]
    added = (1 - ratio[:, None] ** 4) ** 3 * (forms @ fit - columns)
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
