"""Every rule for the length of a grid and for its numbers of nodes. Energies are in units of the reduced mass.

No result rests on these numbers: `refine` checks each on a finer and longer grid. They decide only how soon two grids
agree. They were tuned by trial, and `benchmarks/grids.py` repeats that trial for any of them.
"""

import math
from typing import NamedTuple

import numpy as np

from fockext._states.sector import CRITICAL_CHARGE, Problem, Sector, Symmetry
from fockext._waves.arrays import Floats

MOST_HARMONICS = 7000  # they take about 40 bytes times the square of their number
_MOST_SHELLS = 7  # of the ion, among the channels, whose matrices are dense
LONGEST = 1700  # over Z, of a grid that fits those, unless the state itself is longer
LONGEST_SLOW = 420  # over Z, of a grid for a slow electron. A slower one is extrapolated to.
SMALL = 80.0  # a reach within which a barely bound state is the lowest
SHORT = 145  # over Z, of a grid on which the inner orbital needs no more than the least counts
NEAR_THRESHOLD = 1e-3  # times Z^2: within it an electron's wave is too long to be sure of a grid

# Lengths, as the e-folds by which a wave has fallen at the wall. A response is wrong by the square of what is left.
_STATE_DECAY = 29
_RESPONSE_DECAY, _MORE_DECAY = 11, 1.5  # on the first grid, and on each further one
SPARE_DECAY = 1.3  # in a cross section, beyond those that its tolerance needs. Each further grid has one more.
_MOST_OVER_STATE, _MOST_SCALED_OVER_STATE = 1.5, 2.5  # the longest grid, over that of a state which is past the limit
_STATE_SHARE, _GROWTH = 0.55, 1.1  # of a state's own reach that a response needs, and its growth with each grid
_ORBITAL_SIZE = 3  # times n^2/Z, within which an orbital of the ion lies
_GROUP_RATIO = 6  # between the reaches of energies that share their grids

# Low estimates of the least bindings that this solver finds. That script prints the true ones.
_SAFE_CHARGE = 0.925  # above the critical charge of any mass, whose highest is 0.9218
_BINDING_SLOPE = 0.24  # of a ground state at the critical charge, by Z
_BINDING_2P = 2.5e-4  # of 2p^2 3Pe in H-

# Counts of nodes, where the size is the logarithm of the reach over SHORT/Z. Each fineness gains two or three digits.
_RADII, _RADII_BY_SIZE, _RADII_BY_LOBE, _RADII_BY_FINENESS = 60, 13, 2.5, 16
_RADII_BY_ANGLE, _SCALED_SIZE = 25, 1.7  # a scaled wave turns in phase all along the grid, which adds to its size
_DEGREE, _DEGREE_BY_SIZE = 26, 10
_DEGREE_BY_FINENESS, _NODES_BY_FINENESS = 4, 6  # of the harmonics, and of a separable state
_SPARED_BY_L = 0, 0, 1, 4  # the centrifugal barrier smooths a large state
_SPARED_IN_MIDDLE, _HEAVY = 12, 1000  # about such a nucleus the middle components are only the polarisation of 1s
_SPARED_DEGREES, _SPARED_RADII = 5, 8  # by a response, which is variational and so needs only half the digits
# A long response is smooth away from the inner orbital. So it has more stretch and spares more degrees, by these times
# its size up to 1. A scaled one dies away sooner, and gains more.
_LONG_STRETCH, _LONG_SPARED = 0.4, 2
_SCALED_STRETCH, _SCALED_SPARED = 0.55, 4
_SIZE_STEP, _LEAST_SIZE = 0.25, -1.25  # so that neighbouring charges share their harmonics
_STRETCH, _STRETCH_BY_SIZE = 0.6, 0.42  # it keeps as many nodes on the inner orbital, in its shrinking corner
_SHARP_STRETCH, _SHARPER, _SHARP_DEGREES, _SHARP_RADII = 0.55, 0.75, 3, -10  # for the waves far below a state

# Angles of complex scaling. A scaled state with many nodes is ill-conditioned, and so is a high orbital of the ion.
_ANGLES, _MOST_ANGLE_TIMES_N, _MOST_ANGLE_TIMES_SHELL = (0.25, 0.35, 0.5), 2.5, 1.7
# The fineness of each scaled grid in turn, and a factor for its angle, so that two of them share no error. They are
# costly, so the first steps are short.
SCALED_GRIDS = (0, 1), (0.5, 1.06), (1, 0.97), (2, 1.03), (3, 0.95)
MANY_SHELLS, SPARED_FINENESS = 4, 0.5  # from that shell on, the closed channel's lobes bring more radii than it needs
# For a resonance: the fineness, the decay, and factors for the angle and for LONGEST. The first is the search's.
RESONANCE_GRIDS = (0, 5, 1, 1), (0, 10, 0.95, 1.6), (1, 11, 1.05, 1.6), (2, 12, 1, 1.6), (3, 13, 0.97, 1.6)
_RESONANCE_ANGLE, _WIDE_ANGLE = 0.33, 0.65  # the second uncovers a shape resonance, whose electron is slow
_SLOW_DECAY, _SLOW_REACH = 10, 500  # it is slow if it needs that reach, over Z, to decay so far at the first

