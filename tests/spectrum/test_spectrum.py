"""The levels and lines of real ions. A figure with no other source is from NIST's Atomic Spectra Database."""

import dataclasses
import math
import pickle

import numpy as np
import pytest
from scipy.constants import alpha, value
from support import need
from sympy.physics.wigner import wigner_6j

import fockext
from fockext import atom, spectrum
from fockext._generated.codata import MAGNETIC_ANOMALY, MAIN_ISOTOPES, NUCLEI
from fockext._spectrum import display, solve
from fockext._spectrum.dipoles import by_levels
from fockext._spectrum.levels import has_spin
from fockext._spectrum.spectrum import _constants, _of_isotope, _shipped, multiplet
from fockext._states import grids
from fockext._states.operators.green import green
from fockext._states.operators.operator import GRADIENT
from fockext._states.sector import Term

MHZ = value("hartree-hertz relationship") / 1e6
PER_CM = value("hartree-inverse meter relationship") / 100


def test_the_published_fine_structure():
    """The intervals of order alpha^2 with recoil, and with no anomaly, are those of Pachucki and Yerokhin, in kHz."""
    their_alpha, mass = 1 / 137.035999679, 1 / 1.3709335557e-4
    states = {Term(2, 1, triplet): state_of(mass, triplet) for triplet in (False, True)}
    found = {name: x for _, name, x in solve._fine_structure(states, solve._SpinOperators(2, mass, 0))}
    levels = [found["spin-orbit"] * X + found["spin-spin"] * (X * X + X / 2) for X in (-2, -1, 1)]
    assert -np.diff(levels) * their_alpha**2 * MHZ * 1e3 == pytest.approx([29563765.45, 2320241.43], abs=1)


def state_of(mass, triplet):
    return atom(2, "2 3P" if triplet else "2 1P", mass=mass)._known.solution().state.fine.field


def test_the_measured_fine_structure_and_isotope_shift():
    """The sources are in examples/helium_measured.py."""
    p0, p1, p2 = (spectrum("He").level(f"2 3P{J}").energy * MHZ for J in range(3))
    assert [p0 - p1, p1 - p2] == pytest.approx([29616.955, 2291.177], abs=7)  # the order alpha^4 is left out

    def centre(ion):
        return sum((2 * J + 1) / 9 * spectrum(ion).line("2 3S1", f"2 3P{J}").frequency for J in range(3)) / 1e6

    assert centre("4He") == pytest.approx(276736495.6, abs=15)
    assert centre("4He") - centre("3He") == pytest.approx(33668, abs=3)


@pytest.mark.parametrize(
    ("ion", "name", "binding"),
    [
        ("He", "1 1S0", 198310.66637),
        ("He", "2 3S1", 38454.69459),
        ("He", "2 3P0", 29222.83812),
        ("He", "3 1D2", 12205.70227),
        ("O VII", "1 1S0", 5963074.2),
        ("O VII", "2 3P1", 1376682.873),
        ("Fe XXV", "2 3S1", 17676239.3),
        ("Fe XXV", "2 1P1", 17161480.2),
    ],
)
def test_the_uncertainty_holds_the_miss(ion, name, binding):
    level = spectrum(ion).level(name)
    unit, bound = alpha**4 * level.Z**5 / level.n**3, 0.15 if level.Z == 2 else 0.8
    assert abs(level.binding - binding / PER_CM) < bound * unit < level.uncertainty <= 2 * bound * unit


