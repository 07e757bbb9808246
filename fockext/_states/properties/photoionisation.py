"""The cross section for photoionisation, from g(E) = <P Psi|(H - E)^-1|P Psi> in each sector that a photon reaches:

    sigma(omega) = 4 pi/(3 c omega) times the sum over the sectors of Im g(E0 + omega).

This is the velocity gauge. With the dipole in place of P, the real part of g could be a million times the imaginary
one.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from fockext._generated.codata import LIGHT_SPEED
from fockext._series.sphere import Values
from fockext._states.accuracy import judged
from fockext._states.basis.space import Space
from fockext._states.bound.solve import BoundState
from fockext._states.operators.operator import GRADIENT, Operator
from fockext._states.operators.rule import source
from fockext._states.properties import boxes
from fockext._states.properties.lines import dipole_factor
from fockext._states.sector import Sector
from fockext._states.solvers.nearest import polished
from fockext._states.solvers.refine import Checked, refine
from fockext._states.solvers.resolvent import Resolvent, Response

_TOLERANCE, _THRESHOLD_TOLERANCE = 1e-6, 1e-3
_LAST_LOW_SHELL, _HIGH_SHELL_TOLERANCE = 5, 1e-5
_NEAR_THRESHOLD = 1e-3  # times Z^2
_CROWDED_LOBES = 7  # from which the resonances just below a threshold are averaged
_LAST_SHELL = 7  # above its threshold the thresholds themselves crowd, and the result is an average too
_ANGLES = 0.25, 0.35, 0.5  # the least that fits the grid is taken
_MOST_ANGLE_TIMES_N = 2.5  # a scaled state with many nodes is ill-conditioned
_MOST_ANGLE_TIMES_SHELL = 1.7  # and so is a scaled orbital of the ion
_ANGLE_FACTORS = 1, 1.06, 0.97, 1.03  # for each grid in turn, so that two of them share no error
_MORE_DECAY = 1  # on each further grid
_LONGEST_SLOW = 420  # over Z, of a grid for a slow electron. A slower one is extrapolated to.
_ANCHORS = np.array([1, 1.5, 2.2, 3.2, 4.5, 6.2])  # the energies for that, over the width of the threshold's region


class _Photon(NamedTuple):
    """By the energy that the ion and the electron then have."""

    energy: float
    shell: int  # the lowest that is closed, but no more than the last
    tolerance: float
    crowded: bool

    @classmethod
    def at(cls, sector: Sector, energy: float) -> "_Photon":
        shell, width = sector.shell_above(energy), _NEAR_THRESHOLD * sector.Z**2 * (1 - 1e-9)
        if shell > _LAST_SHELL:
            return cls(energy, _LAST_SHELL, _THRESHOLD_TOLERANCE, True)
        just_below = boxes.binding(sector, energy) < width
        just_above = energy - sector.shell_energy(shell - 1) < width
        tolerance = _THRESHOLD_TOLERANCE if just_below or just_above else _TOLERANCE
        return cls(energy, shell, tolerance, just_below and boxes.lobes(sector, energy) > _CROWDED_LOBES)

    def is_past_last(self, sector: Sector) -> bool:
        return sector.shell_above(self.energy) > _LAST_SHELL

    def solve_tolerance(self) -> float:
        """The source hardly reaches the high shells, so a rough solve would end before it had met their resonances."""
        return 0.1 * (min(self.tolerance, _HIGH_SHELL_TOLERANCE) if self.shell > _LAST_LOW_SHELL else self.tolerance)

    def reach(self, sector: Sector, angle: float, grid: int = 0) -> float:
        """Crowded resonances are averaged by absorbing their electron before it turns back."""
        decay = 1.3 - math.log(self.tolerance) / 2 + _MORE_DECAY * grid
        if self.crowded:
            return boxes.outgoing_reach(sector, self.energy, self.shell, decay, angle)
        outgoing = boxes.outgoing_reach(sector, self.energy, self.shell - 1, decay, angle)
        return max(outgoing, boxes.closed_reach(sector, self.energy, decay, angle))


def _angles(state: BoundState, shell: int) -> list[float]:
    return [min(angle, _MOST_ANGLE_TIMES_N / state.problem.n, _MOST_ANGLE_TIMES_SHELL / shell) for angle in _ANGLES]


def _past_last(space: Space, driving: Values, energies: Values) -> Response:
    """Each energy is solved alone: a residual reaches the open channels left out, as the source hardly does."""
    resolvent = Resolvent(space, space.sector.shell_energy(_LAST_SHELL - 1))
    each = [resolvent(driving, energy, _THRESHOLD_TOLERANCE, imaginary=True) for energy in energies[:, None] + 0j]
    return Response(*map(np.concatenate, zip(*each, strict=True)))


def _on_grid(state: BoundState, gauge: Operator, photons: list[_Photon], grid: int, waiting: Values) -> Checked | None:
    """Im g for the operator `gauge`, summed over the sectors."""
    problem, photons = state.problem, [photons[place] for place in waiting]
    longest = max(photons, key=lambda photon: photon.reach(problem, _ANGLES[-1]))
    short = max(boxes.state_reach(state), 145 / problem.Z)  # a shorter grid would be no faster
    angles = _angles(state, max(photon.shell for photon in photons))
    fitting = [angle for angle in angles if longest.reach(problem, angle) < short and not longest.crowded]
    angle = min(fitting, default=angles[-1]) * _ANGLE_FACTORS[grid]
    reach = max(boxes.state_reach(state, grid, angle), longest.reach(problem, angle, grid))
    lobes = max(problem.n, *(boxes.lobes(problem, photon.energy) for photon in photons if not photon.crowded), 0)
    energies, tolerances = np.array([(photon.energy, photon.tolerance) for photon in photons]).T
    solve_tolerances = np.array([photon.solve_tolerance() for photon in photons])

    if (own := boxes.space_for(problem.sector, reach, lobes, grid, angle)) is None:
        return None
    near = state.fine.energy - 1e-3 * (problem.threshold - state.fine.energy) / problem.n
    scaled = polished(Resolvent(own, near), own.from_field(state.fine.field), near, 1e-9 / problem.n**3)
    is_the_state = abs(scaled.energy - state.fine.energy) < abs(near - state.fine.energy)
    values, errors = np.zeros(len(photons)), np.full(len(photons), 0.0 if is_the_state else np.inf)
    for sector in problem.reached_by(rank=1, odd=True):
        if sector.threshold > energies.max() + _NEAR_THRESHOLD * sector.Z**2:  # it has no open channel
            continue
        if (space := boxes.space_for(sector, reach, lobes, grid, angle)) is None:
            return None
        driving = source(gauge, own.to_field(scaled.vector), space)
        if longest.is_past_last(sector):
            g = _past_last(space, driving, energies)
        else:
            g = Resolvent(space, energies.max())(driving, energies + 0j, solve_tolerances, imaginary=True)
        is_open = (energies >= sector.threshold) | [photon.crowded for photon in photons]
        weight = is_open * (2 * sector.symmetry.L + 1) / (2 * problem.symmetry.L + 1)
        values += weight * g.values.imag
        errors += weight * (g.errors + scaled.residual * abs(g.values))
    return Checked(values, errors, tolerances * abs(values))


def absorption(state: BoundState, energies: Values, gauge: Operator = GRADIENT) -> Checked:
    """Im g at total energies from the threshold up, in units of the reduced mass."""
    problem = state.problem
    photons = [_Photon.at(problem, energy) for energy in energies]
    reaches = np.array([photon.reach(problem, _angles(state, photon.shell)[-1]) for photon in photons])
    # A grid that is too short could give the average over a few resonances alike each time.
    visible = reaches <= max(boxes.LONGEST / problem.Z, 2.5 * boxes.state_reach(state))
    kinds = [(photon.crowded, photon.is_past_last(problem)) for photon in photons]
    groups = np.column_stack([boxes.groups(state, reaches), kinds, visible])
    found = Checked(np.zeros(len(photons)), np.full(len(photons), np.inf), np.zeros(len(photons)))
    for group in np.unique(groups[visible], axis=0):
        chosen = np.flatnonzero((groups == group).all(axis=1))
        compute = partial(_on_grid, state, gauge, [photons[place] for place in chosen])
        for whole, part in zip(found, refine(compute, len(chosen), len(_ANGLE_FACTORS)), strict=True):
            whole[chosen] = part
    return found


def _penetration(charge: float, k: Values) -> Values:
    """Wigner's threshold law for a p wave in a Coulomb field. With no charge it is k^3."""
    if charge == 0:
        return k**3
    with np.errstate(divide="ignore", over="ignore"):
        return (k * k + charge * charge) * 2 * np.pi * charge / -np.expm1(-2 * np.pi * charge / k)


