"""The cross section for photoionisation, from g(E) = <P Psi|(H - E)^-1|P Psi> in each sector that a photon reaches:

    sigma(omega) = 4 pi/(3 c omega) times the sum over the sectors of Im g(E0 + omega).

This is the velocity gauge. With the dipole in place of P, the real part of g could be a million times the imaginary
one.
"""

import math
from functools import partial

import numpy as np

from fockext._generated.codata import LIGHT_SPEED
from fockext._states import grids
from fockext._states.bound.solve import BoundState
from fockext._states.grids import NEAR_THRESHOLD
from fockext._states.operators.green import green, scaled
from fockext._states.operators.operator import GRADIENT, Operator
from fockext._states.sector import Problem
from fockext._states.solvers.refine import NEARBY, Checked, across_zeros, in_groups
from fockext._waves.arrays import Floats, Places

_TOLERANCE, _THRESHOLD_TOLERANCE = 1e-6, 1e-3
_LAST_LOW_SHELL, _HIGH_SHELL_TOLERANCE = 5, 1e-5
_STATE_GAP, _STATE_RESIDUAL = 1e-3, 1e-9  # over n and over n^3; the first is a share of the binding
_CROWDED_LOBES = 7  # from which the resonances just below a threshold are averaged
_LAST_SHELL = 7  # above its threshold the thresholds themselves crowd, and the result is an average too
_ANCHORS = np.array([1, 1.5, 2.2, 3.2, 4.5, 6.2])  # to extrapolate from, over the width of the threshold's region


class _Photon:
    """By the energy that the ion and the electron then have."""

    def __init__(self, problem: Problem, energy: float) -> None:
        self._problem, self.energy = problem, energy
        shell, width = problem.shell_above(energy), NEAR_THRESHOLD * problem.Z**2 * (1 - 1e-9)
        just_below = grids.binding(problem, energy) < width
        just_above = energy - problem.shell_energy(shell - 1) < width
        self.shell = min(shell, _LAST_SHELL)  # the lowest that is closed
        self.past_last = shell > _LAST_SHELL
        self.crowded = self.past_last or (just_below and grids.lobes(problem, energy) > _CROWDED_LOBES)
        self.tolerance = _THRESHOLD_TOLERANCE if self.past_last or just_below or just_above else _TOLERANCE
        # The source hardly reaches the high shells, so a rough solve would end before it had met their resonances.
        needed = min(self.tolerance, _HIGH_SHELL_TOLERANCE) if shell > _LAST_LOW_SHELL else self.tolerance
        self.solve_tolerance = self.tolerance if self.past_last else needed / 4
        self.least_reach = self.reach(grids.angles(problem, self.shell)[-1])

    def reach(self, angle: float, grid: int = 0) -> float:
        """Crowded resonances are averaged by absorbing their electron before it turns back."""
        decay = grids.SPARE_DECAY - math.log(self.tolerance) / 2 + grid
        if self.crowded:
            return grids.outgoing_reach(self._problem, self.energy, self.shell, decay, angle)
        return grids.scaled_reach(self._problem, self.energy, self.energy, decay, angle)


def _box(problem: Problem, photons: list[_Photon], grid: int) -> grids.Box:
    shells = [photon.shell for photon in photons]
    angles = grids.angles(problem, max(shells))
    fineness, angle_factor = grids.SCALED_GRIDS[grid]
    longest = max(photons, key=lambda photon: photon.least_reach)
    short = max(grids.state_reach(problem), grids.SHORT / problem.Z)
    fitting = [angle for angle in angles if longest.reach(angle) < short and not longest.crowded]
    angle = min(fitting, default=angles[-1]) * angle_factor
    least = grids.state_reach(problem, fineness, angle)
    reach = max(least, longest.reach(angle, math.ceil(fineness)))
    # Past the last shell some open channels are left out, and the solver stalls more often on fewer harmonics.
    reach_of_1s = reach if longest.past_last else max(least, reach / (min(shells) - 1))
    lobes = [grids.lobes(problem, photon.energy) for photon in photons if not photon.crowded]
    highest = problem.shell_energy(_LAST_SHELL - 1) if longest.past_last else max(photon.energy for photon in photons)
    fineness -= grids.SPARED_FINENESS * (max(shells) >= grids.MANY_SHELLS)
    return grids.Box(reach, max([problem.n, *lobes]), highest, fineness, angle, reach_of_1s)