_FAR = np.geomspace(1, 1e6, 3000)  # radii times Z, for the integrals that give a wave's fall
_FAR_STEPS = np.gradient(_FAR)


class TooLarge(ValueError):
    """A grid would not fit in memory."""


class Resolution(NamedTuple):
    degree: int  # the nodes or the polynomials along X and along Y
    middle_degree: int  # the same for the components between the first and the last
    stretch: float
    radii: int
    reach: float
    separable: bool


def harmonics_count(symmetry: Symmetry, degree: int) -> int:
    """Roughly the most that there are."""
    return round(symmetry.components * np.pi * degree**2 / 8)


def _size(sector: Sector, reach: float) -> float:
    return math.log(sector.Z * reach / SHORT)


def _radii(size: float, lobes: float, fineness: float, angle: float = 0) -> int:
    of_scaling = _RADII_BY_ANGLE * angle * max(size + _SCALED_SIZE, 1)
    of_wave = _RADII_BY_SIZE * max(size, 0) + _RADII_BY_LOBE * lobes
    return round(_RADII + of_wave + of_scaling + _RADII_BY_FINENESS * fineness)


def _stepped(size: float) -> float:
    return max(round(size / _SIZE_STEP) * _SIZE_STEP, _LEAST_SIZE)


def _harmonics_degree(symmetry: Symmetry, size: float, fineness: float, spared: int = 0) -> int:
    more = max(_DEGREE_BY_SIZE * size - _SPARED_BY_L[min(symmetry.L, 3)], 0)
    degree = math.ceil(_DEGREE + more + _DEGREE_BY_FINENESS * fineness) - spared
    if harmonics_count(symmetry, degree) > MOST_HARMONICS:
        raise TooLarge(f"this is past the limit of size: it needs over {MOST_HARMONICS} harmonics")
    return degree


class Box(NamedTuple):
    """The grid of a response, for any sector."""

    reach: float
    lobes: float
    highest: float  # of the energies
    fineness: float
    angle: float = 0
    reach_of_1s: float = math.inf  # beyond it the inner electron is in wider orbitals, which need fewer harmonics
    sharp: bool = False  # for energies far below the state's

    def last_shell(self, sector: Sector) -> int:
        """Of the channels. Two electrons in the shell n lie below -(outer_charge/n)^2, and may stall the solver."""
        doubly_excited = math.floor(sector.outer_charge / math.sqrt(-self.highest))
        return max(sector.shell_above(self.highest), min(doubly_excited, _MOST_SHELLS))

    def resolution(self, sector: Sector) -> Resolution:
        radii = _radii(_size(sector, self.reach), self.lobes, self.fineness, self.angle) - _SPARED_RADII
        size = _stepped(_size(sector, min(self.reach, self.reach_of_1s)))
        if_long = (_SCALED_STRETCH, _SCALED_SPARED) if self.angle else (_LONG_STRETCH, _LONG_SPARED)
        more_stretch, spared = np.multiply(if_long, np.clip(size, 0, 1))
        degree = _harmonics_degree(sector.symmetry, size, self.fineness, _SPARED_DEGREES + round(spared))
        stretch = _STRETCH + _STRETCH_BY_SIZE * size + more_stretch
        if self.sharp:
            stretch = max(stretch, _SHARP_STRETCH) + _SHARPER
            degree += _SHARP_DEGREES
            radii += _SHARP_RADII
        return Resolution(degree, degree, stretch, radii, self.reach, separable=False)


def least_binding(problem: Problem) -> float:
    if problem.n == 1:
        excess = max(problem.Z - (CRITICAL_CHARGE if problem.mass == math.inf else _SAFE_CHARGE), 0)
        return _BINDING_SLOPE * excess + excess**2 / 2
    rydberg = problem.outer_charge**2 / (2 * (problem.n + problem.kappa) ** 2)  # the mass polarisation may raise it
    return max(rydberg, _BINDING_2P) if problem.is_heavy_2p_squared else rydberg


def _bound_reach(sector: Sector, binding: float, decay: float) -> float:
    """Where the wave of an outer electron with that binding has fallen by `decay` e-folds, semiclassically."""
    rates = np.sqrt(np.maximum(2 * (binding - sector.outer_charge * sector.Z / _FAR), 0))
    return float(_FAR[np.searchsorted(np.cumsum(rates * _FAR_STEPS)[:-1], decay * sector.Z)] / sector.Z)


def extent(problem: Problem) -> float:
    return _bound_reach(problem, least_binding(problem), _STATE_DECAY)


