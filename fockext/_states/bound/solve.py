"""The bound states of one series, in one basis, refined until two grids agree."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fockext._states.basis.radial import Field
from fockext._states.basis.space import Solved, Space
from fockext._states.grids import SMALL, Resolution, TooLarge, of_state
from fockext._states.sector import Problem, Symmetry, Term
from fockext._states.solvers.davidson import lowest_roots
from fockext._states.solvers.refine import Checked, refine
from fockext._waves.arrays import Floats, Places

ROUNDING = 1e-14  # of an energy from the harmonics, and of Psi, over their sizes. Two grids may agree better by chance.

_MOST_GRIDS = 5
_MANY_ROOTS = 4  # from which the potential is worth making a matrix of
_ENERGY_TOLERANCE = 1e-12
_FIRST_CHANGE, _LATER_CHANGE = 3e-9, 8e-9  # of Psi from the grid before, in its norm
_BEFORE_CAREFUL = 1e-9  # the residual at which the slower products take over


class Eigenstate(NamedTuple):
    """On one grid. Its norm over six dimensions is 1, and its first lobe is positive if electron 2 is inside."""

    field: Field
    energy: float


class BoundState(NamedTuple):
    problem: Problem
    highest: Problem  # of its series, for which the grids are made
    fineness: int  # of the coarse one
    coarse: Eigenstate
    fine: Eigenstate
    energy_error: float
    measured: Checked  # whatever else was asked of it

    def on_grid(self, grid: int) -> Eigenstate:
        """0 is the coarse twin, and 1 the state itself. A finer one is solved now, or raises `TooLarge`."""
        if grid < 2:
            return self.fine if grid else self.coarse
        ((state, change),) = _on_grid([self.problem], of_state(self.highest, self.fineness + grid), [self.fine])
        if not change < _LATER_CHANGE:
            raise TooLarge(f"the rounding of a finer grid spoils {self.problem}")
        return state


def _roots(space: Space, counts: Resolution, numbers: list[int], starts: list[Floats]) -> list[Solved]:
    if len(numbers) >= _MANY_ROOTS:
        space = space.for_many_products()
    sector, careful = space.sector, space.careful()
    tolerance = space.basis.tolerance if careful is space else _BEFORE_CAREFUL
    roots = lowest_roots(space, numbers, starts, tolerance)
    if not starts and sector.Z <= 1 and space.energy(roots[0].vector) >= sector.threshold:
        # A barely bound state may hide behind its barrier from a wave in the box. In a small box it is the lowest.
        small = Space(sector, counts._replace(reach=SMALL))
        compact = small.to_field(lowest_roots(small, [0], [], tolerance)[0].vector)
        roots = lowest_roots(space, [0], [space.from_field(compact)], tolerance)
    if careful is space:
        return roots
    return lowest_roots(careful, numbers, [root.vector for root in roots], space.basis.tolerance)


def _on_grid(problems: list[Problem], counts: Resolution, before: list[Eigenstate]) -> list[tuple[Eigenstate, float]]:
    """Each state with its residual, plus its change from the grid before if there is one."""
    space = Space(problems[0].sector, counts)
    starts = [space.from_field(state.field) for state in before]
    roots = _roots(space, counts, [problem.root for problem in problems], starts)
    rho = space.grid.rho
    found = []
    for place, (problem, root) in enumerate(zip(problems, roots, strict=True)):
        field, energy = space.to_field(root.vector), space.energy(root.vector)
        probabilities = space.probabilities(field.values)
        # A box has eigenvalues whether or not the ion has.
        at_wall = probabilities[rho > 0.9 * counts.reach].sum() / probabilities.sum()
        if energy >= problem.threshold or at_wall > 1e-14:
            if not root.residual < _FIRST_CHANGE:
                raise ArithmeticError(f"{problem} did not converge; it may not be bound")
            raise ValueError(f"{problem} is not bound")
        values = field.values / np.sqrt(probabilities.sum())
        change = space.probabilities(values - before[place].field.at(rho, field.sphere)).sum() if before else 0
        found.append((Eigenstate(field._replace(values=values), energy), math.sqrt(max(change, 0)) + root.residual))
    return found


def _energy_rounding(problem: Problem, energy: float) -> float:
    share = 100 * np.finfo(np.longdouble).eps if problem.is_separable else ROUNDING
    return float(max(math.ulp(energy), share * abs(energy)))


def _nothing(_: Eigenstate) -> Checked:
    return Checked(*np.zeros((3, 0)))


def solve_series(
    highest: Problem, numbers: Sequence[int], measure: Callable[[Eigenstate], Checked] = _nothing, fineness: int = 0
) -> list[BoundState]:
    """The states with those n, in the basis of the highest. What `measure` gives of each is refined with it."""
    highest.require_within_reach()
    try:
        of_state(highest, fineness + 1)
    except TooLarge as limit:
        raise ValueError(f"{highest} is bound, but {limit}") from None
    problems = [replace(highest, n=n) for n in numbers]
    history: list[list[Eigenstate]] = [[] for _ in problems]  # of each state, on each grid so far

    def compute(grid: int, waiting: Places) -> Checked:
        before = [history[place][-1] for place in waiting if grid]
        solved = _on_grid([problems[place] for place in waiting], of_state(highest, fineness + grid), before)
        rows = []
        for place, (state, change) in zip(waiting, solved, strict=True):
            history[place].append(state)
            allowed = [_ENERGY_TOLERANCE * abs(state.energy), _FIRST_CHANGE if grid == 1 else _LATER_CHANGE]
            own = [state.energy, 0], [_energy_rounding(highest, state.energy), change], allowed
            rows.append(np.c_[own, measure(state)])
        return Checked(*np.stack(rows, axis=1))

    found = []
    rows = np.stack(refine(compute, len(problems), _MOST_GRIDS), axis=1)
    for problem, (*earlier, coarse, fine), row in zip(problems, history, rows, strict=True):
        own, measured = Checked(*row[:, :2]), Checked(*row[:, 2:])
        if not (own.errors <= own.allowed).all():
            raise ArithmeticError(f"{problem} did not converge on the finest grid; it may be too large")
        found.append(BoundState(problem, highest, fineness + len(earlier), coarse, fine, own.errors[0], measured))
    return found


def solve_terms(Z: float, mass: float, every: Sequence[Term]) -> Iterator[tuple[Term, BoundState]]:
    """The largest come first, since they may be refused."""
    for L, triplet in sorted({term[1:] for term in every}, reverse=True):
        terms = [term for term in every if term[1:] == (L, triplet)]
        highest = Problem(Z, Symmetry(L, triplet), mass, max(terms).n)
        yield from zip(terms, solve_series(highest, [term.n for term in terms]), strict=True)
