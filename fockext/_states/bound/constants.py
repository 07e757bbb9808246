"""One bound state with its constants: the energy, and those of its Fock series."""

from typing import NamedTuple

import numpy as np

from fockext._series.harmonics import free_indices
from fockext._states.bound.matching import FreeSeries, MatchedSeries, radius_of
from fockext._states.bound.solve import ROUNDING, BoundState, Eigenstate, solve_series
from fockext._states.sector import Problem
from fockext._states.solvers.refine import Checked

_RADII = 1, 0.8125, 1.1875  # over the usual one. The others are a check.

Key = str | tuple[int, int]


class SolvedState(NamedTuple):
    """The constants are in hartree and bohr."""

    state: BoundState
    constants: dict[Key, float]  # "energy", "psi_origin" and any a_kl
    uncertainty: dict[Key, float]
    series: MatchedSeries | None  # if the constants needed it


def constant_keys(problem: Problem, order: int) -> list[Key]:
    """In the order in which they are found and stored. Only a separable state has a_kl."""
    indices = free_indices(order, problem.symmetry.triplet) if problem.is_separable else ()
    return ["energy", "psi_origin", *indices]


class _Matcher:
    """Gives psi_origin and the a_kl of an S state on any grid."""

    def __init__(self, problem: Problem, order: int) -> None:
        self._problem = problem
        indices = [key for key in constant_keys(problem, order) if isinstance(key, tuple)]
        self._orders = np.array([k - problem.symmetry.lowest_order for k, _ in indices])  # above the lowest
        self._series: FreeSeries | None = None

    def series_for(self, energy: float) -> FreeSeries:
        if self._series is None or abs(energy / self._series.energy - 1) > (1e-14 if len(self._orders) else 1e-12):
            self._series = FreeSeries(self._problem, energy)
        return self._series

    def __call__(self, state: Eigenstate) -> Checked:
        problem, series = self._problem, self.series_for(state.energy)
        to_bohr = problem.reduced_mass ** (3 + problem.symmetry.lowest_order)
        rows = []
        for scale in _RADII:
            amounts = series.amounts(state.field, scale)
            leading = amounts[0] if problem.is_separable else series.leading_value(amounts)
            rows.append(np.r_[abs(leading) * to_bohr, amounts[1 : 1 + len(self._orders)] / amounts[0]])
        values, origin = rows[0], rows[0][0]
        # The outer lobes of Psi add to the rounding of its norm.
        of_origin = (10 if problem.is_separable else 1000) * problem.n * origin
        rounding = ROUNDING * np.r_[of_origin, radius_of(problem) ** -self._orders]
        allowed = np.r_[1e-8 * origin, 10.0 ** (self._orders / 2 - 10) * max(1, problem.Z / 2) ** self._orders]
        return Checked(values, np.maximum(2 * abs(rows - values).max(axis=0), rounding), allowed)


def solve(problem: Problem, order: int, fineness: int = 0) -> SolvedState:
    """With any a_kl through `order`. In a large state the rounding may leave them few digits, as their errors say."""
    if problem.symmetry.L:
        (state,) = solve_series(problem, [problem.n], fineness=fineness)
        values, errors, series = [0.0], [0.0], None  # Psi(0) is 0
    else:
        matcher = _Matcher(problem, order)
        (state,) = solve_series(problem, [problem.n], matcher, fineness)
        values, errors = state.measured.values.tolist(), state.measured.errors.tolist()
        series = matcher.series_for(state.fine.energy).matched(state.fine.field)
    keys, mu = constant_keys(problem, order), problem.reduced_mass
    constants = dict(zip(keys, [mu * state.fine.energy, *values], strict=True))
    uncertainty = dict(zip(keys, [float(mu * state.energy_error), *errors], strict=True))
    return SolvedState(state, constants, uncertainty, series)
