"""Any bound state of a two-electron ion. The grid is chosen here, and refined until two grids agree."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fockext._series.harmonics import free_indices
from fockext._series.sphere import Values
from fockext._states import eigen, harmonics, matching
from fockext._states.hamiltonian import CarefulHamiltonian, Hamiltonian
from fockext._states.matching import FreeSeries, Series
from fockext._states.problem import Problem
from fockext._states.radial import Field, RadialGrid
from fockext._states.separable import SeparableAngles

_DECAY = 29  # e-folds from the outer turning point to the end of the grid
_OTHER_RADII = 0.8125, 1.1875  # over the usual one, at which the series is matched as a check
_MOST_GRIDS = 5
_SMALL_BOX = 80.0
_MOST_HARMONICS = 7000  # they take about 60 bytes times the square of their number
_ROUNDING = 1e-14  # of Psi on the matching sphere, over its size. Two grids may agree better by chance.

Key = str | tuple[int, int]
Report = Callable[[str], None]


@dataclass(frozen=True)
class Solution:
    """The fields are normalised to 1 over six dimensions, and have any sign. The constants are in hartree and bohr."""

    problem: Problem
    field: Field
    coarse: Field  # on the grid before
    constants: dict[Key, float]  # "energy", "psi_origin" and any a_kl
    uncertainty: dict[Key, float]
    series: Series | None  # if the constants needed it

    @property
    def energy(self) -> float:
        """In units of the reduced mass."""
        return self.constants["energy"] / self.problem.reduced_mass


class Resolution(NamedTuple):
    angles: int  # nodes or polynomials along X and along Y
    stretch: float
    radii: int
    reach: float


def constant_keys(problem: Problem, order: int) -> list[Key]:
    """In the order in which they are found and stored. Only a separable state has a_kl."""
    indices = free_indices(order, problem.symmetry.triplet) if problem.is_separable else ()
    return ["energy", "psi_origin", *indices]


def reach(problem: Problem, binding: float, decay: float = _DECAY) -> float:
    """Where the outer electron's wave has died away, by the semiclassical rate."""
    rho = np.geomspace(1, 1e6, 3000) / problem.Z
    rates = np.sqrt(np.maximum(2 * (binding - problem.outer_charge / rho), 0))
    return float(rho[np.searchsorted(np.cumsum(rates * np.gradient(rho))[:-1], decay)])


def resolution(problem: Problem, level: int) -> Resolution:
    """The counts are empirical. Each level gains two or three digits."""
    end = reach(problem, problem.least_binding)
    size = math.log(problem.Z / problem.symmetry.inner_n * end / 145)  # of the state over that of the inner orbital
    radii = round(60 + max(13 * size, 0) + 2.5 * problem.n) + 16 * level
    if problem.is_separable:
        angles = 2 * round(13 + max(5 * size, 0)) + 6 * level
    else:
        size = max(round(4 * size) / 4, -1.25)  # in steps, so that neighbouring charges share their harmonics
        angles = math.ceil(26 + max(10 * size - (0, 0, 1, 4)[problem.symmetry.L], 0)) + 4 * level
    return Resolution(angles, max(0.6 + 0.42 * size, 0), radii, end)


def hamiltonian_of(problem: Problem, counts: Resolution) -> Hamiltonian:
    grid = RadialGrid(problem.Z, counts.radii, max(problem.outer_charge, 0.01) / 2, counts.reach)
    if problem.is_separable:
        return Hamiltonian(problem.Z, SeparableAngles(problem.symmetry, counts.angles, counts.stretch), grid)
    return Hamiltonian(
        problem.Z, harmonics.harmonics(problem.symmetry, problem.kappa, counts.angles, counts.stretch), grid
    )


def _fits_in_memory(problem: Problem, level: int) -> bool:
    return (
        problem.is_separable
        or harmonics.size_of(problem.symmetry, resolution(problem, level).angles) <= _MOST_HARMONICS
    )


class _OnGrid(NamedTuple):
    field: Field
    energy: float
    change: float  # of Psi from the grid before, in its norm


