"""ln|Psi| of each kind of wave."""

import math
from functools import partial
from typing import Any

from fockext import _core
from fockext._core_factor import CoreJastrow
from fockext._states.atom import Atom, table_of
from fockext._waves.expansion import Expansion
from fockext._waves.jastrow import Jastrow
from fockext.differentiable import _chart
from fockext.differentiable._core_factor import core_exponent
from fockext.differentiable._library import Array, Library
from fockext.differentiable._states import solved_psi

Wave = Expansion | Jastrow | Atom | CoreJastrow


def _terms(library: Library, wave: Expansion | Jastrow, triplet: bool, point: _chart.Point) -> Array:
    """Of Psi, or of a triplet's Phi, from order 1 along the last axis."""
    last, slots = wave.order - 2 * triplet, [wave.Z, wave.E, *wave.a.values()]
    orders, logarithms = zip(*((k, p) for k in range(1, last + 1) for p in range(k // 2 + 1)), strict=True)
    folded = [
        sum(math.prod(slots[slot] for slot in factors) * matrix for factors, matrix in _chart.components(triplet, k, p))
        for k, p in zip(orders, logarithms, strict=True)
    ]
    values = _chart.Polynomials(folded).at(library, point) * _chart.raised(library, point.log_r, logarithms)
    by_order = library.product(values, [[float(k == n) for n in range(1, last + 1)] for k in orders])
    return by_order * _chart.raised(library, point.w, range(1, last + 1))


def _logarithm(terms: Array) -> list[Array]:
    """The terms of the formal logarithm, from (ln Psi)' = Psi'/Psi."""
    psi, slopes = [terms[..., k] for k in range(terms.shape[-1])], list[Array]()
    for k, term in enumerate(psi):
        slopes.append((k + 1) * term - sum(slope * psi[k - 1 - j] for j, slope in enumerate(slopes)))
    return [slope / k for k, slope in enumerate(slopes, 1)]


def _expansion(library: Library, wave: Expansion, r1: Array, r2: Array, r12: Array) -> tuple[Array, Array]:
    """With a number that has its sign."""
    xp, triplet = library.xp, wave.spin == "triplet"
    terms = _terms(library, wave, triplet, _chart.at_sides(library, r1, r2, r12))
    signed = 1 + library.total(terms) if wave.form == "series" else xp.ones_like(r1)
    value: Any = xp.log(xp.abs(signed)) if wave.form == "series" else sum(_logarithm(terms))
    return (value + xp.log(xp.abs((r1 - r2) * (r1 + r2))), signed * (r1 - r2)) if triplet else (value, signed)


def _jastrow(library: Library, wave: Jastrow, *sides: Array) -> Array:
    inside = sides[0] ** 2 + sides[1] ** 2 < wave.cutoff**2
    point = _chart.at_sides(library, *(library.keep(inside, side) for side in sides))
    return _chart.cutoff_function((point.r / wave.cutoff) ** 2) * sum(
        _logarithm(_terms(library, wave, False, point))[1:]
    )


def _atom(library: Library, wave: Atom, r1: Array, r2: Array, r12: Array) -> Array:
    """The form is that of codegen/atoms/trial_basis.py."""
    xp, point = library.xp, _chart.at_sides(library, r1, r2, r12)
    rate, weight, power, length, total, families = _core.atom_form(int(wave.Z))
    total = total + power * (xp.log1p(point.r / length) - point.r / (point.r + length))
    ratio = point.w / (point.w + length)
    log_ratio = xp.log(library.keep(ratio > 0, ratio, 1))
    indices = [(p, m, len(own) - 1 - n) for p, (m, own) in enumerate(families) for n in range(len(own))]
    values = _chart.Polynomials([matrix for _, own in families for matrix in own]).at(library, point)
    for z, exponents in zip((log_ratio, ratio, 2 * ratio - 1), zip(*indices, strict=True), strict=True):
        values = values * _chart.raised(library, z, exponents)
    total = total + library.total(values)
    outer = xp.where(r1 > r2, r1, r2)  # taken out of each cosh, so that none overflows
    cosines = sum(xp.exp(rate * (sign * r - outer)) for r in (r1, r2) for sign in (1, -1))
    return total + weight * (xp.log(cosines / 4) + rate * outer) + xp.log1p(r12 / 2) - wave.Z * (r1 + r2)


def _of_walkers(library: Library, wave: Wave, return_sign: bool, given: Array, parameters: Array | None) -> Any:
    xp, electrons = library.xp, given.shape[-2]
    walkers = xp.reshape(given, (math.prod(given.shape[:-2]), 3 * electrons))  # XLA has crashed on arrays of high rank
    finite = xp.isfinite(walkers)
    x = xp.reshape(library.keep(finite, walkers), (walkers.shape[0], electrons, 3))
    valid, signed = xp.all(finite, axis=-1), None
    if isinstance(wave, CoreJastrow):
        value = core_exponent(library, wave, x, parameters)
    else:
        sides = [library.length(v[:, 0], v[:, 1], v[:, 2]) for v in (x[:, 0], x[:, 1], x[:, 0] - x[:, 1])]
        if isinstance(wave, Expansion):
            value, signed = _expansion(library, wave, *sides)
        elif isinstance(wave, Jastrow):
            value = _jastrow(library, wave, *sides)
        elif (table := library.untraced(partial(table_of, wave))) is None:
            value = _atom(library, wave, *sides)
        else:
            signed, trusted = solved_psi(library, table, x, sides)
            value, valid = xp.log(xp.abs(library.keep(trusted, signed, 1))), valid & trusted

    def shaped(result: Array) -> Array:
        return xp.reshape(result, tuple(given.shape[:-2])) if given.ndim > 2 else result[0]

    value = shaped(library.spoil(valid, value, xp.sum(walkers, axis=-1)))
    if not return_sign:
        return value
    ones = xp.ones_like(walkers[:, 0])
    return shaped(ones if signed is None else xp.where(signed < 0, -ones, ones)), value


def log_psi(wave: Wave, positions: Any, parameters: Any = None, return_sign: bool = False) -> Any:
    """The first result of `wave.vgl(positions)`: ln|Psi|, or a factor's exponent U.

    `parameters` stands in for a `CoreJastrow`'s own, so that they can be trained. With `return_sign` the result is the
    pair (sign, ln|Psi|), as from `slogdet`. A walker with a position that is not finite gives NaN.

    >>> import numpy as np, fockext
    >>> from fockext.differentiable import log_psi
    >>> sign, value = log_psi(fockext.atom("He", "2 3S"), np.array([[0.5, 0, 0], [0, 3, 0]]), return_sign=True)
    >>> print(sign, value.round(4))
    -1.0 -3.9551
    """
    if not isinstance(wave, Wave):
        raise TypeError(f"wave must be an Expansion, a Jastrow, a CoreJastrow or an atom, not {wave!r}")
    if parameters is not None and not isinstance(wave, CoreJastrow):
        raise TypeError(f"parameters are for a CoreJastrow, not for {type(wave).__name__}")
    library = Library(positions=positions, **({} if parameters is None else {"parameters": parameters}))
    given, electrons = library.cast(positions), sum(wave.electrons) if isinstance(wave, CoreJastrow) else 2
    if tuple(given.shape[-2:]) != (electrons, 3):
        raise ValueError(f"positions must have shape (..., {electrons}, 3), not {tuple(given.shape)}")
    return library.over_walkers(partial(_of_walkers, library, wave, return_sign), given, parameters)