def of_state(problem: Problem, fineness: float) -> Resolution:
    reach = extent(problem)
    size = _size(problem, reach / problem.symmetry.inner_n)
    radii = _radii(size, problem.n, fineness)
    if problem.is_separable:
        degree = 2 * round((_DEGREE + _DEGREE_BY_SIZE * max(size, 0) + _NODES_BY_FINENESS * fineness) / 2)
    else:
        size = _stepped(size)
        degree = _harmonics_degree(problem.symmetry, size, fineness)
    is_in_1s = not problem.symmetry.crossed and problem.mass >= _HEAVY
    stretch = max(_STRETCH + _STRETCH_BY_SIZE * size, 0)
    return Resolution(degree, degree - _SPARED_IN_MIDDLE * is_in_1s, stretch, radii, reach, problem.is_separable)


def state_reach(problem: Problem, fineness: float = 0, angle: float = 0) -> float:
    return _STATE_SHARE * _GROWTH ** max(fineness, 0) * extent(problem) / math.cos(angle)


def binding(sector: Sector, energy: float) -> float:
    """Of the outer electron in the lowest channel that is closed."""
    return sector.shell_energy(sector.shell_above(energy)) - energy


def lobes(sector: Sector, energy: float) -> float:
    """Of that electron's wave, which is its effective principal number."""
    return max(sector.outer_charge, 0) / math.sqrt(2 * binding(sector, energy))


def closed_reach(sector: Sector, energy: float, decay: float = _RESPONSE_DECAY, angle: float = 0) -> float:
    orbital = _ORBITAL_SIZE * (sector.shell_above(energy) ** 2 - 1) / sector.Z
    return orbital + _bound_reach(sector, binding(sector, energy), decay / math.cos(angle))


def outgoing_reach(sector: Sector, energy: complex, shell: int, decay: float, angle: float) -> float:
    """For an electron that leaves the ion in that shell, along the scaled radius.

    If that shell is closed, the wave grows again beyond some point, which is then the best end.
    """
    turn, excess = np.exp(1j * angle), energy - sector.shell_energy(shell)
    rates = (turn * np.sqrt(2 * (excess + sector.outer_charge * sector.Z / turn / _FAR))).imag
    fallen = np.cumsum(rates * _FAR_STEPS) / sector.Z
    if excess.real >= 0 and fallen.max() < decay:
        return math.inf
    return float(_ORBITAL_SIZE * (shell**2 - 1) + _FAR[np.argmax(np.minimum(fallen, decay))]) / sector.Z


def scaled_reach(sector: Sector, energy: complex, highest: float, decay: float, angle: float) -> float:
    """For the slowest electron that leaves at the energy, and for the closed channel up to `highest`."""
    outgoing = outgoing_reach(sector, energy, sector.shell_above(energy.real) - 1, decay, angle)
    return max(outgoing, closed_reach(sector, highest, decay, angle))


def box_for_resonance(sector: Sector, energy: complex, highest: float, grid: int) -> Box:
    fineness, decay, angle_factor, length_factor = RESONANCE_GRIDS[grid]
    needed = outgoing_reach(sector, energy, sector.shell_above(energy.real) - 1, _SLOW_DECAY, _RESONANCE_ANGLE)
    angle = angle_factor * (_RESONANCE_ANGLE if needed < _SLOW_REACH / sector.Z else _WIDE_ANGLE)
    reach = scaled_reach(sector, energy, highest, decay, angle)
    if reach >= length_factor * LONGEST / sector.Z:
        raise TooLarge("this is past the limit of length")
    return Box(reach, lobes(sector, highest), highest, fineness, angle)


def box_below(problem: Problem, highest: float, fineness: float) -> Box:
    """For a state's response at energies up to `highest`, which is below the threshold."""
    needed = closed_reach(problem, highest, _RESPONSE_DECAY + _MORE_DECAY * fineness)
    reach = max(state_reach(problem, fineness), min(needed, LONGEST / problem.Z * _GROWTH**fineness))
    return Box(reach, lobes(problem, highest), highest, fineness)


def finenesses(problem: Problem) -> tuple[float, ...]:
    """Of the boxes for that, in turn. A high D state lies so near its F state that a coarse one would be wasted."""
    return (1.5, 2, 3) if problem.symmetry.L == 2 and problem.n >= 5 else (0, 1, 2, 3)


def angles(problem: Problem, shell: int) -> list[float]:
    """Those that may be used, of which the least that fits a short grid is best."""
    return [min(angle, _MOST_ANGLE_TIMES_N / problem.n, _MOST_ANGLE_TIMES_SHELL / shell) for angle in _ANGLES]


def longest(problem: Problem, is_scaled: bool, usual: float = LONGEST) -> float:
    return max(usual / problem.Z, (_MOST_SCALED_OVER_STATE if is_scaled else _MOST_OVER_STATE) * state_reach(problem))


def groups(problem: Problem, reaches: Floats, longest: float) -> Floats:
    """A number for each reach, or NaN if it is too long. Those with the same number share their grids."""
    numbers = np.ceil(np.log(np.maximum(reaches / state_reach(problem), 1)) / math.log(_GROUP_RATIO))
    return np.where(reaches <= longest, numbers, np.nan)
