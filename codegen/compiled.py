"""The formulas that become C. One entry in `formulas` gives a kernel on every path, a ufunc and every binding."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from codegen.derive import tau_tables
from codegen.derive.sphere import E, Z
from codegen.settings import MAX_ORDER
from codegen.solve.pure_forms import PureForm

LAST_TAU_L = 10  # of the paper's tables

_TAYLOR_TERMS, _PFAFF_TERMS = 20, 30
_PURE = "Below the highest power it is pure: it holds no harmonic of its own order, so it needs no a_kl."


@dataclass(frozen=True)
class Formula:
    """Its cases are by their indices. Each is a sum of products, in Z, E and the variables of five_functions.h."""

    name: str
    summary: str
    meaning: str
    cases: Mapping[tuple[int, ...], sp.Expr]
    indices: tuple[str, ...] = ()
    in_paper: bool = False
    # For tau_l alone, whose one kernel serves all cases from the C tables: the series that it needs beside those.
    tau_series: Mapping[str, list[list[sp.Expr]]] | None = None

    @property
    def arguments(self) -> tuple[str, ...]:
        if self.tau_series:
            return ("alpha",)
        used = set().union(*(case.free_symbols for case in self.cases.values()))
        return ("alpha", "theta", "Z", "E")[: 4 if E in used else 3 if Z in used else 2]


def formulas(forms: list[PureForm]) -> list[Formula]:
    def family(triplet: bool) -> dict[tuple[int, ...], sp.Expr]:
        return {(form.k, form.p): form.pure for form in forms if form.triplet == triplet and form.k <= MAX_ORDER}

    degrees = range(tau_tables.FIRST_L, LAST_TAU_L + 1)
    psi20 = next(form for form in forms if form.name == "psi20")
    return [
        Formula(
            "closed_form",
            f"A singlet's psi_kp in closed form, for k <= {MAX_ORDER}: the highest p, and at even k the next.",
            f"The highest p is floor(k/2). Any other index gives NaN.\n{_PURE}",
            family(triplet=False),
            indices=("k", "p"),
        ),
        Formula(
            "triplet_closed_form",
            f"A triplet's psi_kp in closed form, for k <= {MAX_ORDER}: the highest p, and at even k the next.",
            f"The highest p is floor(k/2) - 1, and psi20 = cos(alpha). Any other index gives NaN.\n{_PURE}",
            family(triplet=True),
            indices=("k", "p"),
        ),
        Formula(
            "psi20_closed",
            "The dilogarithm form of psi20.",
            f"psi20 with a21 = {sp.factor(psi20.excess[1])}",
            {(): psi20.on_sphere},
            in_paper=True,
        ),
        Formula(
            "tau_closed",
            f"The paper's formula for tau_l, from its tables, for {tau_tables.FIRST_L} <= l <= {LAST_TAU_L}.",
            "It is the same function as tau, which is a fit. The tables are those of mu, lam and A2.",
            {(l,): tau_tables.term_from_tables(l).profile for l in degrees},
            indices=("l",),
            in_paper=True,
            tau_series={
                "TAU_TAYLOR": [tau_tables.taylor_series(l, _TAYLOR_TERMS) for l in degrees],
                "TAU_PFAFF": [tau_tables.pfaff_series(l, _PFAFF_TERMS) for l in degrees],
            },
        ),
    ]
