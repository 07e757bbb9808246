"""Expectation values, lines, polarizabilities, cross sections and resonances."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import brentq
from support import ROOT, gauss

from fockext import AccuracyWarning, atom, oscillator_strength, resonance
from fockext._states.accuracy import judged
from fockext._states.basis import orientation
from fockext._states.operators import rule
from fockext._states.operators.operator import DIPOLE, GRADIENT
from fockext._states.properties.photoionisation import absorption
from fockext._states.solvers import nearest, resolvent
from fockext._states.tabulated import integrals

pytestmark = pytest.mark.filterwarnings("error")
slow = pytest.mark.slow

DATA = json.loads((ROOT / "tests" / "reference" / "any_state.json").read_text())
LIGHT_DATA = json.loads((ROOT / "tests" / "reference" / "light.json").read_text())
HELIUM = atom("He")
EV, MEGABARN, LIGHT = 27.211386246, 28.0028520, 137.035999177  # from CODATA 2022


def stobbe(ratio):
    """Z^2 times a 1s electron's cross section, at that multiple of its threshold (Bethe and Salpeter, section 71)."""
    k = (ratio - 1) ** 0.5
    return 2**9 * np.pi**2 / (3 * LIGHT) / ratio**4 * np.exp(-4 * np.arctan(k) / k) / (1 - np.exp(-2 * np.pi / k))


def test_published_expectation_values():
    """The first three are as ThreeBodyFC.jl's tests quote them, and the others from Drake's tables."""
    table = HELIUM.expectations()
    for name, value, last_digit in (
        ("p1^4", 54.08806723, 1e-8),
        ("araki-sucher", 0.989273545, 1e-9),
        ("relativistic", -1.951754767, 1e-9),
        ("delta(r1)", 1.8104293185, 1e-10),
        ("delta(r12)", 0.1063453706, 1e-10),
        ("p1^2", 2.903724377034, 1e-12),
    ):
        assert abs(table[name].value - value) < table[name].uncertainty + last_digit, name
        assert table[name].uncertainty < 1e-9 * max(abs(value), 10), name
    assert len(table) == 18
    assert table["recoil"] == (0, 0)


@pytest.mark.parametrize("term", ["1 1S", pytest.param("2 3P", marks=slow)])
def test_hellmann_and_feynman_for_the_mass(term):
    h, table = 1e-5, atom(2, term, mass=10).expectations()
    slope = (atom(2, term, mass=1 / (0.1 + h)).energy - atom(2, term, mass=1 / (0.1 - h)).energy) / (2 * h)
    assert slope == pytest.approx(table["p1^2"].value + table["p1.p2"].value, rel=1e-9)


def test_published_oscillator_strengths():
    p = atom("He", "2 1P")
    assert oscillator_strength(HELIUM, p) == pytest.approx(0.2761647, abs=5e-8)  # Springer Handbook of AMO Physics
    prototypes = DATA["responses"][0]["values"]["f to 2P"]
    assert oscillator_strength(HELIUM, p) == pytest.approx(prototypes, abs=1e-11)
    assert oscillator_strength(p, HELIUM) == pytest.approx(-prototypes / 3, abs=1e-11)
    assert oscillator_strength(HELIUM, atom("He", "2 3P")) == oscillator_strength(HELIUM, HELIUM) == 0
    with pytest.raises(ValueError, match="one ion with one mass"):
        oscillator_strength(atom("4He"), p)


@slow
def test_a_line_from_p_to_d():
    """From the Springer Handbook of AMO Physics."""
    assert oscillator_strength(atom("He", "2 1P"), atom("He", "3 1D")) == pytest.approx(0.7101641, abs=1e-7)


