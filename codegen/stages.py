"""The long stages of the pipeline, as tasks that can run side by side."""

from concurrent.futures import Executor
from dataclasses import dataclass

from codegen.derive import formulas, logarithms, psi20_closed, series, tau_tables
from codegen.derive.pieces import Piece, pieces
from codegen.derive.separable import LegendreTerm
from codegen.derive.sphere import Index, Z
from codegen.progress import track
from codegen.settings import MAX_L, MAX_ORDER
from codegen.solve import elementary, fit, profiles
from codegen.solve.harmonic_coefficients import d_coefficients
from codegen.solve.piece_values import PieceValue, piece_values
from codegen.solve.precision import evaluate
from codegen.solve.solver import Solver, sample
from fockext._series import harmonics

Tables = dict[Index, fit.Table]


@dataclass(frozen=True)
class Solved:
    """All that needs the solver. A triplet's table (k, p) is its psi_k+2,p over cos(alpha)."""

    singlet: Tables
    triplet: Tables
    pieces: dict[str, PieceValue]


@dataclass(frozen=True)
class Degree:
    """The paper's series and tables at one l."""

    profiles: dict[str, list[float]]
    tau_row: tau_tables.TauRow | None
    a2: float | None
    c: float
    formulas: dict[str, str]


@dataclass(frozen=True)
class Paper:
    pieces: dict[str, Piece]
    values: dict[str, PieceValue]
    degrees: list[Degree]
    d: list[list[float]]
    formulas: dict[str, dict[str, str]]


@dataclass(frozen=True)
class Derived:
    singlet: Tables
    triplet: Tables
    paper: Paper
    constants: list[elementary.Constant]


def _tables(solver: Solver, triplet: bool) -> Tables:
    tables, spin = {}, "triplet" if triplet else "singlet"
    lowest = 2 * triplet
    for order in track(f"solving the {spin}", solver.solve_orders(MAX_ORDER, triplet), MAX_ORDER + 1 - lowest):
        for (k, p), solved in order.items():
            name = f"the {spin} psi{k}{p}"
            if p == (k - lowest) // 2 and (not triplet or k <= 4):
                solver.require_agreement(name, sample(logarithms.coefficient(k, triplet), solver.point, Z), solved)
            polynomials = solver.polynomials(name, k - lowest, solved, triplet)
            tables[k - lowest, p] = fit.fit(name, k - lowest, polynomials, smooth=True)
    return tables


def solved() -> Solved:
    solver = Solver()
    return Solved(_tables(solver, False), _tables(solver, True), piece_values(solver))


def _series_profile(name: str, term: LegendreTerm) -> list[float]:
    label = f"{name}_{term.l}"
    from_tables = name == "tau" and term.l >= tau_tables.FIRST_L
    profile = profiles.fit(label, tau_tables.term_from_tables(term.l) if from_tables else term)
    if (term.k, term.l) not in harmonics.of_order(term.k):  # these were orthogonalised instead, and may have a kink
        profiles.check_coupling(label, term.k, profile, series.source(name, term.l))
    return profile


def degree(l: int) -> Degree:
    terms = {name: series.term(name, l) for name in series.SERIES}
    row = tau_tables.row(l) if l >= tau_tables.FIRST_L else None
    exact = {name: term.profile for name, term in terms.items()} | {"c": series.c(l)} | ({"A2": row.a2} if row else {})
    return Degree(
        profiles={name: _series_profile(name, term) for name, term in terms.items()},
        tau_row=row,
        a2=float(evaluate(row.a2)) if row else None,
        c=float(evaluate(series.c(l))),
        formulas={name: str(formula) for name, formula in exact.items()},
    )


def closed_forms() -> tuple[dict[str, Piece], dict[str, dict[str, str]], list[elementary.Constant]]:
    psi20_closed.check_equation()
    return pieces(), formulas.catalogue(), elementary.constants()


def derive(pool: Executor) -> Derived:
    tables, closed, d = pool.submit(solved), pool.submit(closed_forms), pool.submit(d_coefficients)
    degrees = list(track("deriving sigma, tau and phi", pool.map(degree, range(MAX_L + 1)), MAX_L + 1))
    found, catalogue, constants = closed.result()
    for l, results in enumerate(degrees):
        for name, text in results.formulas.items():
            catalogue.setdefault(name, {})[str(l)] = text
    paper = Paper(found, tables.result().pieces, degrees, d.result(), catalogue)
    return Derived(tables.result().singlet, tables.result().triplet, paper, constants)