def _extrapolated(state: BoundState, anchors: Values, known: Checked, energies: Values) -> Checked:
    """Over the threshold law, Im g is a series in k^2. The ion's polarizability brings logarithms into it."""
    problem = state.problem

    def law_times_terms(total: Values, count: int) -> Values:
        excess = total - problem.threshold
        x = excess / (anchors[0] - problem.threshold)
        logarithm = np.log(np.maximum(x, 1e-300))
        terms = np.array([x**0, x * logarithm, x, x * x * logarithm, x * x, x**3][:count])
        return terms * _penetration(problem.outer_charge, np.sqrt(2 * excess)) / (total - state.fine.energy) ** 2

    def weights(count: int) -> Values:
        return np.linalg.solve(law_times_terms(anchors[:count], count), law_times_terms(energies, count))

    best = weights(len(anchors))
    values, rougher = known.values @ best, known.values[:-1] @ weights(len(anchors) - 1)
    return Checked(values, 2 * abs(values - rougher) + known.errors @ abs(best), _THRESHOLD_TOLERANCE * abs(values))


def cross_section(state: BoundState, excess: Values) -> Values:
    """In bohr^2, for photons with those distinct energies in hartree beyond the threshold."""
    problem, mu = state.problem, state.problem.reduced_mass
    energies, width = problem.threshold + excess / mu, _NEAR_THRESHOLD * problem.Z**2
    longest = max(_LONGEST_SLOW / problem.Z, 2.5 * boxes.state_reach(state))
    slow = (energies < problem.threshold + width) & (problem.symmetry.L == 0)
    slow[slow] = [_Photon.at(problem, E).reach(problem, _angles(state, 2)[-1]) > longest for E in energies[slow]]
    anchors = problem.threshold + width * _ANCHORS[: len(_ANCHORS) * slow.any()]
    direct = np.array(absorption(state, np.r_[anchors, energies[~slow]]))
    found = np.empty((3, len(energies)))
    found[:, ~slow] = direct[:, len(anchors) :]
    if slow.any():
        found[:, slow] = _extrapolated(state, anchors, Checked(*direct[:, : len(anchors)]), energies[slow])
    charge = dipole_factor(problem) * (1 + problem.kappa) / mu  # from the gradient to the dipole's rate of change
    factor = 4 * np.pi / (3 * LIGHT_SPEED) * charge**2 / (energies - state.fine.energy)
    cause = "The likely cause is a threshold, a narrow resonance or a zero nearby"
    values, errors, allowed = factor * found
    return judged("the cross section", values, errors, allowed, cause)
