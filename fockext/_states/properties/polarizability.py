"""The scalar and tensor polarizabilities, from g(E) = <d Psi|(H - E)^-1|d Psi> in each sector that the dipole reaches:

alpha(omega) = the sum over the sectors of weight (g(E0 + omega) + g(E0 - omega))/3.
"""

from functools import partial

import numpy as np

from fockext._series.sphere import Values
from fockext._states.accuracy import judged
from fockext._states.bound.solve import BoundState
from fockext._states.operators.operator import DIPOLE
from fockext._states.operators.rule import source
from fockext._states.properties import boxes
from fockext._states.properties.lines import dipole_factor
from fockext._states.solvers.refine import Checked, refine
from fockext._states.solvers.resolvent import Resolvent

_TOLERANCES = 1e-9, 1e-8  # the aim, and what is promised
_DECAY, _MORE_DECAY = 11, 1.5  # on the first grid, and on each further one
_MOST_GRIDS = 4
_ENERGY_ROUNDING = 2e-15  # of a pole's place


def _weight(L: int, reached: int, tensor: bool) -> float:
    """With the number of the sector's components, over that of the state's."""
    of_tensor = {L - 1: -1, L: (2 * L - 1) / (L + 1), L + 1: -L * (2 * L - 1) / ((L + 1) * (2 * L + 3))}
    return (2 * reached + 1) / (2 * L + 1) * (of_tensor[reached] if tensor else 1)


def _on_grid(state: BoundState, tensor: bool, omega: Values, grid: int, waiting: Values) -> Checked | None:
    problem, omega = state.problem, omega[waiting]
    if (eigenstate := state.on_grid(grid)) is None:
        return None
    # g takes conjugate values at conjugate energies, so an imaginary frequency needs one solution.
    shifts = np.r_[omega.real, -omega.real] + 1j * np.tile(abs(omega.imag), 2)
    energies, places = np.unique(
        eigenstate.energy + (shifts if shifts.imag.any() else shifts.real), return_inverse=True
    )
    highest = min(state.fine.energy + abs(omega.real).max(), np.nextafter(problem.threshold, -np.inf))
    needed = boxes.closed_reach(problem, highest, _DECAY + _MORE_DECAY * grid)
    reach = max(boxes.state_reach(state, grid), min(needed, boxes.LONGEST / problem.Z * 1.1**grid))
    values, errors = np.zeros(len(energies)), np.zeros(len(energies))
    for sector in problem.reached_by(rank=1, odd=True):
        if (space := boxes.space_for(sector, reach, boxes.lobes(problem, highest), grid)) is None:
            return None
        g = Resolvent(space, highest)(source(DIPOLE, eigenstate.field, space), energies, 0.01 * _TOLERANCES[0])
        weight = _weight(problem.symmetry.L, sector.symmetry.L, tensor) / 3
        values += weight * g.values.real
        errors += abs(weight) * (g.errors + _ENERGY_ROUNDING * abs(g.slopes * eigenstate.energy))
    in_bohr = dipole_factor(problem) ** 2 / problem.reduced_mass**3
    values, errors = (in_bohr * part[places].reshape(2, -1).sum(axis=0) for part in (values, errors))
    return Checked(values, errors, np.maximum(_TOLERANCES[0] * abs(values), 3 * errors))


def polarizability(state: BoundState, omega: Values, tensor: bool) -> Values:
    """At distinct, finite frequencies in hartree, each real and below the threshold, or imaginary."""
    problem, omega = state.problem, omega / state.problem.reduced_mass
    if tensor and problem.symmetry.L == 0:
        return np.zeros(len(omega))
    energies = np.minimum(state.fine.energy + abs(omega.real), np.nextafter(problem.threshold, -np.inf))
    reaches = np.array([boxes.closed_reach(problem, energy, _DECAY) for energy in energies])
    # A grid that is too short for the nearby poles could miss them alike each time. An anion has none.
    visible = (reaches <= max(boxes.LONGEST / problem.Z, 1.5 * boxes.state_reach(state))) | (problem.Z <= 1)
    groups = boxes.groups(state, reaches)
    groups = np.maximum(groups, (groups[visible] == 1).any())  # the shortest grids are not worth making beside the next
    groups[~visible] = -1
    values, errors = np.zeros(len(omega)), np.full(len(omega), np.inf)
    for group in np.unique(groups[visible]):
        chosen = groups == group
        found = refine(partial(_on_grid, state, tensor, omega[chosen]), chosen.sum(), _MOST_GRIDS)
        values[chosen], errors[chosen] = found.values, found.errors
    cause = "The likely cause is a pole, a zero or the threshold nearby"
    return judged("the polarizability", values, errors, _TOLERANCES[1] * abs(values), cause)
