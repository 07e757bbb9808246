"""Every kind of solved state in JAX and PyTorch."""

from functools import partial
from importlib import import_module

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from same_values import STATES
from test_differentiable import jax, log_psi, torch

import fockext


@pytest.fixture(params=[pytest.param(key, marks=[pytest.mark.slow] * (key != STATES[2])) for key in STATES], ids=str)
def state(request):
    return fockext.atom(*request.param)


def positions(state):
    return np.concatenate([state.sample(200, 0), 1e-3 * state.sample(20, 1)])


def assert_near(found, wanted, tolerance):
    assert_allclose(found, wanted, rtol=tolerance, atol=tolerance)


def test_pytorch(state):
    x = positions(state)
    (value, gradient, _), given = state.vgl(x), torch.tensor(x, requires_grad=True)
    sign, found = log_psi(state, given, return_sign=True)
    found.sum().backward()
    assert_array_equal(sign, np.sign(state.psi_at(x)))
    assert_near(found.detach(), value, 1e-11)
    assert_near(given.grad, gradient, 1e-9)
    assert_near(torch.func.vmap(torch.func.grad(partial(log_psi, state)))(given.detach()), gradient, 1e-9)
    assert np.isnan(log_psi(state, np.array([x[0] * 1e6, x[0] * np.nan]))).all()


@pytest.mark.slow
def test_jax_and_folx(state):
    x, own = positions(state), partial(log_psi, state)
    value, gradient, laplacian = state.vgl(x)
    found = jax.jit(jax.vmap(import_module("folx").forward_laplacian(own)))(x)
    assert_near(found.x, value, 1e-11)
    assert_near(found.jacobian.dense_array.reshape(x.shape), gradient, 1e-9)
    assert_near(found.laplacian, laplacian.sum(axis=1) - (gradient**2).sum(axis=(1, 2)), 1e-9)

    single = x.astype(np.float32)
    found, wanted = jax.jit(jax.vmap(jax.grad(own)))(single), state.vgl(single)[1]
    sizes = 1 + np.linalg.norm(wanted, axis=(1, 2), keepdims=True)  # near a node the rounding grows as its square
    assert found.dtype == np.float32
    assert np.all(abs(found - wanted) < 1e-5 * sizes**2)


def test_an_empty_batch_and_another_default_device(state):
    for library in (np, torch, jax.numpy):
        assert log_psi(state, library.zeros((0, 2, 3))).shape == (0,)
    x = torch.tensor(positions(state))
    with torch.device("meta"):
        found = log_psi(state, x)
    assert_near(found, state.vgl(x.numpy())[0], 1e-11)


@pytest.mark.slow
def test_torch_compile_before_the_table_is_built():
    torch.compiler.reset()
    state, x = fockext.atom(2.25, "2 3S"), np.random.default_rng(0).normal(size=(5, 2, 3))
    found = torch.compile(log_psi, backend="aot_eager")(state, torch.tensor(x))
    assert_near(found, state.vgl(x)[0], 1e-11)


def test_the_table_is_put_on_the_device_once():
    state, x = fockext.atom("Ps-"), jax.numpy.ones((2, 3)).at[0].set(2)
    first, second = (max(jax.make_jaxpr(lambda y: log_psi(state, y))(x).consts, key=np.size) for _ in range(2))
    assert first is second


def test_the_signs_of_the_other_waves():
    x = np.random.default_rng(0).normal(size=(50, 2, 3))
    for wave in (fockext.atom("He"), fockext.atom("He").expansion(1), fockext.atom("He", "2 3S").expansion()):
        assert_array_equal(log_psi(wave, x, return_sign=True)[0], np.sign(wave.psi_at(x)))
