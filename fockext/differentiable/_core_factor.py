"""The core factor, in the form of codegen/solve/core_term.py. Shapes must be fixed, so every triple is evaluated."""

import numpy as np

from fockext import _core
from fockext._waves.core_factor import CoreJastrow
from fockext.differentiable import _chart
from fockext.differentiable._library import Array, Library

_FORM = _core.core_form()


def _offsets(library: Library, core: CoreJastrow, positions: Array) -> Array:
    """Shape (..., electron, nucleus, 3), to the nearest image."""
    offsets = positions[..., None, :] - library.constant(core.nuclei)
    if core.lattice is None:
        return offsets
    cells = library.xp.floor(offsets @ library.constant(np.linalg.inv(core.lattice)) + 0.5)
    return offsets - cells @ library.constant(core.lattice)


def _fock_part(library: Library, point: _chart.Point, fock: Array, harmonic: Array) -> Array:
    xp, t, n = library.xp, 1 / (1 + point.r), _FORM["confinement"]
    dampings = _chart.raised(library, t, _FORM["damping_powers"])
    amount = xp.sum(fock * dampings, axis=-1) + (1 - xp.sum(fock, axis=-1)) * t**n * (1 + n * point.r)
    factors = xp.stack([amount, amount * point.log_r + xp.sum(harmonic * dampings, axis=-1)], axis=-1)
    return point.w**2 * xp.sum(factors * _chart.polynomials(library, _FORM["polynomials"], point), axis=-1)


def _smooth_part(library: Library, sides: list[Array], length: Array, amounts: Array) -> Array:
    xp, count = library.xp, len(_FORM["powers"])
    first, second, apart = (_chart.raised(library, 2 * r / (r + length), _FORM["powers"]) for r in sides)
    spread = amounts @ library.constant(np.equal.outer(range(amounts.shape[-1]), _FORM["indices"]))
    over_first = xp.sum(xp.reshape(spread, (-1, count, count, count)) * first[..., None, None], axis=-3)
    return xp.sum(xp.sum(over_first * second[..., None], axis=-2) * apart, axis=-1)


def core_exponent(library: Library, core: CoreJastrow, positions: Array, parameters: Array | None) -> Array:
    """The arrays have the axes (..., up, down, nucleus)."""
    xp, up = library.xp, core.electrons[0]
    given = library.constant(core.parameters) if parameters is None else library.cast(parameters)
    if tuple(given.shape) != core.parameters.shape:
        raise ValueError(f"parameters must have shape {core.parameters.shape}, not {tuple(given.shape)}")
    distinct, species = np.unique(core.charges, return_inverse=True)
    amounts = library.constant(np.eye(len(distinct))[species]) @ xp.reshape(given, (len(distinct), -1))
    n = len(_FORM["damping_powers"])

    Z, reach = library.constant(core.charges), library.constant(core.charges * core.cutoff)
    x = _offsets(library, core, positions) * Z[:, None]
    inside = xp.sum(x * x, axis=-1) < reach**2
    x = library.keep(inside[..., None], x)
    r = library.length(x)
    cutoff = library.keep(inside, _chart.cutoff_function((r / reach) ** 2))
    first, second = np.s_[..., :up, None, :], np.s_[..., None, up:, :]
    sides = [r[first], r[second], library.length(x[..., :up, None, :, :] - x[..., None, up:, :, :])]
    fock = _fock_part(library, _chart.at_sides(library, *sides), amounts[:, :n], amounts[:, n : 2 * n])
    smooth = _smooth_part(library, sides, _FORM["length"] * xp.sqrt(reach), amounts[:, 2 * n :])
    return xp.sum(cutoff[first] * cutoff[second] * (fock + smooth) / Z, axis=(-3, -2, -1))
