"""Expectation values, lines, polarizabilities, cross sections and resonances."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import ROOT, gauss, need

from fockext import atom, oscillator_strength, resonance

pytestmark = pytest.mark.filterwarnings("error")
slow = pytest.mark.slow

DATA = json.loads((ROOT / "tests" / "reference" / "any_state.json").read_text())
HELIUM = atom("He")
EV, MEGABARN, LIGHT = 27.211386246, 28.0028520, 137.035999177


def test_published_expectation_values():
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
    assert len(table) == 17
    assert "relativistic" not in atom("Ps-").expectations()


@pytest.mark.parametrize("term", ["1 1S", pytest.param("2 3P", marks=slow)])
def test_hellmann_and_feynman_for_the_mass(term):
    h, table = 1e-5, atom(2, term, mass=10).expectations()
    slope = (atom(2, term, mass=1 / (0.1 + h)).energy - atom(2, term, mass=1 / (0.1 - h)).energy) / (2 * h)
    assert slope == pytest.approx(table["p1^2"].value + table["p1.p2"].value, rel=1e-9)


def test_published_oscillator_strengths():
    p = atom("He", "2 1P")
    assert oscillator_strength(HELIUM, p) == pytest.approx(0.2761647038707, abs=1e-11)
    assert oscillator_strength(p, HELIUM) == pytest.approx(-0.2761647038707 / 3, abs=1e-11)
    assert oscillator_strength(HELIUM, atom("He", "2 3P")) == oscillator_strength(HELIUM, HELIUM) == 0
    with pytest.raises(ValueError, match="one ion with one mass"):
        oscillator_strength(atom("4He"), p)


@slow
def test_a_line_from_p_to_d():
    assert oscillator_strength(atom("He", "2 1P"), atom("He", "3 1D")) == pytest.approx(0.7101641, abs=1e-7)


@pytest.mark.parametrize(("Z", "mass"), [(2, None), pytest.param(3, 2, marks=slow)])
def test_the_velocity_gauge_gives_the_same_line(Z, mass):
    """By another route too: the gradient from the table, integrated in the three distances."""
    from fockext import _core
    from fockext._states import integrals, orientation

    lower, upper = atom(Z, "2 3S", mass=mass), atom(Z, "2 3P", mass=mass)
    sides, volume = lower._known.integrals().boxes().points(integrals.GAUSS)
    element = 0
    for named in integrals.namings([side.ravel() for side in sides]):
        for weight, frame in orientation.frames(1):
            x = orientation.in_plane(*named) @ frame.T
            slope = _core._plain_vgl(lower._state, x)[1][:, :, 2].sum(axis=1)
            element += 2 * weight * volume.ravel() @ (upper.psi_at(x) * slope)
    wanted = 2 * (element * (1 + Z / lower.mass)) ** 2 / (upper.energy - lower.energy)
    assert oscillator_strength(lower, upper) == pytest.approx(wanted, rel=1e-9)


def test_published_polarizabilities():
    assert HELIUM.polarizability() == pytest.approx(1.383192174455, abs=1e-11)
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
    k = 0.2**0.5  # Stobbe's cross section, at 1.2 times the threshold
    stobbe = 2**9 * np.pi**2 / (3 * LIGHT) / 1.2**4 * np.exp(-4 * np.arctan(k) / k) / (1 - np.exp(-2 * np.pi / k))
    assert_allclose(np.polyfit(1 / charges, rows, 2)[-1], [9, 2**14 / 3**9, 2 * stobbe, 5], rtol=2e-4)


@pytest.mark.parametrize(
    "case", [DATA["responses"][0], pytest.param(DATA["responses"][1], marks=slow)], ids=["1S", "3S"]
)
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
def test_many_frequencies_give_what_each_gives_alone():
    omega = np.linspace(2.15, 2.25, 200)
    spectrum = HELIUM.cross_section(omega)
    chosen = [0, spectrum.argmax(), spectrum.argmin() + 3]
    assert_allclose(spectrum[chosen], [HELIUM.cross_section(omega[n]) for n in chosen], rtol=1e-6)
    assert abs(omega[spectrum.argmax()] + HELIUM.energy + 0.69313) < 1e-3  # the 2s2p resonance


def test_frequencies_that_have_no_answer():
    assert_array_equal(HELIUM.cross_section([[0, 0.9], [np.nan, -1]]), [[0, 0], [np.nan, np.nan]])
    assert_array_equal(np.isnan(HELIUM.polarizability([np.nan, -0.1, np.inf])), [True, False, True])
    assert HELIUM.polarizability([]).shape == (0,)
    for call, hint in (
        (lambda: HELIUM.polarizability(0.95), "below the threshold"),
        (lambda: HELIUM.polarizability(0.1 + 0.1j), "real or imaginary"),
        (lambda: HELIUM.cross_section(3), "double ionisation"),
        (lambda: atom("He", "2 3P").polarizability(), "S states"),
    ):
        with pytest.raises(ValueError, match=hint):
            call()
    with pytest.warns(UserWarning, match="pole"):
        HELIUM.polarizability(2.903724377034120 - 2.123843086498101)


@slow
def test_the_cross_section_at_thresholds():
    """The measured one starts at 7.4 Mb. An anion's slow electron is too long for any grid."""
    assert HELIUM.cross_section(0.904) * MEGABARN == pytest.approx(7.4, abs=0.05)
    with pytest.warns(UserWarning, match="threshold"):
        atom("H-").cross_section(0.027752)
    with pytest.warns(UserWarning, match="cannot be resolved"):
        HELIUM.cross_section(2.4036)


def test_a_frequency_may_carry_its_unit():
    need(modules=["astropy"])
    from astropy import units

    assert HELIUM.polarizability(0.3 * EV * units.eV) == pytest.approx(HELIUM.polarizability(0.3), rel=1e-8)


@pytest.mark.parametrize("case", DATA["resonances"], ids=["2s2", "2s2p"])
def test_reference_resonances(case):
    found = resonance(case["Z"], case["near"], case["L"], case["spin"])
    assert found.uncertainty < 1e-9
    assert_allclose(
        found[:2], [case["values"]["energy"], case["values"]["width"]], rtol=0, atol=found.uncertainty + 2e-11
    )


@slow
def test_the_lowest_resonance_of_the_hydrogen_anion():
    found = resonance("H-", -0.15)
    assert (found.energy + 0.5) * EV == pytest.approx(9.55735, abs=1e-4)
    assert found.width * EV == pytest.approx(0.04717, abs=6e-5)


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (("He", -1.5), "found none"),
        (("H-", -0.3), "the nearest is at about -0.1488"),
        (("He", -2.2), "between the ion's levels"),
        (("He", -0.2), "between"),
        (("He", -0.7, 3), "0 to 2"),
    ],
)
def test_no_resonance_is_made_up(arguments, hint):
    with pytest.raises(ValueError, match=hint):
        resonance(*arguments)
