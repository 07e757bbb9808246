"""The series in multiple precision: against reference values, closed forms, and a six-dimensional Laplacian."""

import json
import pickle
import threading
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT

import fockext
from fockext import symbolic
from fockext.precise import Series

REFERENCE = json.loads((ROOT / "tests" / "reference" / "precise.json").read_text())
CASES = {case["spin"]: case for case in REFERENCE["cases"]}
ANGLES = REFERENCE["alpha_theta"]


def arguments(spin, order):
    case = CASES[spin]
    a = {tuple(map(int, key.split(","))): value for key, value in case["a"].items()}
    return case["Z"], case["E"], {index: value for index, value in a.items() if index[0] <= order}, order


@pytest.fixture(scope="module", params=CASES)
def series(request):
    return Series(*arguments(request.param, 10), digits=30, spin=request.param)


def require_reference(series):
    for entry in CASES[series.spin]["coefficients"]:
        for point, wanted in zip(ANGLES, entry["values"], strict=True) if entry["k"] <= series.order else ():
            found = series.coefficient(entry["k"], entry["p"], *point)
            with mpmath.workdps(50):
                assert abs(found - mpmath.mpf(wanted)) < 10.0**-series.digits * entry["scale"]


def test_reference_values(series):
    require_reference(series)
    assert mpmath.mp.dps == 15


@pytest.mark.slow
@pytest.mark.parametrize("spin", CASES)
@pytest.mark.parametrize("digits", [3, 12, 30])
def test_reference_values_through_order_16(spin, digits):
    require_reference(Series(*arguments(spin, 16), digits=digits, spin=spin))


def test_the_closed_forms(series):
    names = {
        "singlet": ["psi52", "psi63", "psi73", "psi84", "psi94", "psi105"],
        "triplet": ["triplet_psi30", "triplet_psi41"],
    }
    for name in names[series.spin]:
        index = name.partition("psi")[2]
        k, p = int(index[:-1]), int(index[-1])
        scale = next(e["scale"] for e in CASES[series.spin]["coefficients"] if (e["k"], e["p"]) == (k, p))
        for alpha, theta in (("1.25", "1"), ("2.5", "3"), ("0", "0")):
            point = {symbolic.alpha: sp.Rational(alpha), symbolic.theta: sp.Rational(theta), symbolic.Z: 2}
            found = sp.Float(series.coefficient(k, p, alpha, theta), 50)
            assert abs(symbolic.expression(name).evalf(45, subs=point) - found) < 1e-30 * scale


def test_a_real_laplacian(series):
    """The cut series misses the equation by its last terms, and the full Laplacian must say the same."""
    with mpmath.workdps(60):
        x, h = mpmath.matrix([3, -1, 2, -2, 4, 5]) / 100, mpmath.mpf("1e-7")

        def sides(y):
            return [mpmath.norm(vector) for vector in (y[:3], y[3:], y[:3] - y[3:])]

        stencil = {-2: -1, -1: 16, 0: -30, 1: 16, 2: -1}
        total = sum(
            c * series.psi(*sides(x + n * h * mpmath.eye(6)[:, i])) for i in range(6) for n, c in stencil.items()
        )
        r1, r2, r12 = sides(x)
        energy = -total / (24 * h * h * series.psi(r1, r2, r12)) - 2 / r1 - 2 / r2 + 1 / r12
        assert abs(energy - series.local_energy(r1, r2, r12)) < 1e-16
        assert 1e-14 < abs(energy - float(series.E)) < 1e-6


def test_the_boundary_and_beyond(series):
    assert abs(series.coefficient(4, 0, mpmath.pi, np.float32(np.pi))) == pytest.approx(
        abs(series.coefficient(4, 0, 0, 0))
    )
    assert series.psi(0, 0, 0) == (series.spin == "singlet")
    assert series.local_energy(0, 0, 0) == float(series.E)
    assert all(mpmath.isinf(series.local_energy(*sides)) for sides in ((0, "0.1", "0.1"), ("0.1", "0.1", 0)))
    assert mpmath.isfinite(series.psi(0.1, 0.2, 0.1 + 0.2))
    for sides in ((-1, 1, 1), (1, 1, "2.0000001"), ("nan", 1, 1), (1, mpmath.inf, 1), (1, 1, np.nan)):
        assert mpmath.isnan(series.psi(*sides))
        assert mpmath.isnan(series.local_energy(*sides))
    assert all(mpmath.isnan(series.coefficient(3, 0, *angles)) for angles in (("3.1416", 1), (1, "-1e-9"), ("inf", 1)))


def test_on_and_next_to_a_node(series):
    on, below, above = (series.local_energy(Fraction(1, 4) + Fraction(n, 10**16), "0.25", "0.3") for n in (0, -1, 1))
    with mpmath.workdps(50):
        assert abs(above + below - 2 * on) < 1e-29
    assert (series.psi(1, 1, 1) == 0) == (series.spin == "triplet")


@given(st.fractions(0, 3, max_denominator=1024))
def test_every_kind_of_number_is_taken_exactly(series, angle):
    assert series.coefficient(3, 0, angle, 1) == series.coefficient(3, 0, str(angle), "1e0")
    same = {series.coefficient(3, 0, x, 1) for x in (float(angle), mpmath.mpf(float(angle)), Fraction(float(angle)))}
    assert len(same) == 1


@pytest.mark.parametrize(("Z", "E"), [(0, "1/2"), ("1e-12", -1), (10**6, -(10**12)), (-1, 1)])
@pytest.mark.slow
def test_other_charges(Z, E):
    series = Series(Z, E, order=4, digits=16)
    assert series.coefficient(4, 2, 1, 2) == pytest.approx(fockext.psi42(1, 2, float(Z)), rel=1e-13, abs=0)
    assert pickle.loads(pickle.dumps(series)) == series


@pytest.mark.parametrize(
    ("change", "hint"),
    [
        ({"a": {(2, 1): 1}, "spin": "triplet"}, r"of a triplet are \(4, 1\)"),
        ({"a": {(4, 1): 1}}, "of a singlet"),
        ({"E": "-2,9"}, "E must be a number"),
        ({"E": "1e999999999"}, "E must be a number"),
        ({"Z": "inf"}, "finite"),
        ({"Z": 2j}, "real number"),
        ({"order": 51}, "to 50"),
        ({"digits": 301}, "to 300"),
        ({"spin": "quintet"}, "'singlet' or 'triplet'"),
    ],
)
def test_a_bad_argument(change, hint):
    with pytest.raises((ValueError, TypeError), match=hint):
        Series(**{"Z": 2, "E": -3} | change)


@pytest.mark.slow
def test_another_thread_at_its_own_precision_is_neither_felt_nor_disturbed():
    def values():
        series = Series(2, "-2.9", order=3, digits=30)
        return [(series.coefficient(3, 0, 1, n / 100), series.psi(1, 1, n / 100)) for n in range(200)]

    def compute():
        while not done.is_set():
            with flint.ctx.workprec(20):
                seen.update(flint.ctx.prec for _ in range(1000))

    alone, done, seen, before = values(), threading.Event(), set(), flint.ctx.prec
    thread = threading.Thread(target=compute)
    thread.start()
    try:
        assert values() == alone
    finally:
        done.set()
        thread.join()
    assert (seen, flint.ctx.prec) == ({20}, before)
