"""Turns a solved state into the table that the kernels read. c/kernels/data/waves.h and waves/state.h define it."""

from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from fockext import _core
from fockext._series.sphere import Sphere
from fockext._states.hamiltonian import across
from fockext._states.solve import SERIES_RADIUS, BoundState
from fockext._waves.arrays import Array

_DEGREE, _RADII, _RUN = _core.CELL_SHAPE
_SERIES_SHELLS = 4  # each half as large as the next; inside them the compiled expansion is exact enough
_MOST_PHASE, _MOST_DECAY = 2.0, 2.0  # of the outer electron across a shell, and of the inner one across the first cell
_FAINTEST = 3e-12  # of the largest r^2 Psi, where the table ends
_NOISE, _MARGIN = 1e-12, 5e4  # of the solver, likewise; and how many times its error a value must be, to divide by it
_LINE = 8  # doubles


def shell_edges(Z: float, energy: float, reach: float) -> Array:
    edges = list(SERIES_RADIUS / Z * 2.0 ** np.arange(-_SERIES_SHELLS, 1))
    while (r := edges[-1]) < reach:
        wavenumber = np.sqrt(2 * abs(Z - 1) / r - 2 * energy - Z * Z)
        edges.append(min(r + min(0.6 * r, _MOST_PHASE / wavenumber), reach))
    return np.array(edges)


@cache
def _chebyshev(count: int) -> tuple[Any, Any, Any]:
    """The nodes, the matrix from values there to Chebyshev coefficients, and that from those to powers."""
    nodes = chebyshev.chebpts1(count)
    powers = [np.pad(chebyshev.cheb2poly(np.eye(n + 1)[n]), (0, count - 1 - n)) for n in range(count)]
    return nodes, np.linalg.inv(chebyshev.chebvander(nodes, count - 1)), np.transpose(powers)


def _starts(levels: int) -> Array:
    return np.r_[0.75, 2.0 ** -np.arange(1, levels - 1), 0]


def _widths(levels: int) -> Array:
    return -np.diff(_starts(levels), prepend=1)


def _angular_weights(sphere: Sphere, levels: int) -> list[Array]:
    """Along X and Y, for the nodes of every cell."""
    nodes = _starts(levels)[:, None] + _widths(levels)[:, None] * (_chebyshev(_DEGREE + 1)[0] + 1) / 2
    P, Q = nodes[:, None, :, None], nodes[None, :, None, :]
    inner, apart = P + Q, 1 + P - Q
    alpha, beta = 2 * np.arctan(inner), 2 * np.arctan2(apart, np.sqrt(2 + 2 * inner**2 - apart**2))
    return [across(sphere, angles.ravel()) for angles in (alpha - beta, alpha + beta - np.pi)]


def _over_node(sphere: Sphere, psi: Array) -> Array:
    """Psi/cos(alpha), which on the node is its slope across."""
    on_node = np.eye(len(sphere.nodes), dtype=bool)[::-1]
    slopes = sphere.slopes.astype(float) @ psi
    return np.where(on_node, -2 * slopes, psi / np.where(on_node, 1, sphere.cos_alpha.astype(float)))


def _set_cusp(cell: Array, ends: tuple[int, int], widths: Array, slope: Array) -> float:
    """At a corner with P = 0 of a series (radius, P, Q), makes the inward slopes add up to `slope` times the value.

    Returns the most that this changes a value.
    """
    degrees = np.arange(_DEGREE + 1)
    values, inward = (np.power.outer(ends, degrees) * factor for factor in (1, -2 * degrees**2 / widths[:, None]))
    miss = slope * (values[0] @ cell @ values[1]) - inward[0] @ cell @ values[1] - values[0] @ cell @ inward[1]
    cell[:, :2, 0] += miss[:, None] * widths[0] / 2  # a multiple of P, along which the cell is narrow
    return float(abs(miss).max() * widths[0])


