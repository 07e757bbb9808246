"""Turns each of the paper's pieces into polynomials that give its full value."""

from dataclasses import dataclass

import sympy as sp
from flint import arb

from codegen.checks import require_small
from codegen.derive import separable, sphere
from codegen.derive.pieces import Piece, pieces
from codegen.derive.recurrence import chi20
from codegen.derive.rho_integrals import rho
from codegen.derive.separable import LegendreTerm
from codegen.derive.sphere import E, varsigma, xi
from codegen.settings import RESIDUAL_LIMIT
from codegen.solve import fit, profiles
from codegen.solve.precision import Vector, evaluate, largest
from codegen.solve.recurrence import Components
from codegen.solve.solver import Solver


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


def split_by_parameters(expression: sp.Expr, *parameters: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    terms = sp.Poly(expression, *parameters).terms() if expression.has(*parameters) else [((), expression)]
    return {sp.Mul(*(p**n for p, n in zip(parameters, powers, strict=False))): part for powers, part in terms}


def require_agreement(solver: Solver, name: str, k: int, exact: Components, solved: Components) -> None:
    """The derivation and the solver are independent, so each checks the other."""
    exact_values, solved_values = solver.values(k, exact), solver.values(k, solved)
    for monomial, wanted in exact_values.items():
        miss = largest(a - b for a, b in zip(wanted, solved_values[monomial], strict=True)) / largest(wanted)
        require_small(f"The difference between the closed form of {name} and the solver", miss, RESIDUAL_LIMIT)


def _has_kink(piece: Piece) -> bool:
    term = piece.solution
    return isinstance(term, LegendreTerm) and separable.slope_at_one(term.k, term.l, term.reduced) != 0


def _point_with(point: dict[sp.Symbol, arb], chi: arb) -> dict[sp.Symbol, arb]:
    sine = point[varsigma] ** 2 - 1
    return point | {chi20: chi, rho: sine / (1 + (1 - sine * sine).sqrt())}


def _smooth_components(solver: Solver, piece: Piece, points: list[dict[sp.Symbol, arb]]) -> Components:
    def sample(expression: sp.Expr) -> Vector:
        return [evaluate(expression, point).mid() for point in points]

    def coefficients(part: sp.Expr) -> Vector:
        if part.is_polynomial(varsigma, xi) and not part.has(rho, chi20):
            return solver.coefficients(piece.k, part)
        return solver.interpolate(piece.k, sample(part))

    closed = piece.solution
    if isinstance(closed, LegendreTerm):
        closed = closed.profile * sphere.solid_legendre(closed.l)
    exact = {} if closed is None else {m: coefficients(part) for m, part in split_by_parameters(closed, E).items()}
    if piece.source == 0 or (closed is not None and closed.has(chi20)):  # these hold a Y_kl, unlike the solver's
        return exact
    solved = solver.solve(piece.k, {m: sample(part) for m, part in split_by_parameters(piece.source, E).items()})
    if exact:
        require_agreement(solver, piece.name, piece.k, exact, solved)
    return exact or solved


def piece_values(solver: Solver) -> dict[str, PieceValue]:
    chi_source = solver.grid.values(pieces()["chi20"].source)
    chi_values = solver.values(2, solver.solve(2, {chi20: chi_source}))[chi20]
    points = [_point_with(point, chi) for point, chi in zip(solver.grid.points, chi_values, strict=True)]
    kinked = {piece.name: piece for piece in pieces().values() if _has_kink(piece)}
    result: dict[str, PieceValue] = {}
    for name, piece in pieces().items():
        kinked_siblings = [other.name for other in kinked.values() if other.whole == piece.whole]
        if name in kinked and isinstance(piece.solution, LegendreTerm):
            result[name] = Kinked(piece.solution.l, profiles.fit(name, piece.solution))
        elif kinked_siblings and piece.whole:
            result[name] = Remainder(piece.whole, kinked_siblings)
        else:
            result[name] = fit.fit(name, piece.k, _smooth_components(solver, piece, points))
    return result