def _on_grid(state: BoundState, gauge: Operator, photons: list[_Photon], grid: int, waiting: Places) -> Checked:
    """Im g for the operator `gauge`, summed over the sectors."""
    problem, photons = state.problem, [photons[place] for place in waiting]
    box, gap = _box(problem, photons, grid), _STATE_GAP * (problem.threshold - state.fine.energy) / problem.n
    field, residual = scaled(state.fine, box, gap, _STATE_RESIDUAL / problem.n**3)
    energies = np.array([photon.energy for photon in photons])
    solve_tolerances = np.array([photon.solve_tolerance for photon in photons])
    values, errors = np.zeros((2, len(photons)))
    for sector, g in green(gauge, field, gauge, field, energies + 0j, box, solve_tolerances).items():
        is_open = (energies >= sector.threshold) | photons[0].crowded
        values += is_open * g.values.imag
        errors += np.where(is_open, g.errors + residual * np.abs(g.values), 0)
    return Checked(values, errors, abs(values) * [photon.tolerance for photon in photons])


def absorption(state: BoundState, energies: Floats, gauge: Operator = GRADIENT) -> Checked:
    """Im g at total energies from the threshold up, in units of the reduced mass."""
    problem = state.problem
    photons = [_Photon(problem, energy) for energy in energies]
    reaches = np.array([photon.least_reach for photon in photons])
    kinds = [int(photon.crowded) + photon.past_last for photon in photons]  # from 0 to 2; they share no grid
    # A grid that is too short could give the average over a few resonances alike each time.
    groups = 3 * grids.groups(problem, reaches, grids.longest(problem, is_scaled=True)) + kinds
    return in_groups(partial(_on_grid, state, gauge, photons), groups, len(grids.SCALED_GRIDS))


def _penetration(charge: float, k: Floats) -> Floats:
    """Wigner's threshold law for a p wave in a Coulomb field. With no charge it is k^3."""
    if charge == 0:
        return k**3
    with np.errstate(divide="ignore", over="ignore"):
        return (k * k + charge * charge) * 2 * np.pi * charge / -np.expm1(-2 * np.pi * charge / k)


def _extrapolated(state: BoundState, anchors: Floats, known: Checked, energies: Floats) -> Checked:
    """Over the threshold law, Im g is a series in k^2. The ion's polarizability brings logarithms into it."""
    problem = state.problem

    def law_times_terms(total: Floats, count: int) -> Floats:
        excess = total - problem.threshold
        x = excess / (anchors[0] - problem.threshold)
        logarithm = np.log(np.maximum(x, 1e-300))
        terms = np.array([x**0, x * logarithm, x, x * x * logarithm, x * x, x**3][:count])
        return terms * _penetration(problem.outer_charge, np.sqrt(2 * excess)) / (total - state.fine.energy) ** 2

    def weights(count: int) -> Floats:
        return np.linalg.solve(law_times_terms(anchors[:count], count), law_times_terms(energies, count))

    best = weights(len(anchors))
    values, rougher = known.values @ best, known.values[:-1] @ weights(len(anchors) - 1)
    sizes = np.maximum(abs(values), known.values[0] * (problem.Z < 1))  # behind a barrier it falls to 0 without end
    return Checked(values, 2 * np.abs(values - rougher) + known.errors @ np.abs(best), _THRESHOLD_TOLERANCE * sizes)


def _in_bohr(state: BoundState, energies: Floats) -> Checked:
    problem, width = state.problem, NEAR_THRESHOLD * state.problem.Z**2
    slow = (energies < problem.threshold + width) & (problem.symmetry.L == 0)
    if problem.Z >= 1:  # or else the electron must tunnel out, and Im g is lost in the rounding of its real part
        longest = grids.longest(problem, is_scaled=True, usual=grids.LONGEST_SLOW)
        slow[slow] = [_Photon(problem, energy).least_reach > longest for energy in energies[slow]]
    anchors = problem.threshold + width * _ANCHORS[: len(_ANCHORS) * slow.any()]
    direct = np.array(absorption(state, np.r_[anchors, energies[~slow]]))
    found = np.empty((3, len(energies)))
    found[:, ~slow] = direct[:, len(anchors) :]
    if slow.any():
        found[:, slow] = _extrapolated(state, anchors, Checked(*direct[:, : len(anchors)]), energies[slow])
    # From the gradient to the dipole's rate of change.
    charge = problem.dipole_factor * (1 + problem.kappa) / problem.reduced_mass
    return Checked(*4 * np.pi / (3 * LIGHT_SPEED) * charge**2 / (energies - state.fine.energy) * found)


def cross_section(state: BoundState, excess: Floats) -> Floats:
    """In bohr^2, for photons with those distinct energies in hartree beyond the threshold."""
    problem = state.problem
    energies = problem.threshold + excess / problem.reduced_mass
    # The neighbours of a zero keep clear of the thresholds. Above the second there is none, with several channels open.
    to_thresholds = np.minimum(energies - problem.threshold, problem.shell_energy(2) - energies)
    steps = np.clip(to_thresholds / 2, 0, NEARBY * (energies - state.fine.energy))
    cause = "The likely cause is a threshold or a narrow resonance nearby"
    return np.maximum(across_zeros("the cross section", cause, partial(_in_bohr, state), energies, steps), 0)
