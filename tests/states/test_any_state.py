"""States with angular momentum or a finite mass, against published values, separate ones and exact laws."""

import inspect
import json
import math
import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose, assert_array_equal
from support import ROOT, random_positions, seeds, sides

from fockext import atom
from fockext._states.basis import orientation
from fockext._states.bound import matching
from fockext._states.levels import low_terms
from fockext._states.operators.operator import Operator, dot
from fockext._states.operators.rule import elements
from fockext._states.tabulated.integrals import GAUSS, namings

slow = pytest.mark.slow
CASES = json.loads((ROOT / "tests" / "reference" / "any_state.json").read_text())["states"]
USUAL = [("He", "2 3P", None), ("Ps-", None, None), (2, "2 3S", 3), (2, "2 3Pe", 2)]
LARGE = [("He", "2 1P", 1), ("4He", "3 3D", None), ("He", "3 1Pe", None), (2, "3 1Do", 5), (3, "4 1F", 10)]


@pytest.fixture(scope="module", params=[*USUAL, *(pytest.param(key, marks=slow) for key in LARGE)], ids=str)
def state(request):
    return atom(*request.param[:2], mass=request.param[2])


@pytest.mark.parametrize(
    ("ion", "term", "energy", "last_digit"),
    [
        ("He", "2 3P", -2.133164190779283, 0),  # Drake and Bondy
        ("Ps-", None, -0.262005070232980, 0),  # Frolov
        ("4He", None, -2.9033045577, 1e-10),  # ECGPACK's examples
        pytest.param("He", "2 1P", -2.123843086498101, 0, marks=slow),  # Drake and Bondy
        pytest.param("He", "3 1D", -2.055620732852, 1e-12, marks=slow),  # Suzuki and Varga's book
        pytest.param("He", "4 1F", -2.031255144382, 1e-12, marks=slow),  # likewise
        pytest.param("He", "4 3F", -2.031255168403, 1e-12, marks=slow),  # likewise
        pytest.param("H-", "2 3Pe", -0.125355451242864, 0, marks=slow),  # Yan and Ho
        pytest.param("4He", "2 1P", -2.123545654, 1e-9, marks=slow),  # ECGPACK's examples
        pytest.param("4He", "3 1D", -2.0553389947, 1e-10, marks=slow),  # likewise
    ],
)
def test_published_energies(ion, term, energy, last_digit):
    state = atom(ion, term)
    assert state.uncertainty["energy"] < 1e-12 * abs(energy)
    assert abs(state.energy - energy) < state.uncertainty["energy"] + last_digit + 1e-15


@pytest.mark.parametrize(
    "case",
    [pytest.param(case, marks=[slow] * (n not in (1, 4))) for n, case in enumerate(CASES)],
    ids=lambda case: "{Z}-{n}-{L}-{spin}-{parity}-{mass}".format(**case),
)
def test_reference_values(case):
    state, want, spread = (
        atom(*map(case.get, ("Z", "n", "spin", "L", "parity", "mass"))),
        case["values"],
        case["spread"],
    )
    psi, found = np.array(want["psi"]), state.psi_at(case["positions"])
    sign = np.sign(found @ psi) if state._problem.symmetry.crossed else 1
    assert_allclose(sign * found, psi, rtol=0, atol=3e-9 * abs(psi).max())
    for name in (name for name in want if name.startswith("fock")):
        k, p = map(int, name[5:].split(","))
        tolerance = 1e-7 * max(np.abs(want[f"fock {k},0"])) + 3 * spread[name]
        assert_allclose(sign * state.fock_coefficient(k, p, case["directions"]), want[name], rtol=0, atol=tolerance)
    table = state.expectations()
    means = [name for name in want if name not in ("energy", "psi") and not name.startswith("fock")]
    assert len(means) >= 8  # the F state lacks one of the nine
    for name in means:
        size = max(abs(want[name]), state.Z**3 / 100 if "delta" in name else 0.1)
        # The reference's own error is above its spread in these two, as the next test shows.
        own_error = {"delta(r1)": 2e-10, "p1.p2": 3e-10}.get(name, 1e-10) * size
        assert abs(table[name].value - want[name]) < table[name].uncertainty + 5 * spread[name] + own_error, name
        assert table[name].uncertainty < 1e-9 * max(size, state.Z**2), name


