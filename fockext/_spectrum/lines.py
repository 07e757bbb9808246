"""The rates of the lines, from the terms' constants and the real energies. They are in atomic units until the end."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from fockext._generated.codata import NUCLEI
from fockext._spectrum.levels import MixedLevel, Nucleus
from fockext._spectrum.results import ALPHA, FIRST_N_ABOVE_G, PER_SECOND, Level, Line, rate_accuracy
from fockext._spectrum.solve import Constants

_WEAK_ACCURACY = 0.01  # of a rate that is forbidden, or changes the spin
_SPIN_ACCURACY = 0.01  # by which the nuclear spin may change a lifetime that is given, if that is otherwise better


def _dipole(first: MixedLevel, second: MixedLevel, constants: Constants) -> tuple[float, float, float]:
    """The reduced element, whose square is the line strength; the sum of its parts' sizes; and what is left out of it.

    The check in the velocity gauge cannot confirm a sum over the other states that is below a weak line's accuracy.
    Such a sum goes into the uncertainty, and not into the value.
    """
    (low, low_amounts), (high, high_amounts) = sorted([first, second], key=lambda mixed: mixed.level.L)
    direct, summed = [], []
    for (a, of_a), (b, of_b) in product(low_amounts.items(), high_amounts.items()):
        part = of_a * of_b * constants["dipoles"].get(f"{b.name}{high.J}", {}).get(f"{a.name}{low.J}", 0)
        if a.triplet == b.triplet:
            direct.append(part)
        else:
            summed.append(ALPHA**2 * part)
    keeps_sum = first.level.spin == second.level.spin or 2 * abs(sum(summed)) > _WEAK_ACCURACY * abs(sum(direct))
    parts = direct + summed if keeps_sum else direct
    return math.fsum(parts), math.fsum(map(abs, parts)), 0 if keeps_sum else abs(sum(summed))


def _forbidden_decay(upper: MixedLevel, omega: float, constants: Constants) -> tuple[str, float]:
    """To the ground level, with a rate of 0 if there is none."""
    for term, amount in upper.amounts.items():
        own, J = constants["terms"][term.name], upper.level.J
        if "M1" in own:
            return "M1", ALPHA**9 * omega**3 * (own["M1"] + omega**2 * own["M1 retarded"]) ** 2 / 3
        if "M2" in own and J == 2:
            return "M2", ALPHA**7 * omega**5 * own["M2"] ** 2 / 10
        if "E2" in own:
            return "E2", ALPHA**5 * omega**5 * (amount * own["E2"]) ** 2 / 15
        if "two photons" in own:
            return "2E1", ALPHA**6 * own["two photons"]
    return "", 0.0


def _decays(levels: list[MixedLevel], constants: Constants) -> Iterator[Line]:
    for lower, upper in product(levels, repeat=2):
        if (omega := lower.level.binding - upper.level.binding) <= 0:
            continue
        is_dipole = abs(lower.level.L - upper.level.L) == 1 and abs(lower.level.J - upper.level.J) <= 1
        dipole, size, left_out = _dipole(lower, upper, constants) if is_dipole else (0, 0, 0)
        accuracy = rate_accuracy(lower.level.Z)
        if dipole:
            kind, rate = "E1", 4 / 3 * (ALPHA * omega) ** 3 * dipole**2 / (2 * upper.level.J + 1)
            accuracy *= size / abs(dipole)  # where its parts cancel, their errors do not
            accuracy += 2 * left_out / abs(dipole)
        else:
            kind, rate = _forbidden_decay(upper, omega, constants) if lower.level.n == 1 else ("", 0)
        if kind != "E1" or lower.level.spin != upper.level.spin:
            accuracy = max(accuracy, _WEAK_ACCURACY)
        if rate:
            yield Line(lower.level, upper.level, kind, rate * PER_SECOND, accuracy)


def _borrowed(nucleus: Nucleus, level: Level, rate: float, rates: list[tuple[Level, float]]) -> float:
    """A bound on the change that the nuclear spin makes in a level's rate of decay.

    The 1s electron's contact term A I.s mixes it with its neighbours in J and spin. The squares of those
    couplings add up to at most A^2 I (I + 1)/4, so by Cauchy's inequality this holds however they interfere.
    """
    coupling = 2 / 3 * ALPHA**2 * nucleus.Z**3 * nucleus.moment / NUCLEI["1H"][1]
    change = 0.0
    for other, its_rate in rates:
        if other is not level and (other.n, other.L) == (level.n, level.L) and abs(other.J - level.J) <= 1:
            angle = math.atan2(2 * coupling, abs(other.binding - level.binding)) / 2
            change += math.sin(angle) ** 2 * abs(its_rate - rate)
    return change


def with_lifetimes(nucleus: Nucleus, mixed: list[MixedLevel], constants: Constants) -> tuple[list[Level], list[Line]]:
    lines = list(_decays(mixed, constants))
    rates = [(level, math.fsum(line.rate for line in lines if line.upper is level)) for level, _ in mixed]
    levels = {}
    for level, rate in rates:
        lifetime = 1 / rate if rate else math.inf
        decays_to_g = level.L == 3 and level.n >= FIRST_N_ABOVE_G
        allowed = max(rate_accuracy(nucleus.Z), _SPIN_ACCURACY) * rate
        if decays_to_g or _borrowed(nucleus, level, rate, rates) > allowed:
            lifetime = math.nan
        levels[level.name] = replace(level, lifetime=lifetime)
    lines = [replace(line, lower=levels[line.lower.name], upper=levels[line.upper.name]) for line in lines]
    return list(levels.values()), lines
