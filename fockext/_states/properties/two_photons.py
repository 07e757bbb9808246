"""The decay of one S state to another by two photons, through the P states above both."""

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

_TOLERANCE, _MOST_GRIDS = 1e-7, 3


def _on_grid(lower: BoundState, upper: BoundState, shares: Values, grid: int, waiting: Values) -> Checked | None:
    """The amplitude <d_z (G(E - omega1) + G(E - omega2)) d_z>, where G(E) = (E - H)^-1."""
    (sector,), gap = upper.problem.reached_by(rank=1, odd=True), upper.fine.energy - lower.fine.energy
    if (space := boxes.space_for(sector, boxes.state_reach(upper, grid), upper.problem.n, grid)) is None:
        return None
    resolvent = Resolvent(space, upper.fine.energy)
    first, second = (source(DIPOLE, state.fine.field, space) for state in (lower, upper))
    energies = upper.fine.energy - gap * np.r_[shares[waiting], 1 - shares[waiting]]
    # An element between two sources is a difference of two means, whose errors are of second order.
    plus, minus = (resolvent(first + sign * second, energies, 1e-4 * _TOLERANCE) for sign in (1, -1))
    values, errors = (
        x.reshape(2, -1).sum(axis=0) / 4 for x in (minus.values - plus.values, plus.errors + minus.errors)
    )
    return Checked(values, errors, _TOLERANCE / 2 * abs(values))


def photon_density(lower: BoundState, upper: BoundState, shares: Values) -> Values:
    """Photons for each unit of the share omega1/omega, in atomic units of time and over alpha^6."""
    mu = upper.problem.reduced_mass
    omega = mu * (upper.fine.energy - lower.fine.energy)
    amplitude, error, allowed = refine(partial(_on_grid, lower, upper, shares), len(shares), _MOST_GRIDS)
    amplitude = judged("the two-photon amplitude", amplitude, error, allowed, "A P state may be close to the upper one")
    in_bohr = amplitude * dipole_factor(upper.problem) ** 2 / mu**3
    return 8 / (3 * np.pi) * omega**7 * (shares * (1 - shares)) ** 3 * in_bohr**2
