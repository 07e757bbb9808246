"""The low levels of an ion, for a table or a diagram."""

from itertools import product
from typing import Any, NamedTuple

from fockext._states import names
from fockext._states.atom import atom
from fockext._states.problem import LETTERS
from fockext._waves import validate


class Level(NamedTuple):
    energy: float
    n: int
    spin: str
    L: int


def low_levels(ion: float | str, most_n: int, mass: Any = None, only_spin: str | None = None) -> list[Level]:
    """All those of the usual parity through that n, from the lowest up. The states themselves are not kept."""
    most_n = validate.integer("n", most_n, 1, names.MOST_N)
    ground = atom(ion, mass=mass)
    spins = ["singlet", "triplet"]
    if only_spin is not None:
        spins = [validate.choice("spin", only_spin, *spins)]
    found = [Level(ground.energy, 1, "singlet", 0)] * ("singlet" in spins)
    if ground.Z > 1:  # or else no other is bound
        for n, L, spin in product(range(most_n, 1, -1), range(len(LETTERS)), spins):
            if n > L:  # the largest come first, since they may be refused
                found.append(Level(atom(ion, n, spin, L, mass=mass).energy, n, spin, L))
    if not found:
        raise ValueError(f"{ground.name} has no bound triplet through n = {most_n}")
    return sorted(found)