@pytest.mark.parametrize(
    ("Z", "mass", "terms"),
    [
        (2, None, ("2 3S", "2 3P")),
        (2, 2, ("2 3P", "2 3Pe")),
        pytest.param(3, 2, ("2 3S", "2 3P"), marks=slow),
        pytest.param(2, None, ("2 1P", "3 1D"), marks=slow),
        pytest.param(3, None, ("3 3D", "4 3F"), marks=slow),
        pytest.param(3, 100, ("2 3Pe", "3 3Do"), marks=slow),
        pytest.param(2, None, ("3 1D", "3 1Do"), marks=slow),
    ],
)
@pytest.mark.slow
def test_the_velocity_gauge_gives_the_same_line(Z, mass, terms):
    """From an S state by another route too: the gradient from the table, integrated in the three distances."""
    lower, upper = (atom(Z, term, mass=mass) for term in terms)
    gap, fields = upper.energy - lower.energy, [state._known.solution().state.fine.field for state in (upper, lower)]
    slope = rule.element(GRADIENT, *fields) * (1 + Z / lower.mass)
    wanted = 2 / 3 * slope**2 / gap * (2 * upper.L + 1) / (2 * lower.L + 1)
    assert oscillator_strength(lower, upper) == pytest.approx(wanted, rel=1e-9)
    if lower.L == 0:
        assert abs(slope_from_tables(lower, upper)) == pytest.approx(abs(rule.element(GRADIENT, *fields)), rel=5e-10)


def slope_from_tables(lower, upper):
    sides, volume = lower._known.integrals().boxes().points(integrals.GAUSS)
    element = 0
    for named in integrals.namings([side.ravel() for side in sides]):
        for weight, frame in orientation.frames(1):
            x = orientation.in_plane(*named) @ frame.T
            slope = (lower.psi_at(x)[:, None] * np.nan_to_num(lower.vgl(x)[1][:, :, 2])).sum(axis=1)
            element += 2 * weight * volume.ravel() @ (upper.psi_at(x) * slope)
    return element


@slow
def test_a_weak_line_is_good_to_a_share_of_itself():
    """Both electrons change their orbitals in this one."""
    lower, upper = atom("He", "4 3P"), atom("He", "2 3Pe")
    gap, fields = upper.energy - lower.energy, [state._known.solution().state.fine.field for state in (upper, lower)]
    assert 0 < (f := oscillator_strength(lower, upper)) < 3e-3
    assert f == pytest.approx(2 / 3 * rule.element(GRADIENT, *fields) ** 2 / gap, rel=1e-6)


def test_an_error_is_measured_against_the_result():
    with pytest.warns(AccuracyWarning, match=r"only 2e-04 of its size, in 1 of 3.*NaN") as caught:
        found = judged("f", [1e-6, 1e-6, 1e-6], [1e-13, 1.1e-10, 1e-8], 1e-12, "")
    assert_array_equal(found, [1e-6, 1e-6, np.nan])
    assert caught[0].filename == __file__


def test_published_polarizabilities():
    """Those of the ground state are by Puchalski et al. That of 2 3S and the dispersion coefficient are by Yan."""
    assert HELIUM.polarizability() == pytest.approx(1.383192174455, abs=2e-11)
    assert atom("4He").polarizability() == pytest.approx(1.383809986408, abs=1e-10)
    assert atom("He", "2 3S").polarizability() == pytest.approx(315.63147, abs=1e-5)
    t, weights = gauss(60, 0, np.pi / 2)
    dispersion = 3 / np.pi * weights @ (HELIUM.polarizability(1j * np.tan(t)) / np.cos(t)) ** 2
    assert dispersion == pytest.approx(1.46097783768, abs=1e-10)


@pytest.mark.parametrize(("ion", "total"), [("He", 2), ("Ps-", 2 + 1 - 1 / 3)])
def test_the_sum_rule(ion, total):
    """It is the sum of q^2/m over the particles, less that of the whole ion."""
    assert 1e10 * atom(ion).polarizability(1e5j) == pytest.approx(total, rel=1e-8)


@slow
def test_the_hydrogenic_limit():
    """Each quantity is a series in 1/Z, which three charges extrapolate to that of two free 1s electrons."""
    charges, rows = np.array([60, 85, 120]), []
    for Z in charges:
        ground = atom(Z)
        f, sigma = oscillator_strength(ground, atom(Z, "2 1P")), ground.cross_section(0.6 * Z * Z)
        rows.append([ground.polarizability() * Z**4, f, sigma * Z * Z, ground.expectations()["p1^4"].value / Z**4])
    assert_allclose(np.polyfit(1 / charges, rows, 2)[-1], [9, 2**14 / 3**9, 2 * stobbe(1.2), 5], rtol=2e-4)


