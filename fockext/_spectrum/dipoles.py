"""The dipoles between the levels, in which spin and orbit are coupled to J.

The spins are joined by H' = (sigma1 - sigma2).D/2, where D is a vector operator. To first order a state a gains
-(H - E_a)^-1 H' a, and that change has a dipole with every state of the other spin.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np

from fockext._states import grids
from fockext._states.basis.orientation import coupling
from fockext._states.bound.solve import BoundState
from fockext._states.operators.green import green_matrix
from fockext._states.operators.operator import DIPOLE, Operator
from fockext._states.sector import Sector, Term
from fockext._states.solvers.refine import Named, converged
from fockext._waves.arrays import Floats

_TOLERANCE = 1e-4  # of a change's largest dipole. A rate has no relativity in its strength, which costs it far more.
_RESIDUAL = 1e-8
_FIRST_FINENESS, _MOST_GRIDS = -1, 3

States = Mapping[Term, BoundState]
Pair = tuple[Term, Term]  # that with the higher L comes first


def _through(sector: Sector, states: States, mixing: Operator, gauge: Operator) -> Iterator[tuple[Pair, Floats]]:
    """One sector's part of each element between two spins, with the axes (spin, triplet's m, dipole, singlet's m)."""
    changed = [term for term, state in states.items() if sector in mixing.reaches(state.problem)]
    others = [term for term, state in states.items() if sector in gauge.reaches(state.problem)]
    if not others:
        return
    bras, kets = [states[term].fine.field for term in others], [states[term].fine for term in changed]
    skipped = [None if sector.symmetry.crossed else states[term.partner].fine.field for term in changed]
    highest = max((states[term] for term in changed), key=lambda state: state.fine.energy)

    def on_grid(grid: int) -> Named[Pair]:
        box = grids.box_below(highest.problem, highest.fine.energy, _FIRST_FINENESS + grid)
        values, errors = green_matrix(gauge, bras, mixing, kets, skipped, sector, box, _RESIDUAL)
        allowed = _TOLERANCE * np.abs(values).max(axis=1).repeat(len(others))
        return dict(zip(product(changed, others), np.c_[values.ravel(), errors.ravel(), allowed], strict=True))

    sums = converged("a dipole between two spins", "n may be too high", on_grid, _MOST_GRIDS, _TOLERANCE)
    for (own, other), (value, _) in sums.items():
        by_mixing, by_dipole = (coupling(sector.symmetry.L, 1, term.L) for term in (own, other))
        tensor = value * np.einsum("nsa,nqb->saqb", by_mixing, by_dipole)
        pair = (own, other) if own.L > other.L else (other, own)
        yield pair, tensor if own.triplet else -tensor.swapaxes(1, 3)  # D is antisymmetric


def between_spins(states: States, mixing: Operator, gauge: Operator = DIPOLE) -> dict[Pair, Floats]:
    """Those elements in units of the reduced mass, summed over the sectors."""
    sectors = {sector: None for state in states.values() for sector in mixing.reaches(state.problem)}
    total: dict[Pair, Floats] = {}
    for sector in sectors:
        for pair, tensor in _through(sector, states, mixing, gauge):
            total[pair] = total.get(pair, 0) + tensor
    return total


def _level(term: Term, J: int) -> Floats:
    """Its components (M, spin, m). With J = L the sign is such that H' has the sign of the constant `mixing`."""
    if not term.triplet:
        return np.eye(2 * J + 1)[:, None]
    tensor = coupling(J, 1, term.L)
    return tensor * np.sign(tensor[1, 2, 0]) if J == term.L else tensor


def by_levels(high: Term, low: Term, element: Floats | float) -> dict[tuple[str, str], float]:
    """The reduced elements, whose squares are line strengths. Between terms of one spin, `element` is a number."""
    found = {}
    for J, low_J in product(high.every_J, low.every_J):
        if abs(J - low_J) > 1 or J == low_J == 0:
            continue
        left, right = _level(high, J), _level(low, low_J)
        if high.triplet == low.triplet:
            tensor = element * np.einsum("Asa,aqb,Bsb->AqB", left, coupling(high.L, 1, low.L), right)
        elif high.triplet:
            tensor = np.einsum("Asa,saqB->AqB", left, element)
        else:
            tensor = np.einsum("Bsb,sbqA->AqB", right, element)
        reduced = np.vdot(tensor, coupling(J, 1, low_J)) / math.sqrt(2 * J + 1)
        found[f"{high.name}{J}", f"{low.name}{low_J}"] = float(reduced)
    return found
