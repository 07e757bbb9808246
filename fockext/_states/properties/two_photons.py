"""The decay of one S state to another by two photons, through the P states above both."""

from functools import partial

import numpy as np

from fockext._states import grids
from fockext._states.accuracy import judged
from fockext._states.bound.solve import BoundState
from fockext._states.operators.green import green
from fockext._states.operators.operator import DIPOLE
from fockext._states.solvers.refine import Checked, refine
from fockext._waves.arrays import Floats, Places

_TOLERANCE, _MOST_GRIDS = 1e-7, 3
_SOLVE_TOLERANCE = 1e-11  # the amplitude is a small difference of the two means that are solved for


def _on_grid(lower: BoundState, upper: BoundState, shares: Floats, grid: int, waiting: Places) -> Checked:
    """The amplitude <d_z (G(E - omega1) + G(E - omega2)) d_z>, but for its sign."""
    start, end = upper.fine, lower.fine
    energies = start.energy - (start.energy - end.energy) * np.r_[shares[waiting], 1 - shares[waiting]]
    box = grids.box_below(upper.problem, start.energy, grid)
    (g,) = green(DIPOLE, end.field, DIPOLE, start.field, energies, box, _SOLVE_TOLERANCE).values()
    values, errors = (part.reshape(2, -1).sum(axis=0) / 3 for part in (g.values, g.errors))
    return Checked(values, errors, _TOLERANCE / 2 * abs(values))


def photon_density(lower: BoundState, upper: BoundState, shares: Floats) -> Floats:
    """Photons for each unit of the share omega1/omega, in atomic units of time and over alpha^6."""
    mu = upper.problem.reduced_mass
    omega = mu * (upper.fine.energy - lower.fine.energy)
    found = refine(partial(_on_grid, lower, upper, shares), len(shares), _MOST_GRIDS)
    amplitude = judged("the two-photon amplitude", *found, "A P state may be close to the upper one")
    in_bohr = amplitude * upper.problem.dipole_factor**2 / mu**3
    return 8 / (3 * np.pi) * omega**7 * (shares * (1 - shares)) ** 3 * in_bohr**2
