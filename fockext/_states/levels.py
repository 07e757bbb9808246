"""The nonrelativistic terms of an ion, for a table or a diagram."""

from typing import Any

from fockext._states import names, threads
from fockext._states.atom import atom
from fockext._states.bound.solve import solve_terms
from fockext._states.sector import GROUND, Term, terms_through
from fockext._waves import validate


def low_terms(ion: float | str, most_n: int, mass: Any = None, only_spin: str | None = None) -> dict[Term, float]:
    """The energies of all those of the usual parity through that n, from the lowest up. The states are not kept."""
    every = terms_through(validate.integer("n", most_n, 1, names.MOST_N))
    wanted = [term for term in every if only_spin is None or term.triplet == validate.is_triplet(only_spin)]
    ground = atom(ion, mass=mass)
    found = {GROUND: ground.energy} if GROUND in wanted else {}
    with threads.job(ground.name):
        for term, state in solve_terms(ground.Z, ground.mass, [term for term in wanted if term.n > 1 and ground.Z > 1]):
            found[term] = state.problem.reduced_mass * state.fine.energy
    if not found:
        raise ValueError(f"{ground.name} has no bound triplet through n = {most_n}")
    return dict(sorted(found.items(), key=lambda item: item[1]))