@pytest.mark.parametrize(
    ("ion", "lower", "upper", "kind", "rate", "share"),
    [
        ("He", "1 1S0", "2 1P1", "E1", 1.7989e9, 0.002),
        ("He", "2 3S1", "2 3P0", "E1", 1.0216e7, 0.002),
        ("He", "2 3P2", "3 3D3", "E1", 7.0708e7, 0.002),
        ("He", "1 1S0", "2 3P1", "E1", 176.4, 0.01),
        ("He", "1 1S0", "2 3P2", "M2", 0.327, 0.01),
        ("He", "1 1S0", "2 3S1", "M1", 1.272e-4, 0.01),
        ("He", "1 1S0", "3 1D2", "E2", 1299, 0.01),
        ("He", "1 1S0", "2 1S0", "2E1", 51.02, 0.003),  # by Derevianko and Johnson (1997)
        ("O VII", "1 1S0", "2 3S1", "M1", 1.04e3, 0.02),
    ],
)
def test_rates(ion, lower, upper, kind, rate, share):
    line = spectrum(ion).line(lower, upper)
    assert (line.kind, line.rate) == (kind, pytest.approx(rate, rel=share))
    assert abs(line.rate - rate) < line.rate_uncertainty < 1.3 * max(share, 0.025) * rate


def test_a_rate_between_levels_that_may_cross_is_not_known():
    line = spectrum("Zn XXIX").line("2 3P1", "2 1S0")
    assert line.energy < line.uncertainty
    assert line.rate < line.rate_uncertainty
    assert "A = ~" in repr(line)


@pytest.mark.filterwarnings("ignore:the lifetime of")
@pytest.mark.parametrize("isotope", ["3He", *(name for Z, name in MAIN_ISOTOPES.items() if Z > 1)])
def test_every_shipped_spectrum_is_whole(isotope):
    found = spectrum(NUCLEI[isotope][0] if isotope != "3He" else isotope)
    assert (found.isotope, len(found.levels)) == (isotope, 45 if found.Z == 2 else 7)
    assert found.levels[0].lifetime == math.inf
    assert all(np.diff([level.energy for level in found.levels]) > 0)
    assert all(np.diff([line.wavelength for line in found.lines]) >= 0)
    assert all(0 < line.rate < math.inf for line in found.lines)
    for level in found.levels[1:]:
        assert math.fsum(level.parts.values()) == -level.binding
        assert level.energy + level.binding == pytest.approx(found.ionisation_energy, rel=1e-14)
        if not (math.isnan(level.lifetime) and has_spin(isotope) and found.Z > 7):
            assert level.lifetime * sum(line.rate for line in found.lines if line.upper == level) == pytest.approx(1)


def test_the_hydrogenic_limit():
    """Over its power of Z, each constant is a series in 1/Z that starts with the value for free electrons."""
    charges = np.arange(12, 31)
    series = [_shipped()[MAIN_ISOTOPES[Z]] for Z in charges]

    def limit(power, constant):
        return np.polyfit(1 / charges, [constant(own) for own in series] / charges**power * 1.0, 3)[-1]

    assert limit(4, lambda own: own["terms"]["1 1S"]["relativistic"]) == pytest.approx(-1 / 4, rel=1e-3)
    assert limit(4, lambda own: own["terms"]["2 3S"]["relativistic"]) == pytest.approx(-1 / 8 - 5 / 128, rel=1e-3)
    for name in ("spin-orbit", "mixing"):  # 2p3/2 - 2p1/2 is Z^4/32, and the inner electron halves A
        found = abs(limit(4, lambda own, name=name: own["terms"]["2 3P"][name]))
        assert found == pytest.approx((1 + 2 * MAGNETIC_ANOMALY) / 96, rel=1e-3)
    assert limit(3, lambda own: own["terms"]["1 1S"]["delta(r12)"]) == pytest.approx(1 / (8 * np.pi), rel=1e-3)
    assert limit(6, lambda own: own["terms"]["2 1S"]["two photons"]) * alpha**6 * 2e6 * np.pi * MHZ == pytest.approx(
        2 * 8.2294, rel=0.01
    )  # twice hydrogen's rate


