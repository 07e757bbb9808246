"""The rates of the lines, from the terms' constants and the real energies. They are in atomic units until the end."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from fockext._spectrum.levels import MixedLevel
from fockext._spectrum.results import ALPHA, PER_SECOND, Level, Line
from fockext._spectrum.terms import Constants

_FIRST_N_ABOVE_G = 6  # an F level from here on decays to a G level too


def six_j(a: int, b: int, c: int, d: int, e: int, f: int) -> float:
    """Wigner's symbol for whole numbers, by Racah's sum."""
    triads, pairs = [(a, b, c), (a, e, f), (d, b, f), (d, e, c)], [a + b + d + e, b + c + e + f, a + c + d + f]
    if any(2 * max(triad) > sum(triad) for triad in triads):
        return 0.0
    sums, factorial = list(map(sum, triads)), math.factorial
    squares = (math.prod(factorial(sum(t) - 2 * x) for x in t) / factorial(sum(t) + 1) for t in triads)
    terms = (
        (-1) ** n
        * factorial(n + 1)
        / math.prod([*(factorial(n - s) for s in sums), *(factorial(p - n) for p in pairs)])
        for n in range(max(sums), min(pairs) + 1)
    )
    return math.sqrt(math.prod(squares)) * math.fsum(terms)


def _dipole(first: MixedLevel, second: MixedLevel, constants: Constants) -> float:
    """The reduced element, whose square is the line strength."""
    (low, low_amounts), (high, high_amounts) = sorted([first, second], key=lambda mixed: mixed.level.L)
    if high.L != low.L + 1:
        return 0.0
    total = 0.0
    for (a, of_a), (b, of_b) in product(low_amounts.items(), high_amounts.items()):
        if a.triplet == b.triplet:
            S = int(a.triplet)
            recoupled = (-1) ** (high.L + S + low.J + 1) * six_j(high.L, high.J, S, low.J, low.L, 1)
            total += of_a * of_b * recoupled * constants["dipoles"][b.name][a.name]
        elif low.n == 1:  # the part of the intercombination line that the mixing within n leaves out
            total += of_b * ALPHA**2 * constants["terms"][b.name]["intercombination"] * (high.J == 1)
    return total * math.sqrt((2 * low.J + 1) * (2 * high.J + 1))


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
        kind, rate = (
            "E1",
            4 / 3 * (ALPHA * omega) ** 3 * _dipole(lower, upper, constants) ** 2 / (2 * upper.level.J + 1),
        )
        if not rate and lower.level.n == 1:
            kind, rate = _forbidden_decay(upper, omega, constants)
        if rate:
            yield Line(lower.level, upper.level, kind, rate * PER_SECOND)


def with_lifetimes(mixed: list[MixedLevel], constants: Constants) -> tuple[list[Level], list[Line]]:
    lines = list(_decays(mixed, constants))
    levels = {}
    for level, _ in mixed:
        total = math.fsum(line.rate for line in lines if line.upper is level)
        lifetime = math.nan if level.L == 3 and level.n >= _FIRST_N_ABOVE_G else 1 / total if total else math.inf
        levels[level.name] = replace(level, lifetime=lifetime)
    lines = [replace(line, lower=levels[line.lower.name], upper=levels[line.upper.name]) for line in lines]
    return list(levels.values()), lines