@pytest.mark.slow
def test_identities_hold_the_contact_and_the_mass_polarisation(state):
    """Drachman's has no pole beyond 1/r^2, and the hypervirial theorem for r1.p2 no derivative. So they share nothing
    with the operators of `expectations`, and their own errors come from the coarse grid."""
    solved, table = state._known.solution().state, state.expectations()
    Z, mu, kappa = state.Z, solved.problem.reduced_mass, solved.problem.kappa

    def inverse(w):
        return (1 / w.r1 + 1 / w.r2) / 2

    def gradients(w, share=0):
        return w.gradients + share * w.gradients[::-1]

    operators = {
        "1/r": Operator(-1, lambda w: inverse(w) * w.value),
        "V/r": Operator(-2, lambda w: inverse(w) * (1 / w.r12 - 2 * Z * inverse(w)) * w.value),
        "T/r": Operator(-3, lambda w: inverse(w) * gradients(w, kappa), gradients),
        "force": Operator(-1, lambda w: (Z * dot(w.x1, w.x2) * (w.r1**-3 + w.r2**-3) + 1 / w.r12) / 2 * w.value),
    }
    fields = [solved.coarse.field, solved.fine.field]
    means = {name: np.ravel([elements({"": x}, [f], [f])[""] for f in fields]) for name, x in operators.items()}
    contact = (2 * mu * (state.energy * means["1/r"] - means["V/r"]) - means["T/r"]) / (2 * np.pi)
    polarisation = mu * means["force"] - kappa * table["p1^2"].value
    for name, (coarse, fine) in {"delta(r1)": contact, "p1.p2": polarisation}.items():
        assert abs(table[name].value - fine) < table[name].uncertainty + 2 * abs(fine - coarse) + 1e-14, name
        assert table[name].uncertainty < 1e-11 * Z**3


@pytest.mark.slow
def test_the_norm_and_the_virial_theorem(state):
    norm, potential = state.mean(lambda a, b, c: (1, 1 / c - state.Z / a - state.Z / b))
    assert_allclose([norm, potential], [1, 2 * state.energy], rtol=1e-10)


def test_the_schroedinger_equation_by_finite_differences(state):
    x, h = state.sample(200, 0), 2e-3
    x = x[np.min(sides(x), axis=0) > 0.3]
    steps, weights = np.arange(-2, 3)[:, None, None, None] * h, np.array([-1, 16, -30, 16, -1]) / (12 * h * h)

    def bend(first, second):
        """Summed over the axes, with the electrons moving by those amounts."""
        return sum(weights @ state.psi_at(x + steps * np.outer([first, second], axis)) for axis in np.eye(3))

    (r1, r2, r12), psi = sides(x), state.psi_at(x)
    kinetic = -(bend(1, 0) + bend(0, 1) + bend(1, 1) / state.mass) / 2  # the nucleus moves against both
    potential = 1 / r12 - state.Z / r1 - state.Z / r2
    assert_allclose(kinetic + potential * psi, state.energy * psi, rtol=0, atol=2e-6 * abs(psi).max())
    value, gradient, laplacian = state.vgl(x)
    assert_allclose(np.exp(value), abs(psi), rtol=1e-12)
    assert_allclose(laplacian.T * psi, [bend(1, 0), bend(0, 1)], rtol=0, atol=2e-6 * abs(psi).max())
    step = 1e-5 * random_positions(0, len(x), 1)
    slope = (state.psi_at(x + step) - state.psi_at(x - step)) / 2
    assert_allclose((gradient * step).sum(axis=(1, 2)) * psi, slope, rtol=0, atol=1e-13 * abs(psi).max())


def test_the_local_energy_is_flat_and_finite_at_the_coalescences(state):
    assert np.std(state.local_energy_at(state.sample(5000, 0))) < 1e-7 * state.Z**2
    small = np.r_[0, np.geomspace(1e-15, 0.1, 15)][:, None] * [0.6, -0.3, 0.7]
    other = np.broadcast_to([0.3, 0.5, 0.8], small.shape)
    for pair in ((other, small), (small, other), (other, other + small), (small, small[:, ::-1] * [0.5, 1, -0.2])):
        assert abs(state.local_energy_at(np.stack(pair, axis=1)) - state.energy).max() < 3e-3 * state.Z**2