@pytest.mark.parametrize(
    "case", [DATA["responses"][0], pytest.param(DATA["responses"][1], marks=slow)], ids=["1S", "3S"]
)
@pytest.mark.slow
def test_reference_responses(case):
    state, want = atom(case["Z"], case["n"], case["spin"]), case["values"]
    for name, found, tolerance in (
        ("polarizability", state.polarizability(want["omega"]), 1e-9),
        ("polarizability at 0.5i", state.polarizability(0.5j), 1e-9),
        ("cross section", state.cross_section(want["photon"]), 1e-6),
    ):
        assert_allclose(found, want[name], rtol=tolerance, atol=3 * np.max(case["spread"][name]))


@slow
def test_the_photodetachment_of_the_hydrogen_anion():
    """Wishart's values are good to about a percent."""
    found = atom("H-").cross_section(455.6335 / np.array([4000, 8500, 14000])) * MEGABARN
    assert_allclose(found, [23.02, 40.01, 14.85], rtol=0.015)
    assert_allclose(found, [23.011, 39.663, 14.647], atol=2e-3)  # from a separate prototype


@slow
def test_a_long_grid_for_the_wide_orbitals():
    """From release 0.5, which resolved the orbital 1s all along that grid, with twice the harmonics."""
    assert atom("H-").cross_section(0.5) == pytest.approx(0.20926388, rel=1e-7)


@slow
def test_many_frequencies_give_what_each_gives_alone():
    omega = np.linspace(2.15, 2.25, 200)
    spectrum = HELIUM.cross_section(omega)
    chosen = [0, spectrum.argmax(), spectrum.argmin() + 3]
    assert_allclose(spectrum[chosen], [HELIUM.cross_section(omega[n]) for n in chosen], rtol=1e-6)
    assert abs(omega[spectrum.argmax()] + HELIUM.energy + 0.69313) < 1e-3  # the 2s2p resonance


@pytest.mark.slow
def test_frequencies_that_have_no_answer():
    assert_array_equal(HELIUM.cross_section([[0, 0.9], [np.nan, -1]]), [[0, 0], [np.nan, np.nan]])
    assert_array_equal(np.isnan(HELIUM.polarizability([np.nan, -0.1, np.inf])), [True, False, True])
    assert HELIUM.polarizability([]).shape == (0,)
    for call, hint in (
        (lambda: HELIUM.polarizability(0.95), "below the threshold"),
        (lambda: HELIUM.polarizability(0.1 + 0.1j), "real or imaginary"),
        (lambda: HELIUM.cross_section(3), "double ionisation"),
        (lambda: atom("He", "2 3Pe").polarizability(), "parity of L"),
    ):
        with pytest.raises(ValueError, match=hint):
            call()
    edge = HELIUM.threshold - HELIUM.energy
    for omega in (atom("He", "2 1P").energy - HELIUM.energy, edge - 1e-3, np.nextafter(edge, 0)):
        with pytest.warns(AccuracyWarning, match="NaN.*pole"):
            assert np.isnan(HELIUM.polarizability(omega))


def state_of(case):
    return atom(case["Z"], case["n"], case["spin"], case["L"])


@pytest.mark.parametrize(
    "case", [pytest.param(case, marks=[slow] * n) for n, case in enumerate(LIGHT_DATA["polarizability"])]
)
def test_reference_polarizabilities_with_angular_momentum(case):
    found = state_of(case).polarizability(case["omega"]), state_of(case).tensor_polarizability(case["omega"])
    assert_allclose(found, case["values"], rtol=1e-8)
    assert HELIUM.tensor_polarizability(case["omega"]) == 0


@slow
def test_the_polarizability_of_a_high_state_follows_its_series():
    """It goes as the seventh power of the effective n, with corrections in its inverse square."""
    states = [atom("He", n, "triplet") for n in (5, 6, 7, 8, 10)]
    effective = np.array([(2 * (state.threshold - state.energy)) ** -0.5 for state in states])
    scaled = np.array([state.polarizability() for state in states]) / effective**7
    trend = np.polyfit(1 / effective[:-1], scaled[:-1], 3)
    assert scaled[-1] == pytest.approx(np.polyval(trend, 1 / effective[-1]), rel=1e-3)