def _solve_on_grid(problem: Problem, counts: Resolution, coarse: Field | None) -> _OnGrid:
    hamiltonian = hamiltonian_of(problem, counts)
    before = None if coarse is None else hamiltonian.values_of(coarse)
    start = None if before is None else hamiltonian.from_values(before)
    vector = eigen.eigenvector(hamiltonian, problem.root, problem.threshold, start)
    if start is None and problem.Z <= 1 and hamiltonian.energy(vector) >= problem.threshold:
        # A barely bound state may hide behind its barrier from a wave in the box. In a small box it is the lowest.
        small = Hamiltonian(problem.Z, hamiltonian.angles, RadialGrid(problem.Z, counts.radii, 0.01, _SMALL_BOX))
        compact = small.to_field(eigen.eigenvector(small, 0, problem.threshold, None))
        start = hamiltonian.from_values(hamiltonian.values_of(compact))
        vector = eigen.eigenvector(hamiltonian, 0, problem.threshold, start)
    if not problem.is_separable and harmonics.rounding_shows(problem.symmetry, counts.stretch):
        careful = CarefulHamiltonian(problem.Z, hamiltonian.angles, hamiltonian.grid)
        vector = eigen.eigenvector(careful, problem.root, problem.threshold, vector)
    field, energy = hamiltonian.to_field(vector), hamiltonian.energy(vector)
    probabilities = hamiltonian.probabilities(field.values)
    # A box has eigenvalues whether or not the ion has.
    at_wall = probabilities[field.grid.rho > 0.9 * counts.reach].sum() / probabilities.sum()
    if energy >= problem.threshold or at_wall > 1e-14:
        raise ValueError(f"{problem} is not bound")
    values = field.values / np.sqrt(probabilities.sum())
    if before is None:
        return _OnGrid(field._replace(values=values), energy, math.inf)
    change = min(hamiltonian.probabilities(values - sign * before).sum() for sign in (1, -1))
    return _OnGrid(field._replace(values=values), energy, math.sqrt(max(change, 0)))


def _matched_constants(series: FreeSeries, field: Field, free_count: int) -> Values:
    """A row for each matching radius, with psi_origin and the a_kl."""
    problem, rows = series.problem, []
    for scale in (1, *_OTHER_RADII):
        amounts = series.amounts(field, scale)
        leading = amounts[0] if problem.is_separable else series.leading_value(amounts)
        in_bohr = abs(leading) * problem.reduced_mass ** (3 + problem.symmetry.lowest_order)
        rows.append([in_bohr, *amounts[1 : 1 + free_count] / amounts[0]])
    return np.array(rows)


def _rounding(problem: Problem, constants: Values, above: Values) -> Values:
    """The least uncertainty of each constant. The outer lobes of Psi add to the rounding of its norm."""
    energy, origin = constants[:2]
    of_energy = abs(energy) * (100 * np.finfo(np.longdouble).eps if problem.is_separable else _ROUNDING)
    of_origin = (10 if problem.is_separable else 1000) * problem.n * _ROUNDING * origin
    return np.r_[float(max(math.ulp(energy), of_energy)), of_origin, _ROUNDING * matching.radius_of(problem) ** -above]


def solve(problem: Problem, order: int, report: Report = lambda _: None, first_level: int = 0) -> Solution:
    """With any a_kl through `order`. An uncertainty is twice the most that a coarser grid or another radius changes."""
    problem.require_within_reach()
    if not _fits_in_memory(problem, first_level + 1):
        raise ValueError(f"{problem} is bound, but past the limit of size: it needs over {_MOST_HARMONICS} harmonics")
    keys = constant_keys(problem, order)
    indices = [key for key in keys if isinstance(key, tuple)]
    above = np.array([k - problem.symmetry.lowest_order for k, _ in indices])
    wanted = 10.0 ** (above / 2 - 10) * max(1, problem.Z / 2) ** above
    series, coarse, coarse_constants, last_miss = None, None, None, math.inf
    for level in range(first_level, first_level + _MOST_GRIDS):
        if not _fits_in_memory(problem, level):
            break
        counts = resolution(problem, level)
        report(f"solving on {counts.angles}² angles and {counts.radii} radii")
        field, energy, change = _solve_on_grid(problem, counts, coarse)
        matched = np.zeros((1, 1))  # with L > 0, Psi(0) is 0
        if problem.symmetry.L == 0:
            if series is None or abs(energy / series.energy - 1) > (1e-14 if indices else 1e-12):
                series = FreeSeries(problem, energy)
            matched = _matched_constants(series, field, len(indices))
        rows = np.column_stack([np.full(len(matched), energy * problem.reduced_mass), matched])
        if coarse is not None and coarse_constants is not None:
            errors = 2 * abs(np.vstack([rows, coarse_constants]) - rows[0]).max(axis=0)
            errors = np.maximum(errors, _rounding(problem, rows[0], above))
            settled = errors[0] < 1e-12 * abs(rows[0, 0]) and change < (3e-9 if level == first_level + 1 else 8e-9)
            miss = max([errors[1] / (1e-8 * rows[0, 1]), *errors[2:] / wanted]) if series else 0
            # Far from the nucleus the rounding may leave too few digits for the a_kl; their uncertainty then says so.
            if settled and (miss < 1 or miss > last_miss / 3):
                constants, uncertainty = (dict(zip(keys, x.tolist(), strict=True)) for x in (rows[0], errors))
                return Solution(
                    problem, field, coarse, constants, uncertainty, series.matched(field) if series else None
                )
            last_miss = miss
        coarse, coarse_constants = field, rows[0]
    raise ArithmeticError(f"{problem} did not converge on the finest grid; it may be too large")
