"""The Jastrow factor: what it cures, what it leaves alone, and its parameters."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import parameters, random_positions, seeds, sides

import fockext
from fockext import Expansion, Jastrow

orders = st.integers(2, 8)


def host_energies(Z, b, positions, factor=None):
    """For exp(-Z (r1 + r2) + r12/(2 + 2 b r12)), with the poles cancelled by hand."""
    r1, r2, r12 = sides(positions)
    damping = 1 / (1 + b * r12)
    gradient = -Z * positions / np.stack([r1, r2], axis=1)[..., None]
    gradient += (damping**2 / (2 * r12))[:, None, None] * (positions - positions[:, ::-1])
    energy = b * (damping + damping**2 + damping**3) - (gradient**2).sum(axis=(1, 2)) / 2
    if factor:
        _, factor_gradient, laplacian = factor.vgl(positions)
        energy -= laplacian.sum(axis=1) / 2 + (gradient * factor_gradient).sum(axis=(1, 2))
    return energy


@pytest.mark.parametrize("Z", [1, 2, 4])
@pytest.mark.parametrize("order", [2, 4, 8])
def test_the_local_energy_stops_depending_on_direction(Z, order):
    positions = random_positions(0, 2000, 1e-6)
    assert np.ptp(host_energies(Z, 0.3, positions)) > 0.9 * Z
    assert np.ptp(host_energies(Z, 0.3, positions, Jastrow(Z, 1.0, order))) < 1e-3


@given(parameters(), orders, st.floats(0, 1.2))
def test_it_has_no_cusp(state, order, size):
    Z, E, a = state
    factor, r = Jastrow(Z, 1 / Z, order, E, a), size / Z
    slopes = factor.log_derivatives([0, r, r], [r, 0, r], [r, r, 0])[[0, 1, 2], [1, 2, 3]]
    assert abs(slopes).max() < 1e-12 * max(Z, 1)


@given(parameters(), orders, seeds, st.floats(0.01, 1))
def test_it_is_the_cut_off_logarithm(state, order, seed, size):
    Z, E, a = state
    triangle = sides(random_positions(seed, 5, size * 0.5 / Z))
    whole, first = (Expansion(Z, E, a, last, "exponential").log_derivatives(*triangle)[:, 0] for last in (order, 1))
    wanted = (1 - size**2) ** 3 * (1 + 3 * size**2) * (whole - first)
    assert_allclose(np.log(Jastrow(Z, 0.5 / Z, order, E, a).psi(*triangle)), wanted, atol=2e-15)


def test_it_ends_smoothly_and_stays_one():
    factor = Jastrow(2, 0.8, 8)
    assert abs(factor.log_derivatives(*sides(random_positions(0, 50, 0.8 - 1e-9)))).max() < 1e-6
    far = np.r_[0.1, np.geomspace(0.6, 1e299, 40)]
    assert (factor.psi(far, far, far)[1:] == 1).all()
    assert not factor.log_derivatives(far, far, far)[1:].any()
    assert not factor.parameter_derivatives(far, far, far)[1:].any()
    assert factor.psi(0, 0, 0) == 1


@pytest.mark.parametrize("order", [2, 6])
def test_the_laplacian_is_continuous_into_the_coalescences(order):
    factor, x = Jastrow(2, 1.0, order), np.array([0.3, 0, 0])
    steps = np.geomspace(1e-5, 1e-14, 28)[:, None] * [0, 1, 0]
    for start in (0 * x, x):
        on, near = factor.vgl([start, x])[2], factor.vgl([(start + step, x) for step in steps])[2]
        assert np.all(abs(near - on).max(axis=1) < 1e-6 + 30 * steps[:, 1])


@pytest.mark.parametrize("order", range(2, 9))
def test_parameter_derivatives(order):
    factor = Jastrow(2, 0.9, order)
    triangle = sides(random_positions(order, 40, 0.5))

    def exponent(name, change):
        p = dict(factor.parameters) | {name: factor.parameters[name] + change}
        a = {(int(key[1]), int(key[2])): value for key, value in p.items() if key[0] == "a"}
        return np.log(Jastrow(2, p["cutoff"], order, p["E"], a).psi(*triangle))

    wanted = [(exponent(name, 1e-6) - exponent(name, -1e-6)) / 2e-6 for name in factor.parameters]
    assert_allclose(factor.parameter_derivatives(*triangle).T, wanted, atol=1e-8)


def test_defaults():
    for z in range(1, 11):
        assert (Jastrow(z, 1).E, Jastrow(z, 1).a) == (fockext.atom(z).energy, fockext.atom(z).a)
    for z in (2.5, 11, 30):  # the published expansion in 1/Z
        assert (
            pytest.approx(-(z**2) + 5 * z / 8 - 0.157666429 + 0.008699 / z - 0.000889 / z**2, rel=1e-4)
            == Jastrow(z, 1).E
        )
    assert Jastrow(2, 1, 4, a={(2, 1): 0.3}).a[4, 0] == 0
    assert not hasattr(Jastrow(2, 1), "local_energy")


@pytest.mark.parametrize(
    "arguments", [(2, 0), (2, -1), (2, np.inf), (2, 1e-200), (0, 1), (2, 1, 1), (2, 1, 9), (2, 1, 2, np.nan)]
)
def test_bad_parameters(arguments):
    with pytest.raises(ValueError, match="must be"):
        Jastrow(*arguments)
