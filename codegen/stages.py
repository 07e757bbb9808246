"""The long stages of the pipeline, as tasks that can run side by side."""

from concurrent.futures import Executor
from dataclasses import dataclass

from codegen import compiled
from codegen.derive import formulas, series, tau_tables
from codegen.derive.pieces import Piece, pieces
from codegen.derive.separable import LegendreTerm
from codegen.derive.sphere import Index
from codegen.progress import report, track
from codegen.settings import MAX_L, MAX_ORDER
from codegen.solve import elementary, fit, profiles, pure_forms
from codegen.solve.harmonic_coefficients import d_coefficients
from codegen.solve.piece_values import PieceValue, piece_values
from codegen.solve.precision import evaluate
from codegen.solve.solver import Solver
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
    formulas: list[compiled.Formula]


def _tables(solver: Solver, triplet: bool) -> Tables:
    tables, spin = {}, "triplet" if triplet else "singlet"
    lowest = 2 * triplet
    for order in track(f"solving the {spin}", solver.solve_orders(MAX_ORDER, triplet), MAX_ORDER + 1 - lowest):
        for (k, p), solved in order.items():
            name = f"the {spin} psi{k}{p}"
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


@dataclass(frozen=True)
class Closed:
    pieces: dict[str, Piece]
    catalogue: dict[str, dict[str, str]]
    formulas: list[compiled.Formula]


def closed() -> Closed:
    report("deriving the closed forms")
    forms = pure_forms.pure_forms()
    return Closed(pieces(), formulas.catalogue(forms), compiled.formulas(forms))


def derive(pool: Executor) -> Derived:
    """The long tasks go first, and the many short ones then keep both cores busy to the end."""
    tables, exact = pool.submit(solved), pool.submit(closed)
    d, constants = pool.submit(d_coefficients), pool.submit(elementary.constants)
    degrees = list(track("deriving sigma, tau and phi", pool.map(degree, range(MAX_L + 1)), MAX_L + 1))
    catalogue = exact.result().catalogue
    for l, results in enumerate(degrees):
        for name, text in results.formulas.items():
            catalogue.setdefault(name, {})[str(l)] = text
    paper = Paper(exact.result().pieces, tables.result().pieces, degrees, d.result(), catalogue)
    return Derived(tables.result().singlet, tables.result().triplet, paper, constants.result(), exact.result().formulas)
