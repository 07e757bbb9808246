"""Finds Psi(0) and the a_kl by matching the Fock series to a wave function on a small hypersphere."""

from dataclasses import dataclass

import sympy as sp
from flint import arb, arb_mat

from codegen.atoms.ritz import State
from codegen.derive import sphere
from codegen.derive.sphere import E, Index, Z, varsigma, xi
from codegen.progress import track
from codegen.settings import MAX_ORDER
from codegen.solve.grid import gauss_grid
from codegen.solve.precision import Vector, dot, evaluate, from_columns, solve
from codegen.solve.solver import Solver

_ORDER = MAX_ORDER + 2  # so that the cut of the series hardly touches the a_kl that are kept
_HARMONICS = [(0, 0), *sphere.free_indices_through(_ORDER)]


@dataclass(frozen=True)
class Projections:
    """For each psi_kp and monomial, its coefficient of every harmonic, in decimal so that it can be pickled."""

    amounts: dict[tuple[int, int, sp.Expr], list[str]]


def project_series() -> Projections:
    solver = Solver()
    amounts = {}
    for order in track("solving the series to match", solver.solve_orders(_ORDER), _ORDER + 1):
        for (k, p), components in order.items():
            for monomial, values in components.items():
                amounts[k, p, monomial] = [
                    x.str(40, radius=False) for x in solver.sphere.admixtures(values, _HARMONICS)
                ]
    return Projections(amounts)


def _project_state(state: State, radius: arb) -> Vector:
    grid = gauss_grid()
    s, t, u = ([radius * x for x in grid.values(f)] for f in (varsigma, sp.sqrt(2 - varsigma**2), xi))
    values = state.values(s, t, u)
    result = []
    for index in _HARMONICS:
        harmonic = grid.values(sphere.harmonic(*index))
        weighted = [weight * y for weight, y in zip(grid.weights, harmonic, strict=True)]
        result.append(dot(weighted, values) / dot(weighted, harmonic))
    return result


def match(series: Projections, z: int, state: State, radius: arb) -> tuple[arb, dict[Index, arb]]:
    """Psi(0) and the a_kl for which the series and the state hold the same amount of each harmonic."""
    unknowns = [sp.Integer(1), *(sphere.free_coefficient(*index) for index in _HARMONICS[1:])]
    matrix = arb_mat(len(unknowns), len(unknowns))
    for (k, p, monomial), amounts in series.amounts.items():
        unknown, known = monomial.as_independent(Z, E, as_Add=False)
        factor = evaluate(known, {Z: arb(z), E: state.energy}) * radius**k * radius.log() ** p
        for row, amount in enumerate(amounts):
            matrix[row, unknowns.index(unknown)] += factor * arb(amount)
    origin, *scaled = solve(matrix, from_columns([_project_state(state, radius)])).entries()
    return origin, {index: a / origin for index, a in zip(_HARMONICS[1:], scaled, strict=True) if index[0] <= MAX_ORDER}