@pytest.mark.parametrize(("lower", "upper", "L"), [("2 3S", "2 3P", 0), ("2 3P", "3 3D", 1), ("3 3D", "4 3F", 2)])
def test_the_components_of_a_multiplet_add_up(lower, upper, L):
    """With those of the singlets that they mix with, the line strengths are those of the terms."""
    lines = [line for line in spectrum("He").lines if (line.lower.n, line.lower.L) == (int(lower[0]), L)]
    lines = [line for line in lines if (line.upper.n, line.upper.L) == (int(upper[0]), L + 1)]
    total = sum(1.5 * (2 * line.lower.J + 1) * line.f / line.energy for line in lines)
    strengths = [
        (reduced * (1 if high[2] == low[2] else alpha**2)) ** 2
        for high, row in _shipped()["4He"]["dipoles"].items()
        for low, reduced in row.items()
        if (low[0], low[3], high[0], high[3]) == (lower[0], lower[3], upper[0], upper[3])
    ]
    # A weak line of a D level leaves out a sum that is under 1% of its own rate.
    assert total == pytest.approx(sum(strengths), rel=1e-7 if L else 1e-12)


def test_the_strengths_are_those_of_the_states():
    lower, upper = atom("4He", "2 3S"), atom("4He", "2 3P")
    lines = [spectrum("He").line("2 3S1", f"2 3P{J}") for J in range(3)]
    wanted = fockext.oscillator_strength(lower, upper) / (upper.energy - lower.energy)
    assert [line.f / line.energy for line in lines] == pytest.approx(wanted * np.array([1, 3, 5]) / 9, rel=2e-7)


@pytest.mark.parametrize("L", range(3))
def test_the_coupling_to_j_is_wigners(L):
    for (high, low), reduced in by_levels(Term(4, L + 1, True), Term(4, L, True), 1.0).items():
        J, low_J = int(high[-1]), int(low[-1])
        wanted = (2 * J + 1) * (2 * low_J + 1) * (2 * L + 3) * wigner_6j(L + 1, J, 1, low_J, L, 1) ** 2
        assert reduced**2 == pytest.approx(float(wanted), rel=1e-12)


def test_the_bethe_logarithm():
    """The published value is from the tests of ThreeBodyFC.jl."""
    found = atom("He").bethe_logarithm()
    assert abs(found.value - 4.370160223) < found.uncertainty < 2e-5


@pytest.mark.slow
def test_two_photons():
    """The rate is Derevianko and Johnson's (1997). The shape is held to a sum in the velocity gauge."""
    lower, upper = atom("He"), atom("He", "2 1S")
    nodes, weights = np.polynomial.legendre.leggauss(40)
    density = fockext.two_photon_spectrum(lower, upper, (nodes + 1) / 2)
    assert density @ weights / 4 == pytest.approx(51.02, rel=2e-4)
    state, end = (x._known.solution().state for x in (upper, lower))
    photons = (upper.energy - lower.energy) * np.array([1 + nodes, 1 - nodes])[:, 5:20] / 2
    box = grids.box_below(state.problem, upper.energy, 1)
    (g,) = green(
        GRADIENT, end.fine.field, GRADIENT, state.fine.field, upper.energy - photons.ravel(), box, 1e-11
    ).values()
    amplitude = g.values.reshape(2, -1).sum(axis=0) / 3
    wanted = 8 / (3 * np.pi) * alpha**6 * photons.sum(axis=0) * photons.prod(axis=0) * amplitude**2 * 2e6 * np.pi * MHZ
    assert density[5:20] == pytest.approx(wanted, rel=1e-6)
    with pytest.raises(ValueError, match="P state"):
        fockext.two_photon_spectrum(lower, atom("He", "3 1S"), 0.5)


@pytest.mark.slow
def test_another_isotope_is_solved_on_demand():
    """An isotope shift is linear in 1/M, but for a few MHz."""
    inverse_masses = {isotope: 1 / NUCLEI[isotope][1] for isotope in ("3He", "4He", "6He")}
    found = [spectrum(isotope, 2).line("2 3S1", "2 3P2").frequency / 1e6 for isotope in inverse_masses]
    x = list(inverse_masses.values())
    assert found[2] == pytest.approx(np.polyval(np.polyfit(x[:2], found[:2], 1), x[2]), abs=15)


