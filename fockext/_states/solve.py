"""Any bound S state of a two-electron ion. The grid is chosen here, and refined until two grids agree."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fockext._series import harmonics
from fockext._series.sphere import Values
from fockext._states import eigen
from fockext._states.hamiltonian import Resolution, Space
from fockext._states.matching import FockSeries

_CRITICAL_CHARGE = 0.911028224  # below it no state is bound (Estienne et al., 2014); the solver checks those above
_LEAST_OUTER_CHARGE = 0.005  # Z - 1 over n. An excited state grows like n^2/(Z - 1).
_DECAY = 29  # e-folds from the outer turning point to the end of the grid
_MATCHING_RADII = 0.8, 0.65, 0.95  # over Z; the first gives the result
_MOST_GRIDS = 5
_ROUNDING = 1e-14  # of Psi on the matching sphere, over its size. Two grids may agree better by chance.

SERIES_RADIUS = _MATCHING_RADII[0]  # over Z. Inside it the series is more accurate than the grid.

Key = str | tuple[int, int]


@dataclass(frozen=True)
class BoundState:
    """Normalised to 1 over six dimensions, with a positive leading amount."""

    space: Space
    vector: Values
    series: FockSeries
    amounts: Values  # of the series
    constants: dict[Key, float]  # "energy", "psi_origin" and the a_kl
    uncertainty: dict[Key, float]


def require_within_reach(Z: float, n: int, triplet: bool) -> None:
    state = f"the state {n}{'³' if triplet else '¹'}S of Z = {Z:.12g}"
    if triplet and n == 1:
        raise ValueError(f"{state} does not exist: the lowest triplet has n = 2")
    if Z < _CRITICAL_CHARGE:
        raise ValueError(f"{state} is not bound: no state is, below Z = {_CRITICAL_CHARGE:.7f}")
    if n > 1 and Z <= 1:
        raise ValueError(f"{state} is not bound: for Z <= 1 only the ground state is")
    if n > 1 and (least := 1 + n * _LEAST_OUTER_CHARGE) > Z + 1e-12:
        raise ValueError(f"{state} is bound, but past the limit of size: n = {n} needs Z >= {least:g}")


def reach(Z: float, binding: float) -> float:
    """Where the outer electron's wave has died away, by the semiclassical rate."""
    r = np.geomspace(1, 1e6, 3000) / Z
    rates = np.sqrt(np.maximum(2 * (binding - (Z - 1) / r), 0))
    return float(r[np.searchsorted(np.cumsum(rates * np.gradient(r)), _DECAY)])


def _resolution(Z: float, n: int, level: int) -> Resolution:
    """The counts are empirical. Each level gains about three digits."""
    excess = Z - _CRITICAL_CHARGE
    end = reach(Z, 0.24 * excess + excess**2 / 2 if n == 1 else (Z - 1) ** 2 / (2 * n * n))  # less than the binding
    size = math.log(Z * end / 145)
    angles, radii = 2 * round(13 + max(5 * size, 0)), round(60 + max(13 * size, 0) + 2.5 * n)
    return Resolution(angles + 6 * level, max(0.6 + 0.42 * size, 0), radii + 16 * level, max(Z - 1, 0.01) / 2, end)


def _constants(series: FockSeries, space: Space, vector: Values, radius: float) -> Values:
    r = radius / space.Z
    return series.fit(r, space.u_at(vector, np.array([r]), series.sphere)[0] / r**2)


def _rounding(space: Space, n: int, energy: float, origin: float, above: Values) -> Values:
    """The least uncertainty of each constant. The outer lobes of Psi add to the rounding of its norm."""
    of_energy = max(math.ulp(energy), 100 * abs(energy) * np.finfo(space.r.dtype).eps)
    return np.r_[float(of_energy), 10 * n * _ROUNDING * origin, _ROUNDING * (space.Z / SERIES_RADIUS) ** above]


def solve(
    Z: float, n: int, triplet: bool, order: int, report: Callable[[str], None] = lambda _: None, first_level: int = 0
) -> BoundState:
    """With the a_kl through `order`. An uncertainty is twice the most that a coarser grid or another radius changes."""
    require_within_reach(Z, n, triplet)
    indices = harmonics.free_indices(order, triplet)
    keys: list[Key] = ["energy", "psi_origin", *indices]
    above = np.array([k - 2 * triplet for k, _ in indices])
    wanted = 10.0 ** (above / 2 - 10) * max(1, Z / 2) ** above
    series, last_miss = None, math.inf
    coarse: tuple[Space, Values, Values] | None = None  # with its vector and its constants
    for level in range(first_level, first_level + _MOST_GRIDS):
        space = Space(Z, triplet, _resolution(Z, n, level))
        report(f"solving on {space.resolution.angles}² angles and {space.resolution.radii} radii")
        start = space.from_u(coarse[0].u_at(coarse[1], space.r, space.sphere)) if coarse else None
        vector = eigen.eigenvector(space, n - 1 - triplet, start)
        vector, energy = vector / space.norm(vector), space.energy(vector)
        if series is None or abs(energy / series.energy - 1) > 1e-14:
            series = FockSeries(Z, energy, triplet)
        fits = np.array([_constants(series, space, vector, radius) for radius in _MATCHING_RADII])
        sign = np.sign(fits[0, 0])
        vector, fits = sign * vector, sign * fits
        values = np.column_stack([np.full(len(fits), energy), fits[:, 0], fits[:, 1 : len(keys) - 1] / fits[:, :1]])
        if coarse:
            errors = 2 * abs(np.vstack([values, coarse[2]]) - values[0]).max(axis=0)
            errors = np.maximum(errors, _rounding(space, n, energy, values[0, 1], above))
            settled = errors[0] < 1e-12 * abs(energy) and space.norm(vector - start) < 3e-9
            miss = max(errors[1] / (1e-8 * values[0, 1]), *errors[2:] / wanted)
            # Far from the nucleus the rounding may leave too few digits for the a_kl; their uncertainty then says so.
            if settled and (miss < 1 or miss > last_miss / 3):
                _require_bound(space, vector, energy)
                constants, uncertainty = (dict(zip(keys, x.tolist(), strict=True)) for x in (values[0], errors))
                return BoundState(space, vector, series, fits[0], constants, uncertainty)
            last_miss = miss
        coarse = space, vector, values[0]
    raise ArithmeticError(f"the state n = {n} of Z = {Z} did not converge on {_MOST_GRIDS} grids; it may be too large")


def _require_bound(space: Space, vector: Values, energy: float) -> None:
    """A box has eigenvalues whether or not the ion has."""
    weights = (space.overlap * vector**2).sum(axis=(1, 2))
    if energy >= -(space.Z**2) / 2 or weights[space.r > 0.9 * space.resolution.reach].sum() > 1e-14 * weights.sum():
        raise ValueError(f"this state of Z = {space.Z:.12g} is not bound")
