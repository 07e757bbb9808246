"""The eight coefficients, with the ufuncs' arguments."""

import math
from collections.abc import Sequence

import numpy as np

from fockext.differentiable import _chart
from fockext.differentiable._library import Array, Library

_ANGLES = -4 * np.finfo(float).eps.item(), float(np.float32(np.pi))  # with what rounding may add


def _horner(coefficients: Sequence[Array], z: Array) -> Array:
    """They run from the constant up."""
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * z + coefficient
    return total


def _polynomial(matrix: Array, x: Array, y: Array) -> Array:
    """The last two axes of the matrix are the powers; each point may have its own."""
    rows = _horner([matrix[..., i, :] for i in range(matrix.shape[-2])], x[..., None])
    return _horner([rows[..., j] for j in range(matrix.shape[-1])], y)


def _coefficient(k: int, p: int, **arguments: Array) -> Array:
    library = Library(**arguments)
    xp, given = library.xp, [library.cast(x) for x in arguments.values()]
    try:
        rank = len(np.broadcast_shapes(*(tuple(x.shape) for x in given)))
    except ValueError:
        shapes = ", ".join(f"{name} {tuple(getattr(x, 'shape', ()))}" for name, x in arguments.items())
        raise ValueError(f"the shapes cannot be broadcast together: {shapes}") from None
    # Without an axis, torch.func makes some single-precision tangents double.
    alpha, theta, *parameters = (library.with_rank(x, rank + 1) for x in given)
    valid = (alpha >= _ANGLES[0]) & (alpha <= _ANGLES[1]) & (theta >= _ANGLES[0]) & (theta <= _ANGLES[1])

    # In these half angles nothing cancels at the coalescence.
    offset, half = (library.keep(valid, alpha) - math.pi / 2) / 2, library.keep(valid, theta) / 2
    gap = 2 * xp.sin(offset) ** 2
    xi = library.root(gap + 2 * (1 - gap) * xp.sin(half) ** 2)
    w, x, y = _chart.chart(1, math.sqrt(2) * xp.cos(offset), xi)
    one = library.row(1, alpha)
    folded = sum(
        math.prod((parameters[slot] for slot in slots), start=one)[..., None, None]
        * library.row(matrix, one[..., None, None])
        for slots, matrix in _chart.components(False, k, p)
    )
    for parameter in parameters:
        valid = valid & xp.isfinite(parameter)
    return library.spoil(valid, w**k * _polynomial(folded, x, y), alpha + theta)[0]


def psi10(alpha: Array, theta: Array, Z: Array) -> Array:
    """As `fockext.psi10`."""
    return _coefficient(1, 0, alpha=alpha, theta=theta, Z=Z)


def psi21(alpha: Array, theta: Array, Z: Array) -> Array:
    """As `fockext.psi21`."""
    return _coefficient(2, 1, alpha=alpha, theta=theta, Z=Z)


def psi31(alpha: Array, theta: Array, Z: Array) -> Array:
    """As `fockext.psi31`."""
    return _coefficient(3, 1, alpha=alpha, theta=theta, Z=Z)


def psi42(alpha: Array, theta: Array, Z: Array) -> Array:
    """As `fockext.psi42`."""
    return _coefficient(4, 2, alpha=alpha, theta=theta, Z=Z)


def psi20(alpha: Array, theta: Array, Z: Array, E: Array, a21: Array) -> Array:
    """As `fockext.psi20`."""
    return _coefficient(2, 0, alpha=alpha, theta=theta, Z=Z, E=E, a21=a21)


def psi30(alpha: Array, theta: Array, Z: Array, E: Array, a21: Array) -> Array:
    """As `fockext.psi30`."""
    return _coefficient(3, 0, alpha=alpha, theta=theta, Z=Z, E=E, a21=a21)


def psi41(alpha: Array, theta: Array, Z: Array, E: Array, a21: Array) -> Array:
    """As `fockext.psi41`."""
    return _coefficient(4, 1, alpha=alpha, theta=theta, Z=Z, E=E, a21=a21)


def psi40(alpha: Array, theta: Array, Z: Array, E: Array, a21: Array, a40: Array, a42: Array) -> Array:
    """As `fockext.psi40`."""
    return _coefficient(4, 0, alpha=alpha, theta=theta, Z=Z, E=E, a21=a21, a40=a40, a42=a42)