def _shell(grid: Array, weights: list[Array], r: Array, cusps: tuple[float, float]) -> tuple[Array, Array]:
    """The cells' polynomials as stored, and the size of the terms that each lacks."""
    size, (_, transform, powers), (_, radial, radial_powers) = _DEGREE + 1, _chebyshev(_DEGREE + 1), _chebyshev(_RADII)
    levels = round((len(weights[0]) / size**2) ** 0.5)
    values = np.array([np.einsum("py,py->p", weights[0] @ sheet, weights[1]) for sheet in grid])
    series = transform @ values.reshape(_RADII, levels, levels, size, size) @ transform.T
    degrees, widths = np.add.outer(range(size), range(size)), _widths(levels)
    errors = abs(series[..., degrees == size]).sum(axis=-1).max(axis=0)
    errors += abs(np.tensordot(radial[-1], series, 1)).sum(axis=(-2, -1)) / 10
    series[..., degrees > _DEGREE] = 0
    errors[-1, -1] += _set_cusp(series[:, -1, -1], (-1, -1), widths[[-1, -1]], 2 * r * cusps[0])
    errors[-1, 0] += _set_cusp(series[:, -1, 0], (-1, 1), widths[[-1, 0]], np.sqrt(2) * r * cusps[1])
    by_p, by_q = np.transpose([(i, j) for j in range(_DEGREE, -1, -1) for i in range(_DEGREE - j, -1, -1)])
    terms = np.tensordot(radial, (powers @ series @ powers.T)[..., by_p, by_q], 1)
    terms = np.tensordot(radial_powers, terms, 1).reshape(_RADII // _RUN, _RUN, levels**2, -1)
    return terms.transpose(2, 0, 3, 1).reshape(levels**2, -1), errors.ravel()


def tabulate(state: BoundState, wave: Array) -> Array:
    """`wave` is the state of the compiled expansion, which the table is made to follow."""
    space, triplet = state.space, state.space.sign < 0
    Z, radii = space.Z, space.r.astype(float)
    heights = abs(space.u_at(state.vector, radii)).max(axis=(1, 2))
    edges = shell_edges(Z, state.constants["energy"], radii[heights > _FAINTEST * heights.max()][-1])
    weights, shells, floors, cells = cache(_angular_weights), [], list[Any](), []
    for n, (inner, outer) in enumerate(pairwise(edges)):
        r = inner + (outer - inner) * (_chebyshev(_RADII)[0] + 1) / 2
        if n < _SERIES_SHELLS:
            sphere, grid, noise = state.series.sphere, state.series.psi(state.amounts, r), 0.0
        else:
            sphere, grid = space.sphere, space.u_at(state.vector, r) / r[:, None, None] ** 2
            noise = _NOISE * heights.max() / inner ** (2 + 2 * triplet)
        if triplet:
            grid = _over_node(sphere, grid) / r[:, None, None] ** 2
        levels = max(4, 2 + int(np.ceil(np.log2(Z * outer / _MOST_DECAY))))
        polynomials, errors = _shell(grid, weights(sphere, levels), r, (-Z, 0.25 if triplet else 0.5))
        shells += [inner, 2 / (outer - inner), levels, len(floors)]
        floors += list(_MARGIN * (errors + noise))
        cells.append(polynomials.ravel())

    first_floor = len(wave) + 5 + len(shells)
    first_cell = -(-(first_floor + len(floors)) // _LINE) * _LINE
    header = [state.constants["psi_origin"], edges[-1], len(cells), first_floor, first_cell]
    parts: list[Any] = [wave, header, shells, floors, np.zeros(first_cell - first_floor - len(floors)), *cells]
    storage = np.empty(sum(map(len, parts)) + _LINE)
    table = storage[-storage.ctypes.data // 8 % _LINE :][: len(storage) - _LINE]  # so that no load spans two lines
    _core.mark_as_solved(np.concatenate(parts, out=table))
    table.flags.writeable = False
    return table
