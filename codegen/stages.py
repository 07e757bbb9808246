"""The two long stages of the pipeline. They share nothing, so they run side by side."""

from dataclasses import dataclass

import sympy as sp

from codegen.derive import formulas, psi20_closed, recurrence, series, tau_tables
from codegen.derive.pieces import Piece, pieces
from codegen.derive.separable import LegendreTerm
from codegen.derive.sphere import E, Index, Z, free_indices
from codegen.progress import track
from codegen.settings import MAX_L, MAX_ORDER
from codegen.solve import fit, profiles
from codegen.solve.harmonic_coefficients import d_coefficients
from codegen.solve.piece_values import PieceValue, piece_values, require_agreement, split_by_parameters
from codegen.solve.precision import evaluate
from codegen.solve.recurrence import Components, solve_orders
from codegen.solve.solver import Solver


@dataclass(frozen=True)
class Paper:
    pieces: dict[str, Piece]
    values: dict[str, PieceValue]
    profiles: dict[str, list[list[float]]]
    tau_rows: dict[int, tau_tables.TauRow]
    a2: dict[int, float]
    c: list[float]
    d: list[list[float]]
    formulas: dict[str, dict[str, sp.Expr]]


def _with_closed_forms(solver: Solver, k: int, p: int, solved: Components) -> Components:
    """Puts SymPy's results in the place of the solver's, for the coefficients that are elementary."""
    if (k, p) not in recurrence.ORDERS or k > 2 * p + 1:
        return solved
    parts = split_by_parameters(recurrence.coefficient(k, p), Z, E)
    exact = {monomial: solver.coefficients(k, part) for monomial, part in parts.items()}
    require_agreement(solver, f"psi{k}{p}", k, exact, solved)
    return exact


def coefficients() -> dict[Index, fit.Table]:
    solver = Solver()
    tables = {}
    for order in track("solving the recurrence", solve_orders(solver, MAX_ORDER), MAX_ORDER + 1):
        for (k, p), solved in order.items():
            tables[k, p] = fit.fit(f"psi{k}{p}", k, _with_closed_forms(solver, k, p, solved), smooth=True)
    return tables


def _series_profile(name: str, term: LegendreTerm) -> list[float]:
    label = f"{name}_{term.l}"
    from_tables = name == "tau" and term.l >= tau_tables.FIRST_L
    profile = profiles.fit(label, tau_tables.term_from_tables(term.l) if from_tables else term)
    if (term.k, term.l) not in free_indices(term.k):  # these were orthogonalised instead, and may have a kink
        profiles.check_coupling(label, term.k, profile, series.source(name, term.l))
    return profile


def paper() -> Paper:
    psi20_closed.check_equation()
    fitted: dict[str, list[list[float]]] = {name: [] for name in series.SERIES}
    for l in track("deriving sigma, tau and phi", range(MAX_L + 1), MAX_L + 1):
        for name in series.SERIES:
            fitted[name].append(_series_profile(name, series.term(name, l)))
    rows = {l: tau_tables.row(l) for l in range(tau_tables.FIRST_L, MAX_L + 1)}
    return Paper(
        pieces=pieces(),
        values=piece_values(Solver()),
        profiles=fitted,
        tau_rows=rows,
        a2={l: float(evaluate(row.a2)) for l, row in rows.items()},
        c=[float(evaluate(series.c(l))) for l in range(MAX_L + 1)],
        d=d_coefficients(),
        formulas=formulas.catalogue(),
    )
