"""Solved states, against published values, separate reference values and exact laws."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import ROOT, energy_from_vgl, gauss, random_positions, sides

import fockext
from fockext import atom
from fockext._states.bound import matching
from fockext._states.bound.constants import solve

CASES = json.loads((ROOT / "tests" / "reference" / "states.json").read_text())["cases"]
USUAL = [(2, 2, "singlet"), (2, 2, "triplet"), (0.92, 1, "singlet"), (26, 3, "singlet")]
LARGE = [(2, 10, "triplet"), (1.01, 2, "singlet"), (120, 7, "triplet"), (0.9111, 1, "singlet"), (2, 5, "singlet")]
LARGE += [(1.2, 3, "triplet"), (1.01, 2, "triplet"), (1.3, 2, "triplet")]


@pytest.fixture(params=[*USUAL, *(pytest.param(key, marks=pytest.mark.slow) for key in LARGE)], ids=str)
def state(request):
    return atom(*request.param)


def prototypes_rounding(case, key):
    """A spread may be small by chance. The reference's a_kl come from a Psi with 14 digits, on a sphere of 0.8/Z."""
    return 0 if isinstance(key, str) else 1e-14 * (case["Z"] / 0.8) ** (key[0] - 2 * (case["spin"] == "triplet"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['Z']}-{case['n']}-{case['spin']}")
def test_reference_values(case):
    state, want, spread = atom(case["Z"], case["n"], case["spin"]), case["values"], case["spread"]
    found = {"energy": state.energy, "psi_origin": state.psi_origin, **state.a}
    for key, value in found.items():
        name = key if isinstance(key, str) else "a {},{}".format(*key)
        above = 0 if isinstance(key, str) else key[0] - 2 * (state.spin == "triplet")
        relative = {"energy": 1e-14, "psi_origin": 1e-9}.get(key, 0) * abs(value)
        assert 0 < state.uncertainty[key] < (relative or 10.0 ** (above / 2 - 10) * max(1, state.Z / 2) ** above)
        assert abs(value - want[name]) < state.uncertainty[key] + 5 * spread[name] + prototypes_rounding(case, key)
    assert_allclose(state.psi(*np.transpose(case["r1_r2_r12"])), want["psi"], rtol=0, atol=3e-9 * want["largest"])
    for name in ("density", "pair_density"):
        assert_allclose(getattr(state, name)(case["radii"]), want[name], rtol=0, atol=1e-8 * max(want[name]))
    assert state.mean(lambda r1, r2, r12: 1 / r12) == pytest.approx(want["mean 1/r12"], rel=1e-8)
    assert state.mean(lambda r1, r2, r12: r1 * r1) == pytest.approx(want["mean r1^2"], rel=1e-8)


@pytest.mark.parametrize(("Z", "n", "spin"), [(26, 1, "singlet"), (26, 3, "singlet"), (7, 2, "triplet")])
@pytest.mark.slow
def test_the_uncertainty_covers_the_rounding(Z, n, spin, monkeypatch):
    """Other grids round differently, as another BLAS does."""
    state = atom(Z, n, spin)
    monkeypatch.setattr(matching, "_NODES", 40)
    again = solve(state._problem, 8, fineness=1)
    for key, value in ({"energy": state.energy, "psi_origin": state.psi_origin} | dict(state.a)).items():
        assert abs(again.constants[key] - value) <= state.uncertainty[key], key


@pytest.mark.slow
def test_published_energies():
    """Helium's are Drake's, in the Springer Handbook of AMO Physics. The series in 1/Z is Hylleraas's."""
    assert atom("He", 2, "triplet").energy == pytest.approx(-2.17522937823679130574, abs=2e-15, rel=0)
    assert atom("He", 2).energy == pytest.approx(-2.14597404605441741580, abs=2e-15, rel=0)
    assert atom("He").energy == float("-2.903724377034119598")
    for n, spin, cut, unit in (
        (3, "triplet", -2.068689067, 1e-9),
        (3, "singlet", -2.06127198, 1e-8),
        (4, "triplet", -2.03651208, 1e-8),
    ):
        assert 0 < cut - atom("He", n, spin).energy < unit
    assert abs(atom(120).energy - (-(120**2) + 75 - 0.15766642946915)) < 0.01 / 120


def test_published_means_of_helium():
    """From Drake's tables in the Springer Handbook of AMO Physics."""
    helium = atom("He")
    functions = [
        lambda a, b, c: 1 / c,
        lambda a, b, c: a,
        lambda a, b, c: c,
        lambda a, b, c: a**-2,
        lambda a, b, c: c**-2,
    ]
    found = [*map(helium.mean, functions), helium.density(0) / 2, helium.pair_density(0)]
    wanted = [0.945818448800, 0.929472294874, 1.422070255, 6.017408867, 1.464770923, 1.8104293185, 0.1063453706]
    assert_allclose(found, wanted, rtol=0, atol=3e-9)


@pytest.mark.parametrize("Z", [2, pytest.param(1, marks=pytest.mark.slow), pytest.param(10, marks=pytest.mark.slow)])
def test_a_ready_function_is_the_solved_one_where_the_electrons_are(Z):
    ready, solved = atom(Z), atom(Z, solve=True)
    x = solved.sample(5000, 0)
    assert ready != solved == pickle.loads(pickle.dumps(solved))
    assert 0 < abs(ready.psi_at(x) - solved.psi_at(x)).max() < (2e-7 if Z == 1 else 3e-9) * solved.psi_origin


@pytest.mark.parametrize("Z", [1, 2, 10, *(pytest.param(Z, marks=pytest.mark.slow) for Z in range(3, 10))])
def test_a_ready_function_has_the_exact_tail(Z):
    """With the other electron at 1/Z: the solver's values while it has any, and then the asymptotic form."""
    ready, solved = atom(Z), atom(Z, solve=True)
    kappa = np.sqrt(-2 * ready.energy - Z * Z)
    for last, tolerance in ((15, 0.003), (27, 0.03)):
        r1, cosine = np.linspace(1, last, 50)[:, None] / kappa, np.linspace(-1, 1, 5)
        triangle = r1, 1 / Z, np.sqrt(r1**2 + Z**-2.0 - 2 * r1 * cosine / Z)
        assert_allclose(ready.psi(*triangle), solved.psi(*triangle), rtol=tolerance)
    r = np.geomspace(27, 1e6, 50) / kappa
    rest = ready.log_derivatives(r, 1 / Z, r)[:, 0] + kappa * r - ((Z - 1) / kappa - 1) * np.log(r)
    assert abs(rest - rest[0])[r < 200 / kappa].max() < 0.15
    assert np.ptp(rest) < 0.3


def test_the_density_of_a_ready_state_has_the_exact_tail():
    helium, r, h = atom("He"), 22, 0.05
    assert helium.density(20) == pytest.approx(1.236e-24, rel=5e-4, abs=0)  # from a separate prototype
    below, at, above = (x * np.sqrt(helium.density(x)) for x in (r - h, r, r + h))
    potential = helium.energy + 2 + (above - 2 * at + below) / (2 * h * h * at)  # of Kohn and Sham; v_xc is -1/r of it
    assert r * potential == pytest.approx(-1, abs=0.02)


@pytest.mark.slow
def test_norms_the_virial_theorem_and_a_flat_local_energy(state):
    Z = state.Z
    assert state.mean(lambda *_: 1) == pytest.approx(1, abs=1e-9)
    assert state.mean(lambda a, b, c: 1 / c - Z / a - Z / b) == pytest.approx(2 * state.energy, rel=1e-9)
    assert state.mean(state.local_energy) == pytest.approx(state.energy, rel=1e-9)
    assert state.mean(lambda *x: (state.local_energy(*x) - state.energy) ** 2) < (1e-7 * Z * Z) ** 2
    edges = np.r_[0, np.geomspace(0.1, 2e4, 150)] / Z
    r, weights = np.hstack([gauss(12, *ends) for ends in pairwise(edges)])
    shell = 4 * np.pi * weights * r * r
    assert_allclose([shell @ state.density(r), shell @ state.pair_density(r)], [2, 1], rtol=1e-8)
    assert (shell * r) @ state.density(r) == pytest.approx(state.mean(lambda a, b, c: a + b), rel=1e-8)


def test_cusps_coalescences_and_the_node(state):
    Z, triplet = state.Z, state.spin == "triplet"
    r, near = np.array([[0.01], [0.1], [0.5], [1.1]]) / Z, np.r_[0, np.geomspace(1e-15, 1e-2, 40)] / Z
    assert_allclose(state.log_derivatives(1e-5 * r, r, r)[..., 1], -Z, rtol=0.01)
    assert_allclose(state.log_derivatives(0, r, r)[..., 1], -Z, rtol=1e-9)
    assert_allclose(state.log_derivatives(r + 1e-5 / Z, r, 2e-5 / Z)[..., 3], 0.25 if triplet else 0.5, atol=1e-3 * Z)
    faintness = max(1, 0.2 / (Z - 1)) if state.n > 1 else 1  # a huge state has little of its size left this far in
    for triangle in ((near, r, r), (near, r, r + 0.9 * near), (r, r, near), (r + near, r, r), (r, r, 2 * r - near)):
        assert abs(state.local_energy(*triangle) - state.energy).max() < 1e-5 * Z * Z * faintness
    assert state.local_energy(0, 0, 0) == state.energy
    assert state.psi(0, 0, 0) == (0 if triplet else state.psi_origin)
    assert_array_equal(state.psi(r, 2 * r, 2 * r), (-1) ** triplet * state.psi(2 * r, r, 2 * r))


def test_it_is_its_expansion_near_the_nucleus(state):
    for radius in (0.04, 0.06, 0.15):
        triangle = sides(random_positions(0, 200, radius / state.Z))
        wanted = state.psi_origin * state.expansion(8).psi(*triangle)
        assert_allclose(state.psi(*triangle), wanted, rtol=0, atol=1e-7 * abs(wanted).max())


def test_derivatives_against_finite_differences(state):
    x, h = random_positions(1, 100, 1) * np.geomspace(0.02, 1.5, 100)[:, None, None] / state.Z, 1e-6 / state.Z
    (value, gradient, _), step = state.vgl(x), h * random_positions(2, 100, 1)
    assert_allclose(value, np.log(abs(state.psi(*sides(x)))), atol=1e-12)
    difference = (state.psi(*sides(x + step)) - state.psi(*sides(x - step))) / (2 * state.psi(*sides(x)))
    assert_allclose((gradient * step).sum(axis=(1, 2)), difference, rtol=1e-5, atol=1e-11)
    energy, scale = energy_from_vgl(state, x)
    assert np.all(abs(energy - state.energy) < 1e-5 * scale)


def test_far_out_there_is_no_noise(state):
    rng, Z = np.random.default_rng(0), state.Z
    r = np.exp(rng.uniform(0, 11, 50000)) / Z
    alpha = np.minimum(np.where(rng.random(len(r)) < 0.5, 1.6, 80 / (Z * r)), 1.6) * rng.random(len(r))
    triangle = fockext.distances(r, alpha, rng.uniform(0, np.pi, len(r)))
    psi, energy = state.psi(*triangle), state.local_energy(*triangle)
    assert np.nanmax(abs(energy - state.energy)) < 0.03 * Z * Z
    assert abs(psi[np.isnan(energy)]).max() < 1e-5 * abs(psi).max()
    assert abs(psi[triangle[1] > 40 / Z]).max() < 1e-9 * abs(psi).max()
    assert_array_equal(np.isnan(state.log_derivatives(*triangle)).all(axis=1), np.isnan(energy))
    assert state.psi(1e300, 1e300, 1e300) == 0 == state.density(1e9)


@pytest.mark.parametrize(
    ("Z", "spin", "last"),
    [(2, "singlet", 3), *(pytest.param(*x, 10, marks=pytest.mark.slow) for x in [(2, "triplet"), (17.5, "singlet")])],
)
def test_every_n_is_in_order_and_orthogonal(Z, spin, last):
    states = [atom(Z, n, spin) for n in range(1 + (spin == "triplet"), last + 1)]
    for state in states:  # a Rydberg series, with no root left out
        assert 0 < state.n - (Z - 1) / np.sqrt(-2 * state.energy - Z * Z) < 0.35
    (t, t_weights), (share, share_weights), (b, b_weights) = gauss(160, 0, 1), gauss(40, 0, 1), gauss(8, -1, 1)
    outer = (t**2 * 3 * (last + 4) ** 2 / (Z - 1))[:, None, None]
    inner = np.minimum(outer, 22 / Z) * share[:, None]
    weights = (
        (2 * t_weights / t)[:, None, None] * outer * (inner * (share_weights / share)[:, None]) * inner * b_weights
    )
    rows = [
        (
            np.sqrt(16 * np.pi**2 * outer * inner * (outer + inner * b) * weights)
            * s.psi(outer, inner, outer + inner * b)
        ).ravel()
        for s in states
    ]
    assert_allclose(np.inner(rows, rows), np.eye(len(states)), atol=2e-8)


@pytest.mark.slow
@settings(max_examples=8)
@given(st.floats(1.1, 120), st.integers(1, 4), st.booleans())
def test_any_charge_obeys_hellmann_and_feynman(Z, n, triplet):
    Z, spin, h = min(Z, 119.9), "triplet" if triplet else "singlet", 1e-5
    below, state, above = (atom(Z + step, n + triplet, spin) for step in (-h, 0, h))
    assert (above.energy - below.energy) / (2 * h) == pytest.approx(-2 * state.mean(lambda a, b, c: 1 / a), rel=1e-7)


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (("H-", 2), "not bound"),
        (("H-", None, "triplet"), "not bound"),
        ((0.9,), "not bound"),
        (("He", 1, "triplet"), "does not exist"),
        ((1.001, 2), "limit of size"),
        (("He", 11), "from 1 to 10"),
        (("He", 0), "from 1 to 10"),
        (("He", 2.5), "integer"),
        (("He", 2, "doublet"), "'singlet' or 'triplet'"),
    ],
)
def test_what_is_refused(arguments, hint):
    with pytest.raises((ValueError, TypeError), match=hint):
        atom(*arguments)


def test_it_is_solved_once_and_pickles_as_its_name():
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda ion: atom(ion, spin="triplet"), ["Li+", 3.0])
    assert type(first._known)._tabulated not in first._known._parts
    assert first == second == pickle.loads(stored := pickle.dumps(first)) != atom(3, 2)
    assert len(stored) < 120
    assert first._state is second._state
    assert (first.n, first.spin, first.name) == (2, "triplet", "Li+")


def test_densities_and_means_on_any_input():
    helium = atom("He")
    assert_array_equal(np.isnan(helium.density([[1, -1], [np.nan, np.inf]])), [[False, True], [True, True]])
    assert_array_equal(helium.pair_density(np.ma.masked_greater([1, 2], 1.5)).mask, [False, True])
    assert np.isnan(helium.mean(lambda a, b, c: np.where(a < 1, np.nan, 1)))
    for error, call in (
        (TypeError, lambda: helium.density(1j)),
        (TypeError, lambda: helium.mean(1.0)),
        (ValueError, lambda: helium.mean(lambda a, b, c: a[:5])),
    ):
        with pytest.raises(error):
            call()