@slow
def test_the_reference_cross_section_of_a_p_state():
    (case,) = LIGHT_DATA["cross_section"]
    assert_allclose(state_of(case).cross_section(case["omega"]), case["values"], rtol=1e-6)


@pytest.mark.parametrize(
    ("Z", "term", "mass", "excess"),
    [
        (2, "1 1S", 5, 0.3),
        pytest.param(2, "2 1P", None, 1.62, marks=slow),
        pytest.param(3, "3 3D", None, 0.2, marks=slow),
        pytest.param(2, "1 1S", None, 1.7563, marks=slow),
        pytest.param(10, "1 1S", None, 43.85, marks=slow),
    ],
)
def test_both_gauges_give_the_same_cross_section(Z, term, mass, excess):
    """The P state is above the ion's second level, where the other parity is open too. The last two cases lie among the
    resonances below its third level, where the choice of the channels decides whether the solver converges."""
    state = atom(Z, term, mass=mass)._known.solution().state
    energy = np.array([state.problem.threshold + excess])
    velocity, length = (absorption(state, energy, gauge).values for gauge in (GRADIENT, DIPOLE))
    assert length * (energy - state.fine.energy) ** 2 == pytest.approx(
        velocity * (1 + state.problem.kappa) ** 2, rel=1e-6
    )


@slow
def test_the_cross_sections_of_a_series_are_smooth():
    """At one total energy, sigma times the cube of the effective n is a smooth function of the binding."""
    states = [atom("He", n, "triplet") for n in (4, 5, 6, 7, 9)]
    bindings = np.array([state.threshold - state.energy for state in states])
    found = np.array([state.cross_section(1 + binding) for state, binding in zip(states, bindings, strict=True)])
    scaled = found * (2 * bindings) ** -1.5
    assert scaled[-1] == pytest.approx(np.polyval(np.polyfit(bindings[:-1], scaled[:-1], 3), bindings[-1]), rel=4e-6)
    assert_allclose(found[-2:], [1.7475e-4, 8.053e-5], rtol=1e-4)  # from a separate prototype, as is the next
    assert atom(1.1, "3 3S").cross_section(0.3) == pytest.approx(3.198e-4, rel=1e-4)


@pytest.mark.slow
def test_a_solver_that_runs_out_of_steps_gives_no_number(monkeypatch):
    for module, limit, call in (
        (resolvent, "_MOST_STEPS", HELIUM.polarizability),
        (nearest, "_MOST_CORRECTIONS", lambda: HELIUM.cross_section(1.5)),
    ):
        with monkeypatch.context() as patch, pytest.warns(AccuracyWarning, match="NaN"):
            patch.setattr(module, limit, 0)
            assert np.isnan(call())


def test_the_cross_section_at_the_threshold():
    """Hummer and Storey have 7.393 Mb."""
    edge = HELIUM.threshold - HELIUM.energy
    assert_allclose(HELIUM.cross_section([np.nextafter(edge, 0), edge]) * MEGABARN, [0, 7.393], rtol=1e-3)


@slow
def test_an_anion_follows_wigners_law():
    anion, excess = atom("H-"), np.array([0, 1e-9, 1e-7, 0.00099, 0.001, 0.00101])
    found = anion.cross_section(anion.threshold - anion.energy + excess)
    assert found[0] == 0
    assert found[2] / found[1] == pytest.approx(1000, rel=1e-4)
    assert found[4] == pytest.approx((found[3] + found[5]) / 2, rel=1e-4)


@slow
def test_the_average_over_crowded_resonances_joins_the_cross_section_above():
    found = HELIUM.cross_section(-0.5 - HELIUM.energy + np.array([-3e-3, -1e-6, 1e-6, 3e-3]))
    assert found[1] == pytest.approx(found[2], rel=1e-3)
    assert found[0] - found[1] == pytest.approx(found[2] - found[3], abs=1e-3 * found[1])


