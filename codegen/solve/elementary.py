"""Constants and series coefficients for the kernels' own elementary and special functions."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from flint import arb, arb_poly, fmpq

from codegen.checks import require_small
from codegen.solve import chart, core_term
from codegen.solve.precision import largest
from codegen.solve.profiles import PROFILE_CENTRE


@dataclass(frozen=True)
class Constant:
    name: str
    meaning: str
    value: float | list[float] | list[int]


def _near_minimax(name: str, f: Callable[[arb], arb], low: arb, high: arb, length: int, limit: float) -> list[float]:
    """Interpolation at Chebyshev nodes, checked between them."""

    def points(count: int) -> list[arb]:
        return [(high + low) / 2 + (high - low) / 2 * (arb(2 * n + 1) / (2 * count)).cos_pi() for n in range(count)]

    nodes = points(length)
    polynomial = arb_poly.interpolate(nodes, [f(x) for x in nodes], "newton")
    require_small(f"The fit error of {name}", largest(polynomial(x) / f(x) - 1 for x in points(200)), limit)
    return [float(c) for c in polynomial.coeffs()]


def _two_parts(name: str, meaning: str, value: arb, high: float | None = None) -> list[Constant]:
    high = float(value) if high is None else high
    return [Constant(name, meaning, high), Constant(f"{name}_low", "the rest of it", float(value - high))]


def _bernoulli_term(n: int) -> arb:
    return arb(fmpq.bernoulli(2 * n)) / arb.fac_ui(2 * n + 1)


def _bernoulli_sum(term: Callable[[int], arb]) -> Callable[[arb], arb]:
    return arb_poly([term(n) for n in range(1, 60)])


def _pieces_of_pi() -> list[float]:
    """Three of 33 bits, and the rest."""
    rest, pieces = arb.pi(), []
    for n in range(3):
        pieces.append(float((rest * 2 ** (31 + 33 * n)).floor()) / 2 ** (31 + 33 * n))
        rest -= pieces[-1]
    return [*pieces, float(rest)]


def _fitted() -> list[Constant]:
    zero, pi, root2, ln2 = arb(0), arb.pi(), arb(2).sqrt(), arb(2).log()
    fits: list[tuple[str, str, Callable[[arb], arb], arb, arb, int, float]] = [
        ("versine", "(1 - cos(d/2))/d^2 in d^2, for |d| <= pi/2",
         lambda z: (1 - (z.sqrt() / 2).cos()) / z, zero, pi**2 / 4, 7, 2e-17),
        ("atanh", "2 (atanh(f) - f)/f^3 in f^2, for |f| <= 3 - 2 sqrt(2)",
         lambda z: 2 * (z.sqrt().atanh() / z.sqrt() - 1) / z, zero, (3 - 2 * root2) ** 2, 7, 1e-15),
        ("exp", "(exp(x) - 1 - x)/x^2, for |x| <= ln(2)/2",
         lambda x: (x.expm1() - x) / x**2, -ln2 / 2, ln2 / 2, 10, 5e-16),
        ("sine", "(sin(t) - t)/t^3 in t^2, for |t| <= pi/2",
         lambda z: (z.sqrt().sin() / z.sqrt() - 1) / z, zero, pi**2 / 4, 8, 2e-17),
        ("atan", "(atan(t) - t)/t^3 in t^2, for |t| <= 1/2",
         lambda z: (z.sqrt().atan() / z.sqrt() - 1) / z, zero, arb(0.25), 13, 2e-16),
        ("real_dilog", "the sum of DILOG_SERIES, for |u| <= ln 5",
         _bernoulli_sum(_bernoulli_term), zero, arb(5).log() ** 2, 9, 2e-16),
        ("clausen", "the sum of |B_2n|/(2n (2n + 1)!) t^(2n - 2), for |t| <= pi/2",
         _bernoulli_sum(lambda n: abs(_bernoulli_term(n)) / (2 * n)), zero, pi**2 / 4, 9, 1e-16),
        ("clausen_pi", "the same with each term times 4^n - 1",
         _bernoulli_sum(lambda n: (4**n - 1) * abs(_bernoulli_term(n)) / (2 * n)), zero, pi**2 / 4, 14, 1e-16),
    ]  # fmt: skip
    return [Constant(f"{fit[0]}_series", fit[1], _near_minimax(fit[0], *fit[2:])) for fit in fits]


def _core() -> list[Constant]:
    names = "CUTOFF", "REACH", "LENGTH", "DAMPING_POWERS", "POWERS"
    values: dict[str, Any] = {name.lower(): getattr(core_term, name) for name in names} | {
        "indices": core_term.monomial_indices(),
        "fock": core_term.fock_polynomial(),
        "log": core_term.log_polynomial(),
    }
    return [Constant(f"core_{name}", "see codegen/solve/core_term.py", value) for name, value in values.items()]


def constants() -> list[Constant]:
    ln2 = arb(2).log()
    chart_names = ("W_R", "W_S", "W_U", "XI_CENTRE", "X_SCALE", "VARSIGMA_CENTRE", "Y_SCALE")
    return [
        *_two_parts("pi", "pi", arb.pi()),
        *_two_parts("zeta2", "pi^2/6", arb(2).zeta()),
        *_two_parts(
            "ln2", "ln 2 to 32 bits, so that whole multiples are exact", ln2, float((ln2 * 2**32).floor()) / 2**32
        ),
        *_two_parts("sqrt2", "sqrt(2)", arb(2).sqrt()),
        *(
            Constant(f"chart_{name.lower()}", "see codegen/solve/chart.py", float(getattr(chart, name)))
            for name in chart_names
        ),
        Constant("profile_centre", "see codegen/solve/profiles.py", PROFILE_CENTRE),
        *_fitted(),
        Constant("dilog_series", "B_2n/(2n + 1)!, from n = 1", [float(_bernoulli_term(n)) for n in range(1, 25)]),
        Constant("pi_pieces", "they add up to pi", _pieces_of_pi()),
        *_core(),
    ]
