"""Ions, isotopes, masses and terms are read as people write them, or refused with a hint that keeps what they said."""

import math
from importlib import import_module

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import need

from fockext._generated.codata import NUCLEI
from fockext._states import names


def problem(ion, n=None, spin=None, L=None, parity=None, mass=None):
    return names.problem_of(ion, n, spin, L, parity, mass)


def test_the_ways_to_name_a_state():
    wanted = problem(2, 2, "triplet", 1)
    assert (wanted.Z, wanted.n, wanted.symmetry) == (2, 2, (1, True, False))
    terms = ["2 3P", "2^3P", "2³P", "2 3Po", "2³Pᵒ", "2 3p", "23P", "$2^{3}P$", "2 3P1", "2³P₂", "2 3P_0", "2 3P*"]
    terms += ["1s2p 3P*", "1s.2p 3P", "1s 2p ³P°₁", "1s2p3P"]
    assert {problem("He", term) for term in terms} == {wanted}
    assert problem("He I", None, "triplet", "P") == problem(2, "2 3P", "triplet", 1, "odd", math.inf) == wanted
    assert problem("He", "10 1Fe") == problem("He", "2p10f 1F") == problem(2, 10, "singlet", 3, "even")
    assert problem("He", "1s2 1S0") == problem("He", "1s² ¹S") == problem("He")
    assert problem("He", "1s2s 3S") == problem("He", "2 3S1") == problem("He", 2, "triplet")
    assert problem("He", "2p2 3P") == problem("He", "2 3Pe")
    assert [problem("He", L="P", parity="even", spin=spin).n for spin in ("triplet", "singlet")] == [2, 3]


@pytest.mark.parametrize(
    ("plain", "others"),
    [
        ("He", ["He0+", "He0", "helium", "Helium I", "HEI", "Z = 2"]),
        ("4He", ["He-4", "helium-4", "⁴He", "He-4 I", "4 He"]),
        ("7Li+", ["Li-7 1+", "Li-7+", "7Li II", "lithium-7 II", "7LIII"]),
        ("Fe24+", ["He-like iron", "helium-like Fe", "Fe XXV", "FeXXV", "fexxv", "Fe+24", "Fe 24 +"]),
        ("56Fe24+", ["He-like iron-56", "He-like 56Fe", "Fe-56 XXV"]),
        ("Si12+", ["SIXIII", "SiXIII"]),
        ("B3+", ["B IV", "BIV", "B+++"]),
        ("C4+", ["c v", "CV"]),
        ("H-", ["H-1", "H1-", "hydrogen-"]),
        ("D-", ["2H-", "H-2 -", "deuterium-"]),
    ],
)
def test_the_ways_to_name_an_ion(plain, others):
    assert {names.name_of(*names.nucleus_of(name)) for name in others} == {names.name_of(*names.nucleus_of(plain))}


@pytest.mark.parametrize(
    ("ion", "hint"),
    [
        ("1 2", "not a two-electron ion"),
        ("Fe2 4+", "not a two-electron ion"),
        ("He0-", r"is He\)"),
        ("He-4 1+", r"is 4He\)"),
        ("7Li", r"is 7Li\+"),
        ("Li-7", r"is 7Li\+"),
        ("iron", r"is Fe24\+"),
        ("SIXIV", r"Si12\+"),
        ("SIV", r"S14\+ or Si12\+"),
        ("Bi V", "Bi81"),
        ("BiV", r"is Bi81\+\)"),
        ("238U90+", "give `mass`"),
        ("9" * 20000, "at most 80 characters"),
    ],
    ids=lambda text: text[:12],
)
def test_an_ion_that_is_refused(ion, hint):
    with pytest.raises(ValueError, match=hint):
        problem(ion)


@pytest.mark.parametrize(
    ("term", "hint"),
    [("2 3S0", "J must be"), ("1s2p 3Pe", "odd parity"), ("2s2p 1P", "no bound"), ("1s2p 1D", "no bound")],
)
def test_a_term_that_is_refused(term, hint):
    with pytest.raises(ValueError, match=hint):
        problem("He", term)


def test_the_masses_are_those_of_the_nuclei():
    """The first seven are from CODATA. The others are AME 2020's, less the electrons, plus their measured binding."""
    masses = {"⁴He": 7294.29954, "3He": 5495.88528, "1H-": 1836.15267, "D-": 3670.48297, "T-": 5496.92154}
    masses |= {"Mu-": 206.76828, "Ps-": 1, "7Li+": 12786.3923, "6Li+": 10961.8986, "12C4+": 21868.6639, "H-": math.inf}
    assert {ion: problem(ion).mass for ion in masses} == pytest.approx(masses, rel=2e-8)
    for name, nucleus in NUCLEI.items():
        assert names.nucleus_of(names.name_of(*nucleus)) == nucleus, name
    assert {"6He", "8He", "11Li", "14C", "26Al", "70Zn"} <= NUCLEI.keys()


@pytest.mark.parametrize(("ion", "mass"), [("He", 6.0189), ("4He", 4), ("H-", 1.008), ("Fe XXV", 55.9), ("U90+", 238)])
def test_a_bare_mass_that_looks_like_daltons(ion, mass):
    with pytest.raises(ValueError, match=r"looks like daltons.* u'.* me'"):
        problem(ion, mass=mass)
    assert problem(problem(ion).Z, mass=mass).mass == problem(ion, mass=f"{mass} me").mass == mass


def test_a_mass_may_carry_its_unit():
    need(modules=["astropy", "pint"])
    units, pint = import_module("astropy.units"), import_module("pint").UnitRegistry()
    daltons = 4.001506179129  # CODATA's alpha particle
    for mass in (daltons * units.u, daltons * pint.dalton, 6.644657345e-27 * units.kg, f"{daltons} Da"):
        assert problem("He", mass=mass).mass == pytest.approx(problem("4He").mass, rel=3e-9)
    assert problem("He", mass=4 * units.M_e).mass == pytest.approx(4)
    with pytest.raises((TypeError, ValueError), match="not convertible"):
        problem("He", mass=4 * units.m)


@settings(max_examples=200)
@given(st.text("0123 ^SPDFeoHIVLi+-", max_size=7), st.text("0123 ^SPDFGeosp*", max_size=8))
def test_any_text_is_a_state_or_a_clear_error(ion, term):
    for arguments in ((ion,), ("He", term)):
        try:
            found = problem(*arguments)
        except ValueError:
            continue
        assert 1 <= found.n <= 10
        assert 0 <= found.symmetry.L <= 3