@slow
def test_the_cross_section_near_double_ionisation():
    # From release 0.4, whose solver took each energy to full convergence.
    assert_allclose(HELIUM.cross_section([2.87, 2.9]), [0.02799683, 0.02726661], rtol=1e-4)


@slow
def test_an_excited_state_near_double_ionisation_absorbs_as_its_inner_electron_does():
    Z, omega = 2, 2.09
    inner = stobbe(omega / (Z**2 / 2)) / Z**2  # the outer electron only watches, to about 1%
    assert atom("He", "2 1P").cross_section(omega) == pytest.approx(inner, rel=1e-2)


@pytest.mark.parametrize("case", DATA["resonances"], ids=["2s2", "2s2p"])
@pytest.mark.slow
def test_reference_resonances(case):
    found = resonance(case["Z"], case["near"], case["L"], case["spin"])
    assert found.uncertainty < 1e-9
    assert_allclose(
        found[:2], [case["values"]["energy"], case["values"]["width"]], rtol=0, atol=found.uncertainty + 2e-11
    )


@slow
def test_the_lowest_resonance_of_the_hydrogen_anion():
    """As an abstract on the scattering of electrons by hydrogen gives it."""
    found = resonance("H-", -0.15)
    assert (found.energy + 0.5) * EV == pytest.approx(9.55735, abs=1e-4)
    assert found.width * EV == pytest.approx(0.04717, abs=6e-5)


@pytest.mark.parametrize(
    ("arguments", "energy", "width"),
    [  # from separate prototypes, but for the widths in H-, which are as commonly quoted
        (("He", -1.5), -0.77786764, 4.5413e-3),
        pytest.param(("H-", -0.3), -0.14877625, 1.7332e-3, marks=slow),
        pytest.param(("He", -0.503296), -0.50329610, 8.28e-6, marks=slow),
        pytest.param(("H-", -0.1244, 1), -0.124394, 7.01e-4, marks=slow),  # a shape resonance
    ],
)
def test_the_resonance_is_the_nearest(arguments, energy, width):
    found = resonance(*arguments)
    assert found.energy == pytest.approx(energy, abs=5e-7)
    assert found.width == pytest.approx(width, rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (("He", -0.5003), "no grid is long enough"),
        pytest.param(("He", -0.47), "none within 0.03.*crowd below the threshold at -0.5", marks=slow),
        (("He", -2.2), "between the ion's levels"),
        (("He", -0.2), "between"),
        (("He", -0.7, 3), "0 to 2"),
    ],
)
def test_no_resonance_is_made_up(arguments, hint):
    with pytest.raises(ValueError, match=hint):
        resonance(*arguments)


@slow
def test_the_tune_out_wavelength():
    """With no relativity it is 413.139 nm, from memory of Zhang, Tang, Zhang and Shi (2015)."""
    metastable = atom("4He", "2 3S")
    assert brentq(lambda nm: metastable.polarizability(45.5633525 / nm), 412, 414) == pytest.approx(413.139, abs=1e-3)


@slow
def test_the_zero_of_a_fano_profile():
    zero = 2.21249295
    found = HELIUM.cross_section([zero - 1e-5, zero, zero + 1e-5])
    assert 0 <= found[1] < 1e-7 < found[0] == pytest.approx(found[2], rel=0.05)


@slow
@pytest.mark.parametrize("Z", [0.99, 0.92])
def test_an_electron_that_must_tunnel_out(Z):
    state = atom(Z)
    found = state.cross_section(state.threshold - state.energy + np.array([0, 1e-9, 1e-5, 1e-4, 5e-4]))
    assert found[0] == 0
    assert all(np.diff(found) >= 0)
    assert 0 < found[2] < 1e-8 < found[-1]


@slow
def test_the_logarithmic_rule_in_a_large_state():
    """The electrons hardly meet, so the term is the mean of 1/r^3 of a 2p electron that sees the charge 0.01."""
    assert atom(1.01, "2 1P").expectations()["araki-sucher"].value == pytest.approx(0.01**3 / 24, rel=0.01)


@slow
def test_a_high_d_state_beside_its_f_state():
    """The value is from a box that is two steps finer."""
    assert atom("He", "6 1D").polarizability() == pytest.approx(126795382.5, rel=1e-8)
