"""The scalar and tensor polarizabilities, from g(E) = <d Psi|(H - E)^-1|d Psi> in each sector that the dipole reaches:

alpha(omega) = the sum over the sectors of weight (g(E0 + omega) + g(E0 - omega))/3.
"""

from functools import partial

import numpy as np

from fockext._states import grids
from fockext._states.bound.solve import BoundState
from fockext._states.operators.green import green
from fockext._states.operators.operator import DIPOLE
from fockext._states.solvers.refine import NEARBY, Checked, across_zeros, in_groups
from fockext._waves.arrays import Array, Floats, Places

_AIM, _TOLERANCE = 1e-9, 1e-8  # the second is what is promised


def _tensor_weight(L: int, reached: int) -> float:
    return {L - 1: -1, L: (2 * L - 1) / (L + 1), L + 1: -L * (2 * L - 1) / ((L + 1) * (2 * L + 3))}[reached]


def _highest(state: BoundState, omega: Floats) -> Floats:
    return np.minimum(state.fine.energy + abs(omega.real), np.nextafter(state.problem.threshold, -np.inf))


def _on_grid(state: BoundState, tensor: bool, omega: Floats, grid: int, waiting: Places) -> Checked:
    problem, omega = state.problem, omega[waiting]
    field, energy = state.fine
    # g takes conjugate values at conjugate energies, so an imaginary frequency needs one solution.
    shifts = np.r_[omega.real, -omega.real] + 1j * np.tile(abs(omega.imag), 2)
    energies, places = np.unique(energy + (shifts if shifts.imag.any() else shifts.real), return_inverse=True)
    box = grids.box_below(problem, _highest(state, omega).max(), grids.finenesses(problem)[grid])
    values, errors = np.zeros((2, len(omega)))
    for sector, g in green(DIPOLE, field, DIPOLE, field, energies, box, _AIM / 100).items():
        weight = _tensor_weight(problem.symmetry.L, sector.symmetry.L) if tensor else 1
        weight *= problem.dipole_factor**2 / problem.reduced_mass**3 / 3
        values += weight * g.values.real[places].reshape(2, -1).sum(axis=0)
        errors += np.abs(weight) * (g.errors + state.energy_error * np.abs(g.slopes))[places].reshape(2, -1).sum(axis=0)
    return Checked(values, errors, np.maximum(_AIM * abs(values), 3 * errors))


def _refined(state: BoundState, tensor: bool, omega: Floats) -> Checked:
    problem = state.problem
    reaches = np.array([grids.closed_reach(problem, energy) for energy in _highest(state, omega)])
    # A grid that is too short for the nearby poles could miss them alike each time. An anion has none.
    groups = grids.groups(problem, reaches, grids.longest(problem, is_scaled=False) if problem.Z > 1 else np.inf)
    groups = np.maximum(groups, (groups == 1).any())  # the shortest grids are not worth making beside the next
    values, errors, _ = in_groups(partial(_on_grid, state, tensor, omega), groups, len(grids.finenesses(problem)))
    return Checked(values, errors, _TOLERANCE * np.abs(values))


def polarizability(state: BoundState, omega: Floats, tensor: bool) -> Array:
    """At distinct, finite frequencies in hartree, each real and below the threshold, or imaginary."""
    problem, omega = state.problem, omega / state.problem.reduced_mass
    if tensor and problem.symmetry.L == 0:
        return np.zeros(len(omega))
    to_threshold = problem.threshold - _highest(state, omega)
    steps = np.where(omega.imag, NEARBY * omega, np.minimum(NEARBY * np.abs(omega), to_threshold / 2))
    cause = "The likely cause is a pole or the threshold nearby"
    return across_zeros("the polarizability", cause, partial(_refined, state, tensor), omega, steps)
