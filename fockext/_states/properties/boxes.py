"""How long a grid must be, for a wave at an energy that is not that of a bound state.

A wave that falls by some e-folds on its way to the wall is wrong by the square of that. Energies are in units of the
reduced mass.
"""

import math

import numpy as np

from fockext._series.sphere import Values
from fockext._states.basis.space import Space, fits_in_memory, resolution
from fockext._states.bound.solve import BoundState
from fockext._states.sector import Sector

LONGEST = 1700  # over Z, of a grid, unless the state itself is longer

_STATE_SHARE, _GROWTH = 0.55, 1.1  # of a state's own reach that a response needs, and its growth with each grid
_GROUP_RATIO = 6  # between the reaches of energies that share their grids


def binding(sector: Sector, energy: float) -> float:
    """Of the outer electron in the lowest channel that is closed."""
    return sector.shell_energy(sector.shell_above(energy)) - energy


def lobes(sector: Sector, energy: float) -> float:
    """Of that electron's wave, which is its effective principal number."""
    return max(sector.outer_charge, 0) / math.sqrt(2 * binding(sector, energy))


def _orbital_size(sector: Sector, shell: int) -> float:
    return 3 * (shell**2 - 1) / sector.Z


def closed_reach(sector: Sector, energy: float, decay: float, angle: float = 0) -> float:
    return _orbital_size(sector, sector.shell_above(energy)) + sector.reach(
        binding(sector, energy), decay / math.cos(angle)
    )


def outgoing_reach(sector: Sector, energy: complex, shell: int, decay: float, angle: float) -> float:
    """For an electron that leaves the ion in that shell, along the scaled radius.

    If that shell is closed, the wave grows again beyond some point, which is then the best end.
    """
    rho, turn = np.geomspace(1, 1e5, 1000) / sector.Z, np.exp(1j * angle)
    excess = energy - sector.shell_energy(shell)
    rates = (turn * np.sqrt(2 * (excess + sector.outer_charge / (turn * rho)) + 0j)).imag
    fallen = np.cumsum(rates * np.gradient(rho))
    if excess.real >= 0 and fallen.max() < decay:
        return math.inf
    return _orbital_size(sector, shell) + float(rho[np.argmax(np.minimum(fallen, decay))])


def state_reach(state: BoundState, grid: int = 0, angle: float = 0) -> float:
    return _STATE_SHARE * _GROWTH**grid * state.problem.extent / math.cos(angle)


def groups(state: BoundState, reaches: Values) -> Values:
    """A number for each reach. Those with the same number share their grids."""
    return np.ceil(np.log(np.maximum(reaches / state_reach(state), 1)) / math.log(_GROUP_RATIO))


def space_for(sector: Sector, reach: float, lobes: float, grid: int, angle: float = 0) -> Space | None:
    """None if it is too large."""
    counts = resolution(sector, reach, lobes, grid, angle, bound=False)
    return Space(sector, counts, angle) if fits_in_memory(sector, counts) else None
