"""The core factor, in the form of codegen/solve/core_term.py. Shapes must be fixed, so every triple is evaluated."""

import math
from functools import reduce
from operator import add

from fockext import _core
from fockext._core_factor import CoreJastrow
from fockext.differentiable import _chart
from fockext.differentiable._library import Array, Library

_FORM = _core.core_form()
_POLYNOMIALS = _chart.Polynomials(_FORM["polynomials"])
_POWERS, _DAMPINGS = _FORM["powers"], len(_FORM["damping_powers"])
_TERMS = 2 * _DAMPINGS + max(_FORM["indices"]) + 1
_SPREAD = [[float(2 * _DAMPINGS + n == term and n >= 0) for n in _FORM["indices"]] for term in range(_TERMS)]


def _fock_part(library: Library, point: _chart.Point, amounts: Array) -> Array:
    t, n = 1 / (1 + point.r), _FORM["confinement"]
    fock, harmonic = amounts[..., :_DAMPINGS], amounts[..., _DAMPINGS : 2 * _DAMPINGS]
    dampings, values = _chart.raised(library, t, _FORM["damping_powers"]), _POLYNOMIALS.at(library, point)
    amount = library.total(fock * dampings) + (1 - library.total(fock)) * t**n * (1 + n * point.r)
    with_log = amount * point.log_r + library.total(harmonic * dampings)
    return point.w**2 * (amount * values[..., 0] + with_log * values[..., 1])


def _contract(amounts: Array, powers: Array) -> Array:
    """Over the slowest of the indices that the last axis holds."""
    width = amounts.shape[-1] // len(_POWERS)
    return reduce(
        add, (amounts[..., i * width : (i + 1) * width] * powers[..., i : i + 1] for i in range(len(_POWERS)))
    )


def core_exponent(library: Library, core: CoreJastrow, positions: Array, parameters: Array | None) -> Array:
    """Of positions (walker, electron, 3). Only the factor's plain numbers are read, which torch.compile can trace."""
    xp, (up, down), (nuclei, own, cell) = library.xp, core.electrons, core._plain
    given = library.constant(own) if parameters is None else library.cast(parameters)
    if tuple(given.shape) != (len(own),):
        raise ValueError(f"parameters must have shape {(len(own),)}, not {tuple(given.shape)}")
    if not (nuclei and up and down):
        return 0 * positions[:, 0, 0] + 0 * library.total(given)
    *centres, Z, radius = (library.constant([[nucleus[i] for nucleus in nuclei]]) for i in range(5))
    species = [[float(nucleus[5] == n) for nucleus in nuclei] for n in range(len(own) // _TERMS)]
    amounts = library.product(xp.reshape(given, (-1, _TERMS)).T, species).T[None]

    # The axes are (walker, electron, nucleus), and then (pair of any walker, nucleus).
    x = [positions[:, :, axis, None] - centres[axis][None] for axis in range(3)]
    if cell:
        cells = [xp.floor(sum(x[axis] * across[axis] for axis in range(3)) + 0.5) for across in cell[1]]
        x = [x[axis] - sum(cells[i] * cell[0][i][axis] for i in range(3)) for axis in range(3)]
    inside = sum(part * part for part in x) < radius[None] ** 2
    x, reach = [library.keep(inside, part) * Z[None] for part in x], Z * radius
    r = library.length(*x)
    cutoff = library.keep(inside, _chart.cutoff_function((r / reach[None]) ** 2))

    def paired(value: Array, spin: int) -> Array:
        """From the electrons of one spin."""
        rest, count = tuple(value.shape[2:]), positions.shape[0]
        own = xp.reshape(value, (count, 1, down, math.prod(rest)) if spin else (count, up, 1, math.prod(rest)))
        return xp.reshape(xp.broadcast_to(own, (count, up, down, math.prod(rest))), (count * up * down, *rest))

    def both(value: Array) -> list[Array]:
        return [paired(value[:, :up], 0), paired(value[:, up:], 1)]

    def powers(side: Array) -> Array:
        return _chart.raised(library, 2 * side / (side + library.with_rank(length, side.ndim)), _POWERS)

    apart, length = library.length(*(first - second for first, second in map(both, x))), _FORM["length"] * reach**0.5
    r1, r2 = both(r)
    fock = _fock_part(library, _chart.at_sides(library, r1, r2, apart), amounts)
    over_first = paired(_contract(library.product(amounts, _SPREAD)[None], powers(r[:, :up])), 0)
    smooth = library.total(_contract(over_first, paired(powers(r[:, up:]), 1)) * powers(apart))
    first, second = both(cutoff)
    terms = first * second * (fock + smooth) / Z
    return library.total(xp.reshape(terms, (positions.shape[0], up * down * len(nuclei))))
