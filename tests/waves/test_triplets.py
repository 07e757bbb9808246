"""The compiled triplets."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import ROOT, energy_from_vgl, forms, random_positions, seeds, sides

import fockext

REFERENCE = json.loads((ROOT / "tests" / "reference" / "precise.json").read_text())
A = {(4, 1): 0.25, (6, 0): -0.125, (6, 2): 0.0625}
orders = st.integers(3, 8)


def triplet(order=8, form="series"):
    return fockext.Expansion(2, -2.125, A, order, form, "triplet")


def test_reference_values():
    alpha, theta = np.array(REFERENCE["alpha_theta"], dtype=float).T
    wave, r, total = triplet(), 0.25, 0
    for entry in (entry for entry in REFERENCE["cases"][1]["coefficients"] if entry["k"] <= 8):
        k, p, wanted = entry["k"], entry["p"], np.array(entry["values"], dtype=float)
        assert_allclose(wave.coefficient(k, p, alpha, theta), wanted, rtol=0, atol=2e-14 * entry["scale"])
        total += r**k * np.log(r) ** p * wanted
    assert_allclose(wave.psi(*fockext.distances(r, alpha, theta)), total, rtol=0, atol=1e-15)
    for lacking in ((0, 0), (1, 0), (2, 1), (8, 4)):
        assert_allclose(wave.coefficient(*lacking, [1, 4], 1), [0, np.nan])


@given(orders, forms, seeds)
def test_the_local_energy_is_that_of_a_real_laplacian(order, form, seed):
    wave, x = triplet(order, form), random_positions(seed, 20, 0.2)
    (r1, r2, r12), (energy, size) = sides(x), energy_from_vgl(wave, x)
    assert (abs(wave.local_energy(r1, r2, r12) - energy) < 1e-11 * size * (r1 + r2) / abs(r1 - r2)).all()
    assert (wave.psi(r1, r2, r12) == -wave.psi(r2, r1, r12)).all()


@given(orders)
def test_the_exponential_form_has_exact_cusps(order):
    wave, gap = triplet(order, "exponential"), 2.0**-20
    assert wave.log_derivatives(0, 0.3, 0.3)[1] == pytest.approx(-2, abs=1e-12)
    assert wave.log_derivatives(0.3, 0.3, 0)[3] == pytest.approx(0.25, abs=1e-12)
    for near, at in (((gap, 0.3, 0.3), (0, 0.3, 0.3)), ((0.3 + gap, 0.3, 2 * gap), (0.3, 0.3, 0))):
        assert wave.local_energy(*near) == pytest.approx(wave.local_energy(*at), abs=1e-4)


@given(orders, forms)
def test_the_node(order, form):
    wave = triplet(order, form)
    assert wave.psi(0.25, 0.25, 0.3) == 0
    assert wave.local_energy(0.25, 0.25, 0.3) == pytest.approx(
        wave.local_energy(0.25 + 1e-8, 0.25 - 1e-8, 0.3), abs=1e-12
    )
    for x in (np.eye(3)[:2] / 4, np.zeros((2, 3)), np.ones((2, 3)) / 8):
        value, gradient, laplacian = wave.vgl(x)
        assert value == -np.inf
        assert not np.isnan([*gradient.flat, *laplacian, *wave.log_derivatives(*sides(x))]).any()


def test_bad_arguments():
    with pytest.raises(ValueError, match="from 3 to 8"):
        triplet(2)
    with pytest.raises(ValueError, match=r"of a triplet are \(4, 1\)"):
        fockext.Expansion(2, -2, {(2, 1): 1}, spin="triplet")