@pytest.mark.slow
def test_one_multiplet_solves_only_its_own_terms(monkeypatch):
    """The spins of 4F are strongly mixed, so these rates hold the signs of the states too."""
    whole = spectrum("He")
    _of_isotope.cache_clear()
    _constants.cache_clear()
    monkeypatch.setattr("fockext._spectrum.spectrum._shipped", dict)
    lines = multiplet("4He", "3 1D", "4 3F")
    assert {line.upper.name for line in lines} == {"4 3F2", "4 3F3"}
    for line in lines:
        expected = whole.line(line.lower, line.upper)
        assert line.frequency == pytest.approx(expected.frequency, abs=1e5)
        assert line.rate == pytest.approx(expected.rate, rel=1e-5)


def test_names_and_refusals():
    he = spectrum("helium")
    assert he.level("1s2p 3P* 2") is he.level("2 3P2")
    assert he.line(he.level("2 3S"), "2 3P2").air_wavelength == pytest.approx(1083.03398, abs=3e-5)
    assert math.isnan(he.line("1 1S", "2 1P").air_wavelength)
    assert math.isnan(he.line("1 1S", "2 1S").f)
    for name, reason in [("2 3P", "needs its J"), ("6 1S", "beyond"), ("1 3S", "not exist"), ("2 3Pe", "doubly")]:
        with pytest.raises(ValueError, match=reason):
            he.level(name)
    for ends, reason in [
        (("1 1S", "2 3P0"), "J = 0"),
        (("2 3S", "3 3S"), "changes L"),
        (("2 3P0", "3 3D3"), "changes J"),
    ]:
        with pytest.raises(ValueError, match=reason):
            he.line(*ends)
    for arguments in [("H-",), (31,), (2.5,), ("He", 0), ("He", 11)]:
        with pytest.raises(ValueError, match=r"zinc|n must"):
            spectrum(*arguments)


def test_results_are_immutable_and_picklable():
    found = spectrum("O VII")
    copy = pickle.loads(pickle.dumps(found))
    assert (copy, hash(copy.lines[0])) == (found, hash(found.lines[0]))
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.levels[0].energy = 1
    with pytest.raises(TypeError):
        found.levels[0].parts["qed"] = 1
    assert found._repr_html_().count("<tr>") == 1 + len(found.lines)


def test_tables_go_into_pandas_and_astropy():
    need(modules=["pandas", "astropy"])
    import pandas as pd
    from astropy.table import Table

    found = spectrum("O VII")
    for table, rows in ((found.level_table(), found.levels), (found.line_table(), found.lines)):
        assert list(pd.DataFrame(table)["energy"]) == list(Table(table)["energy"]) == [row.energy for row in rows]


@pytest.mark.parametrize(
    ("number", "error", "text"),
    [
        (1083.330642, 1.2e-4, "1083.33064(12)"),
        (21.60153, 4.1e-4, "21.6015(5)"),
        (5945204265.0, 119.0, "5945204260(120)"),
    ],
)
def test_only_known_digits_are_shown(number, error, text):
    assert display.with_uncertainty(number, error) == text


def test_a_level_of_another_ion_is_refused():
    he = spectrum("He")
    assert he.line(spectrum("He", 2).level("2 3S"), "2 3P2") is he.line("2 3S", "2 3P2")
    for other in ("3He", "O VII"):
        with pytest.raises(ValueError, match="another ion or isotope"):
            he.line("2 3S", spectrum(other).level("2 3P2"))


@pytest.mark.filterwarnings("error")
def test_a_spectrum_with_unknown_lifetimes_equals_its_pickle():
    found = spectrum("Co XXVI")
    copy = pickle.loads(pickle.dumps(found))
    assert (copy, hash(copy)) == (found, hash(found))
    assert copy != spectrum("Co XXVI", radius=4)


def test_each_energy_has_its_own_uncertainty():
    table = spectrum("Zn XXIX").level_table()
    assert table["energy_uncertainty"] == pytest.approx([0, *table["uncertainty"][1:] + table["uncertainty"][0]])
