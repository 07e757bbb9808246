"""Turns each of the paper's pieces into polynomials that give its full value."""

from dataclasses import dataclass

import sympy as sp

from codegen.derive import separable, sphere
from codegen.derive.pieces import Piece, pieces
from codegen.derive.recurrence import chi20
from codegen.derive.rho_integrals import rho
from codegen.derive.separable import LegendreTerm
from codegen.derive.sphere import E
from codegen.solve import fit, profiles
from codegen.solve.precision import Values
from codegen.solve.solver import Components, Solver, sample


@dataclass(frozen=True)
class Kinked:
    """One Legendre term with a kink at alpha = pi/2, which no polynomial in varsigma could follow."""

    l: int
    profile: list[float]


@dataclass(frozen=True)
class Remainder:
    """A smooth component less its kinked subcomponents."""

    whole: str
    less: list[str]


PieceValue = fit.Table | Kinked | Remainder


def _has_kink(piece: Piece) -> bool:
    term = piece.solution
    return isinstance(term, LegendreTerm) and separable.slope_at_one(term.k, term.l, term.reduced) != 0


def _smooth_components(solver: Solver, piece: Piece, point: dict[sp.Symbol, Values]) -> Components:
    closed = piece.solution
    if isinstance(closed, LegendreTerm):
        closed = closed.profile * sphere.solid_legendre(closed.l)
    exact = {} if closed is None else sample(closed, point, E)
    if piece.source == 0 or (closed is not None and closed.has(chi20)):  # these hold a Y_kl, unlike the solver's
        return exact
    solved = {m: solver.sphere.solve(piece.k, part) for m, part in sample(piece.source, point, E).items()}
    if exact:
        solver.require_agreement(piece.name, exact, solved)
    return exact or solved


def piece_values(solver: Solver) -> dict[str, PieceValue]:
    point = solver.point | {rho: solver.sphere.sin_alpha / (1 + abs(solver.sphere.cos_alpha))}
    point[chi20] = _smooth_components(solver, pieces()["chi20"], point)[1]
    kinked = {piece.name: piece for piece in pieces().values() if _has_kink(piece)}
    result: dict[str, PieceValue] = {}
    for name, piece in pieces().items():
        kinked_siblings = [other.name for other in kinked.values() if other.whole == piece.whole]
        if name in kinked and isinstance(piece.solution, LegendreTerm):
            result[name] = Kinked(piece.solution.l, profiles.fit(name, piece.solution))
        elif kinked_siblings and piece.whole:
            result[name] = Remainder(piece.whole, kinked_siblings)
        else:
            result[name] = fit.fit(
                name, piece.k, solver.polynomials(name, piece.k, _smooth_components(solver, piece, point))
            )
    return result
