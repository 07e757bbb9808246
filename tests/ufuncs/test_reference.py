"""Against values from an independent 640-bit solution, the paper's formulas at 50 digits, and Rayleigh-Ritz."""

import json

import numpy as np
import pytest
from support import ROOT, sides

import fockext


def load(name):
    return json.loads((ROOT / "tests" / "reference" / f"{name}.json").read_text())


COEFFICIENTS, PAPER = load("coefficients"), load("paper")


def free(case):
    return {(int(key[0]), int(key[2])): value for key, value in case["a"].items()}


def assert_within(got, wanted, tolerance):
    assert np.shape(got) == np.shape(wanted)
    assert np.max(abs(np.subtract(got, wanted)) / tolerance) <= 1


@pytest.mark.parametrize("case", COEFFICIENTS["cases"], ids=lambda case: "psi{k}{p}-Z{Z}".format(**case))
def test_coefficient(case):
    k, p, point = case["k"], case["p"], (COEFFICIENTS["alpha"], COEFFICIENTS["theta"])
    tolerance = (4e-15 if k <= 4 else 2e-14) * case["scale"]
    wave = fockext.Expansion(case["Z"], case["E"], free(case), order=8)
    assert_within(wave.coefficient(k, p, *point), case["values"], tolerance)
    if 1 <= k <= 4:
        ufunc = getattr(fockext, f"psi{k}{p}")
        assert_within(ufunc(*[*point, wave.Z, wave.E, *wave.a.values()][: ufunc.nin]), case["values"], tolerance)


@pytest.mark.parametrize("case", PAPER["cases"], ids=lambda case: case["name"])
def test_piece(case):
    ufunc = getattr(fockext.paper, case["name"])
    got = ufunc(*[PAPER["alpha"], PAPER["theta"], case.get("E")][: ufunc.nin])
    assert_within(got, case["values"], 2e-14 * case["scale"])


@pytest.mark.parametrize("case", PAPER["series"], ids=lambda case: "{name}{l}".format(**case))
def test_series_term(case):
    got = getattr(fockext.paper, case["name"])(case["l"], PAPER["series_alpha"])
    assert_within(got, case["values"], 1e-13 * np.array(case["scale"]))


def test_constants():
    for case in PAPER["constants"]:
        assert_within(getattr(fockext.paper, case["name"])(*case["args"]), case["value"], 1e-15 * abs(case["value"]))


@pytest.mark.parametrize("case", load("expansion")["cases"], ids=lambda case: "{form}{order}-Z{Z}".format(**case))
def test_expansion(case):
    Z = case["Z"]
    wave = fockext.Expansion(Z, case["E"], free(case), case["order"], case["form"])
    for point in case["points"]:
        positions = np.reshape(point["positions"], (2, 3))
        r1, r2, r12 = sides(positions)
        energy_tolerance = 1e-11 * (Z * Z + Z / r1 + Z / r2 + 1 / r12)
        log_psi, gradient, laplacian = wave.vgl(positions)
        assert_within(wave.psi(r1, r2, r12), point["psi"], 1e-14)
        assert_within(log_psi, np.log(abs(point["psi"])), 1e-14)
        assert_within(gradient.ravel(), point["gradient"], 1e-12 * Z)
        assert_within(laplacian, point["laplacian"], energy_tolerance)
        assert_within(wave.local_energy(r1, r2, r12), point["local_energy"], energy_tolerance)


def test_helium():
    (case,) = load("atoms")["cases"]
    helium = fockext.atom("He")
    *point, psi = np.transpose(case["r1_r2_r12_psi"])
    assert_within(helium.psi(*point), psi, 1e-9)
    assert_within(helium.local_energy(*point), np.full(len(psi), case["energy"]), 1e-6)
    assert_within(helium.energy, case["energy"], helium.uncertainty["energy"])
    assert_within(helium.psi_origin, case["psi_origin"], 1e-11)  # this reference's own error
    for (k, l), value in free(case).items():
        assert_within(helium.a[k, l], value, helium.uncertainty[k, l] + 5 * case["a_spread"][f"{k},{l}"])