@pytest.mark.parametrize("term", ["1 1S", pytest.param("2 1P", marks=slow)])
def test_the_cusps_have_the_reduced_masses(term):
    """Of Psi, and from each Fock term to the next. An average over two opposite sides leaves the cusp alone."""
    state, h, where = atom("He", term, mass=1), 1e-6, np.array([0.36, 0.48, 0.8])
    aside = h * np.array([[0.8, -0.6, 0], [-0.8, 0.6, 0]])
    at_nucleus, together = (
        np.stack([where + 0 * aside, aside], axis=1),
        np.stack([where + aside / 2, where - aside / 2], 1),
    )
    for near, slope in ((at_nucleus, -state.Z / 2), (together, 1 / 2)):
        on, r = near.mean(axis=0), np.linalg.norm(near.mean(axis=0))
        assert (state.psi_at(near).mean() / state.psi_at(on) - 1) / h == pytest.approx(slope, abs=1e-5)
        for k, p in [(j, q) for j in range(state.L + 1, 9) for q in range((j - 1 - state.L) // 2 + 1)]:
            rise = (state.fock_coefficient(k, p, near).mean() - state.fock_coefficient(k, p, on)) * r / h
            assert rise == pytest.approx(slope * state.fock_coefficient(k - 1, p, on), rel=1e-3, abs=1e-7)


def test_the_fock_series_gives_psi_near_the_nucleus(state):
    x, r = random_positions(0, 50, 1), 0.1 / state.Z
    orders = range(state._problem.symmetry.lowest_order + 9)
    series = sum(state.fock_coefficient(k, p, x) * r**k * np.log(r) ** p for k in orders for p in range(k // 2 + 1))
    assert_allclose(series, state.psi_at(r * x), rtol=0, atol=1e-8 * abs(series).max())
    assert not state.fock_coefficient(state.L, 1, x).any()
    assert np.isnan(state.fock_coefficient(state.L, 0, [np.zeros((2, 3)), np.full((2, 3), np.inf)])).all()


@pytest.mark.parametrize("spin", ["singlet", "triplet"])
def test_the_fock_coefficients_are_those_of_the_expansion(spin):
    """A mass that is all but infinite takes the other basis."""
    state, heavy, x = atom("He", None, spin), atom("He", None, spin, mass=1e15), random_positions(0, 20, 1)
    r1, r2, _ = sides(x)
    angles = 2 * np.arctan2(r2, r1), np.arccos((x[:, 0] * x[:, 1]).sum(axis=1) / (r1 * r2))
    for k, p in [(j, q) for j in range(9) for q in range(j // 2 + 1)]:
        wanted = state.psi_origin * state.expansion(8).coefficient(k, p, *angles)
        for each in (state, heavy):
            assert_allclose(each.fock_coefficient(k, p, x), wanted, rtol=0, atol=10.0 ** (k / 2 - 10))


@settings(max_examples=5)
@given(seed=seeds)
def test_the_symmetries(state, seed):
    psi = state.psi_at(x := state.sample(20, seed))
    about_z = np.array([[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]])
    assert_array_equal(state.psi_at(x[:, ::-1]), psi * (-1) ** (state.spin == "triplet"))
    assert_array_equal(state.psi_at(-x), psi * (-1) ** (state.parity == "odd"))
    assert_allclose(state.psi_at(x @ about_z), psi, rtol=0, atol=1e-11 * abs(psi).max())
    if not state._problem.symmetry.crossed:
        assert state.psi_at([[0, 0, 0.01], [0, 0, 0]]) > 0


def test_far_out_and_bad_points(state):
    rng = np.random.default_rng(0)
    x = rng.normal(size=(20000, 2, 3)) * np.exp(rng.uniform(-6, [7, 3.3], (20000, 2)))[..., None] / state.Z
    psi, energy = state.psi_at(x), state.local_energy_at(x)
    assert np.nanmax(abs(energy - state.energy)) < 0.3 * state.Z**2
    assert abs(psi[np.isnan(energy)]).max() < 1e-4 * abs(psi).max()
    bad = np.array([[[1e200, 0, 1e200], [0, 1, 1]], [[np.nan, 0, 0], [0, 1, 1]], [[np.inf, 0, 0], [0, 1, 1]], x[0]])
    assert_array_equal(state.psi_at(bad), [0, np.nan, np.nan, psi[0]])
    assert_array_equal(state.local_energy_at(bad), [np.nan] * 3 + [energy[0]])
    assert_array_equal(state.psi_at(np.ma.masked_invalid(bad)).mask, [False, True, True, False])


def test_samples_follow_the_square(state):
    x = state.sample(20000, np.random.default_rng(1))
    r1, r2, r12 = sides(x)
    for values, wanted in zip((r1, r2, r12, 1 / r1), state.mean(lambda a, b, c: (a, b, c, 1 / a)), strict=True):
        assert abs(values.mean() - wanted) < 4.5 * values.std() / len(x) ** 0.5
    # Integrating by parts, <x_i d ln|Psi|/dx_j> = -delta_ij/2, which tests the orientations.
    moments = x[:, 0] * state.vgl(x)[1][:, 0]
    assert np.all(abs(moments.mean(axis=0) + 0.5) < 4.5 * moments.std(axis=0) / len(x) ** 0.5)
    assert_array_equal(state.sample(5, 3), state.sample(5, 3))
    assert state.sample(0).shape == (0, 2, 3)


@slow
@pytest.mark.parametrize(
    ("Z", "spin", "L", "parity", "mass", "last"), [(2, "singlet", 1, "odd", 1, 5), (5, "triplet", 1, "even", None, 7)]
)
def test_a_series_is_in_order_and_orthogonal(Z, spin, L, parity, mass, last):
    states = [atom(Z, n, spin, L, parity, mass) for n in range(L + 1, last + 1)]
    for state in states:  # a Rydberg series, with no root left out
        problem = state._problem
        binding = problem.threshold - state.energy / problem.reduced_mass
        assert abs(state.n - problem.outer_charge / math.sqrt(2 * binding)) < 0.3
    lengths, volume = states[-1]._known.integrals().boxes().points(GAUSS)
    overlaps = 0
    for named in namings([length.ravel() for length in lengths]):
        for weight, frame in orientation.frames(L):
            rows = np.array([state.psi_at(orientation.in_plane(*named) @ frame.T) for state in states])
            overlaps += 2 * weight * rows * volume.ravel() @ rows.T
    assert_allclose(overlaps, np.eye(len(states)), atol=2e-9)


@slow
def test_a_large_f_state_is_not_lost_in_rounding():
    """Its quantum defect is close to that of 4F, and its local energy is flat."""
    large, lowest = atom("He", "7 1F"), atom("He", "4 1F")
    defects = [state.n - (-2 * state.energy - 4) ** -0.5 for state in (large, lowest)]
    assert 1 < defects[0] / defects[1] < 1.3
    assert np.std(large.local_energy_at(large.sample(2000, 0))) < 1e-6 * large.Z**2


@slow
def test_the_critical_charge_of_three_equal_masses():
    """It is 0.92180, from memory of King, Rhodes and Cox. Just above it, the state hides behind a wide barrier."""
    assert atom(0.922, mass=1).energy < -(0.922**2) / 4
    with pytest.raises(ValueError, match="not bound"):
        atom(0.9215, mass=1)


@pytest.mark.parametrize(
    ("arguments", "keywords", "hint"),
    [
        (("He", "1 1P"), {}, "does not exist"),
        (("He", "2 1Pe"), {}, "does not exist"),
        (("He", "2 1So"), {}, "does not exist"),
        (("H-", "2 1P"), {}, "not bound"),
        (("Ps-", "2 3Pe"), {}, "not bound"),
        ((1.05, "10 1F"), {}, "limit of size"),
        (("He", "5 1G"), {}, "'S' or 'P' or 'D' or 'F'"),
        (("He", "2 2P"), {}, "a term such as"),
        (("He", "2 3P", "singlet"), {}, "contradicts"),
        (("He", "2 3P"), {"L": 0}, "contradicts"),
        (("He", "2 3Po"), {"parity": "even"}, "contradicts"),
        (("He",), {"L": 4}, "from 0 to 3"),
        (("He",), {"mass": 0.5}, "at least 1"),
        (("He",), {"mass": math.nan}, "finite"),
    ],
)
def test_what_is_refused(arguments, keywords, hint):
    with pytest.raises(ValueError, match=hint):
        atom(*arguments, **keywords)


def test_what_a_state_lacks_names_what_to_use():
    state, light = atom("He", "2 3P"), atom("Ps-")
    for method, other in (("psi", "psi_at"), ("local_energy", "local_energy_at"), ("log_derivatives", "vgl")):
        with pytest.raises(ValueError, match=other):
            getattr(state, method)(1, 1, 1)
    for each in (state, light):
        assert pickle.loads(pickle.dumps(each)) == each
        with pytest.raises(ValueError, match="fock_coefficient"):
            each.expansion()
    assert (light.name, light.mass, state.L, state.parity, state.term) == ("Ps-", 1, 1, "odd", "2³P")


def test_a_state_can_be_inspected():
    for state in (atom("4He"), atom("He", "2 3P")):
        assert not hasattr(state, "a")
        assert dict(inspect.getmembers(state))["energy"] == state.energy
    assert repr(atom("He")) == "Atom(Z=2, n=1, spin='singlet', L=0, parity='even', mass=None, solve=False)"


def test_samples_need_little_memory_beyond_their_own():
    (state := atom("He", "2 3P")).sample(1)
    tracemalloc.start()
    size = state.sample(150_000, 0).nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < size + 25e6


@pytest.mark.parametrize(("ion", "last"), [("Li+", 2), ("4He", 3)])
@pytest.mark.slow
def test_one_basis_gives_a_whole_series(ion, last):
    terms = low_terms(ion, last)
    assert len(terms) == sum(2 * min(n, 4) for n in range(2, last + 1)) + 1
    for term in (term for term in terms if term.L < 2):
        assert terms[term] == pytest.approx(atom(ion, term.name).energy, rel=1e-12)


def test_a_solved_state_has_the_sign_that_users_get(state):
    series = matching.FreeSeries(state._problem, state._known.solution().state.fine.energy)
    assert series.leading_value(series.amounts(state._known.solution().state.fine.field)) > 0
    shell = 1 + state._problem.symmetry.crossed
    assert state.threshold == pytest.approx(-((state.Z / shell) ** 2) / (2 + 2 / state.mass), rel=1e-15)
