"""Properties of the truncated expansion, over Z, E, a and geometry."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import angles, energy_from_vgl, forms, orders, parameters, random_positions, seeds, sides

import fockext
from fockext import Expansion


@given(parameters(), orders, forms, seeds)
def test_exchange_and_rotation(state, order, form, seed):
    wave = Expansion(*state, order, form)
    positions = random_positions(seed, 8, 0.2 / wave.Z)
    r1, r2, r12 = sides(positions)
    assert_allclose(wave.psi(r2, r1, r12), wave.psi(r1, r2, r12), rtol=1e-15)
    assert_allclose(wave.local_energy(r2, r1, r12), wave.local_energy(r1, r2, r12), rtol=1e-13, atol=1e-13 * wave.Z**2)
    rotation = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
    (value, gradient, laplacian), rotated = wave.vgl(positions), wave.vgl(positions @ rotation)
    for got, wanted in zip(rotated, (value, gradient @ rotation, laplacian), strict=True):
        assert_allclose(got, wanted, rtol=1e-11, atol=1e-12 * wave.Z**2)


@given(parameters(), orders, st.floats(0, 0.5))
def test_both_cusps_in_the_exponential_form(state, order, size):
    wave, r = Expansion(*state, order, "exponential"), size / state[0]
    assert wave.log_derivatives(0, r, r)[1] == pytest.approx(-wave.Z, abs=1e-13 * wave.Z)
    assert wave.log_derivatives(r, 0, r)[2] == pytest.approx(-wave.Z, abs=1e-13 * wave.Z)
    assert wave.log_derivatives(r, r, 0)[3] == pytest.approx(0.5, abs=1e-13 * wave.Z)


@given(parameters(), st.integers(2, 8), forms, seeds)
def test_the_residual_falls_as_r_to_the_order_less_one(state, order, form, seed):
    """With a real Laplacian, so this tests the tables. The radii keep the residual above the rounding."""
    wave = Expansion(*state, order, form)
    outer = 10.0 ** (-5 / (order - 1)) / max(wave.Z, 1)

    def residual(radius):
        return np.sqrt(np.mean((energy_from_vgl(wave, random_positions(seed, 60, radius))[0] - wave.E) ** 2))

    logarithms = (np.log(outer / 3) / np.log(outer)) ** (order // 2)
    assert residual(outer / 3) <= 2 * logarithms * 3.0 ** (1 - order) * residual(outer) + 1e-11 * wave.Z**2


@given(parameters(), orders, forms, seeds, st.floats(1e-3, 0.4))
def test_the_pole_free_local_energy_equals_the_laplacians(state, order, form, seed, size):
    wave = Expansion(*state, order, form)
    positions = random_positions(seed, 8, size / wave.Z)
    wanted, scale = energy_from_vgl(wave, positions)
    assert np.all(abs(wave.local_energy(*sides(positions)) - wanted) < 1e-12 * scale)


@given(parameters(), orders, forms, seeds)
def test_log_derivatives_against_vgl(state, order, form, seed):
    wave = Expansion(*state, order, form)
    (x,) = random_positions(seed, 1, 0.2 / wave.Z)
    *radii, r12 = sides(x)
    d, (value, gradient, laplacian) = wave.log_derivatives(*radii, r12), wave.vgl(x)
    assert value == pytest.approx(d[0], abs=1e-15)
    for i, r in enumerate(radii):
        radial, apart = x[i] / r, (x[i] - x[1 - i]) / r12
        assert_allclose(gradient[i], d[1 + i] * radial + d[3] * apart, atol=1e-13 * wave.Z)
        wanted = (
            d[4 + i]
            + 2 * d[1 + i] / r
            + d[6]
            + 2 * d[3] / r12
            + 2 * d[8 + i] * radial @ apart
            + gradient[i] @ gradient[i]
        )
        assert laplacian[i] == pytest.approx(wanted, rel=1e-11, abs=1e-11 * wave.Z**2)


@given(parameters(), orders)
def test_the_local_energy_is_continuous_at_the_coalescences(state, order):
    wave = Expansion(*state, order, "exponential")
    r, near = 0.3 / wave.Z, np.array([0, 1e-12, 1e-9])
    for energies in (wave.local_energy(r, r, near), wave.local_energy(near, r, r), wave.local_energy(r, near, r)):
        assert np.ptp(energies) < 1e-8 * wave.Z**2


@given(parameters(), st.integers(2, 8), forms)
def test_the_origin(state, order, form):
    wave = Expansion(*state, order, form)
    assert wave.psi(0, 0, 0) == 1
    assert wave.local_energy(0, 0, 0) == pytest.approx(wave.E, abs=1e-250)
    assert wave.log_derivatives(0, 0, 0)[:4].tolist() == [0, -wave.Z, -wave.Z, 0.5]


def test_where_no_limit_exists():
    series, exponential = Expansion(2, -2.9, order=1), Expansion(2, -2.9, order=1, form="exponential")
    assert series.local_energy(0, 0, 0) == pytest.approx(series.local_energy(1e-20, 1e-20, np.sqrt(2) * 1e-20))
    assert exponential.local_energy(0, 0, 0) == pytest.approx(-4.25)
    assert series.local_energy([0, 0.1], 0.1, [0.1, 0]).tolist() == [np.inf, -np.inf]
    assert exponential.vgl(np.zeros((2, 3)))[2].tolist() == [-np.inf, -np.inf]
    assert exponential.vgl(np.ones((2, 3)))[2].tolist() == [np.inf, np.inf]


@given(parameters(), orders, angles, angles)
def test_the_series_is_the_sum_of_its_coefficients(state, order, alpha, theta):
    wave, r = Expansion(*state, order), 0.3 / state[0]
    indices = [(k, p) for k in range(order + 1) for p in range(k // 2 + 1)]
    total = sum(r**k * np.log(r) ** p * wave.coefficient(k, p, alpha, theta) for k, p in indices)
    assert wave.psi(*fockext.distances(r, alpha, theta)) == pytest.approx(total, abs=2e-15)


def test_the_exponential_covers_the_whole_range():
    wave, r = Expansion(1, 0, order=1, form="exponential"), np.linspace(0, 400, 2001)
    assert_allclose(wave.psi(r, r, 0), np.exp(-2 * r), rtol=5e-16, atol=5e-324)
    assert Expansion(-1, 0, order=1, form="exponential").psi(400, 400, 0) == np.inf


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"order": 9}, ValueError, "from 1 to 8, not 9"),
        ({"order": 2.5}, TypeError, "not 2.5"),
        ({"a": {(2, 0): 1}}, ValueError, r"\(2, 0\).*\(2, 1\), \(4, 0\)"),
        ({"a": [0.4]}, TypeError, "must map"),
        ({"a": {(2, 1): np.nan}}, ValueError, "finite"),
        ({"Z": np.inf}, ValueError, "Z must be finite, not inf"),
        ({"Z": 1e200}, ValueError, "overflow"),
        ({"Z": "2"}, TypeError, "real number"),
        ({"E": np.ones(2)}, TypeError, "real number"),
        ({"form": "pade"}, ValueError, "'series' or 'exponential', not 'pade'"),
    ],
)
def test_bad_parameters(arguments, error, message):
    with pytest.raises(error, match=message):
        Expansion(**{"Z": 2, "E": -2.9} | arguments)


@pytest.mark.parametrize(("k", "p"), [(5, 0), (-1, 0), (3, 2)])
def test_bad_coefficient_indices(k, p):
    with pytest.raises(ValueError, match="must be an integer from 0"):
        Expansion(2, -2.9).coefficient(k, p, 1, 1)
