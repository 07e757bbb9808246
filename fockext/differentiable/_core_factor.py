"""The core factor, in the form of codegen/solve/core_term.py. Shapes must be fixed, so every triple is evaluated."""

import numpy as np

from fockext import _core
from fockext._waves.core import CoreJastrow
from fockext.differentiable import _chart
from fockext.differentiable._library import Array, Library

_FORM = _core.core_form()


def _offsets(library: Library, core: CoreJastrow, positions: Array) -> Array:
    """Shape (..., electron, nucleus, 3), to the nearest image."""
    offsets = positions[..., None, :] - library.constant(core.nuclei)
    if core.lattice is None:
        return offsets
    xp = library.xp  # no matrix product, which a GPU may do with fewer bits
    cells = xp.floor(xp.sum(offsets[..., None, :] * library.constant(np.linalg.inv(core.lattice).T), axis=-1) + 0.5)
    return offsets - xp.sum(cells[..., None, :] * library.constant(core.lattice.T), axis=-1)


def _fock_part(library: Library, point: _chart.Point, amounts: list[Array]) -> Array:
    t, n, powers = 1 / (1 + point.r), _FORM["confinement"], _FORM["damping_powers"]
    confined = t**n * (1 + n * point.r)
    fock = confined + sum(amounts[i] * (t**power - confined) for i, power in enumerate(powers))
    harmonic = sum(amounts[len(powers) + i] * t**power for i, power in enumerate(powers))
    plain, with_log = _chart.polynomials(library, _FORM["polynomials"], point)
    return point.w**2 * (plain * fock + with_log * (fock * point.log_r + harmonic))


def _smooth_part(sides: list[Array], length: Array, amounts: list[Array]) -> Array:
    first, second, apart = ([(2 * r / (r + length)) ** n if n else 1 for n in _FORM["powers"]] for r in sides)
    indices = np.reshape(_FORM["indices"], [len(first)] * 3)
    return sum(
        y
        * sum(
            x1 * sum(amounts[n] * x2 for n, x2 in zip(row, second, strict=True) if n >= 0)
            for row, x1 in zip(plane, first, strict=True)
        )
        for plane, y in zip(np.moveaxis(indices, 2, 0), apart, strict=True)
    )


def core_exponent(library: Library, core: CoreJastrow, positions: Array, parameters: Array | None) -> Array:
    """The arrays have the axes (..., up, down, nucleus)."""
    xp, up = library.xp, core.electrons[0]
    given = library.constant(core.parameters) if parameters is None else library.cast(parameters)
    if tuple(given.shape) != core.parameters.shape:
        raise ValueError(f"parameters must have shape {core.parameters.shape}, not {tuple(given.shape)}")
    distinct, species = np.unique(core.charges, return_inverse=True)
    blocks = xp.reshape(given, (len(distinct), -1))
    by_nucleus = xp.stack([blocks[n] for n in species.tolist()], axis=-1)
    amounts = [by_nucleus[n] for n in range(by_nucleus.shape[0])]

    Z, reach = library.constant(core.charges), library.constant(core.charges * core.cutoff)
    x = _offsets(library, core, positions) * Z[:, None]
    inside = xp.sum(x * x, axis=-1) < reach**2
    x = library.keep(inside[..., None], x)
    r = library.length(x)
    cutoff = library.keep(inside, _chart.cutoff_function((r / reach) ** 2))
    first, second = np.s_[..., :up, None, :], np.s_[..., None, up:, :]
    sides = [r[first], r[second], library.length(x[..., :up, None, :, :] - x[..., None, up:, :, :])]
    fock = _fock_part(library, _chart.at_sides(library, *sides), amounts)
    smooth = _smooth_part(sides, _FORM["length"] * xp.sqrt(reach), amounts[2 * len(_FORM["damping_powers"]) :])
    return xp.sum(cutoff[first] * cutoff[second] * (fock + smooth) / Z, axis=(-3, -2, -1))
