"""JAX and PyTorch as their users work: in single precision, on real batches, and under the hosts' own switches."""

import itertools
import os
from functools import partial
from importlib import import_module

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import ROOT, python
from test_differentiable import CORE, HELIUM, WAVES, differentiable, every_wave, jax, log_psi, torch, walkers

import fockext

LARGE_BATCHES = """
import sys, folx, jax, numpy as np, fockext
from fockext.differentiable import log_psi
wave, rng = eval(sys.argv[1]), np.random.default_rng(0)
if many := isinstance(wave, fockext.CoreJastrow):
    wave = wave.replace(parameters=rng.normal(scale=0.1, size=wave.parameters.size))
x = rng.normal(scale=1 if many else 0.2, size=(2048, sum(wave.electrons) if many else 2, 3)).astype(np.float32)
value, gradient, laplacian = wave.vgl(x)
pure, f = laplacian.sum(1) - (gradient**2).sum((1, 2)), lambda y: log_psi(wave, y)
def check(found, wanted):
    # Every value counts. Near a node or a coalescence the terms that cancel are larger, and so is their rounding.
    error = (abs(found - wanted) / (1 + abs(wanted))).reshape(len(wanted), -1).max(axis=1)
    terms = 1 + (gradient**2).sum((1, 2)) + abs(laplacian).sum(1)
    assert found.dtype == np.float32 and np.all(error < 1e-3 + 1e-5 * terms[: len(error)]), error.max()
check(jax.jit(f)(x[:256].reshape(4, 64, -1, 3)).ravel(), value[:256])
check(jax.jit(jax.grad(lambda y: f(y).sum()))(x), gradient)
if sys.argv[2:]:
    check(np.einsum("wexex->w", jax.jit(jax.vmap(jax.hessian(f)))(x[:256])), pure[:256])
    check(jax.jit(jax.vmap(folx.forward_laplacian(f)))(x[:256]).laplacian, pure[:256])
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("wave", "laplacians"),
    [
        ("CoreJastrow([3, 1], [[0, 0, 0], [0, 0, 3]], (2, 2))", True),
        ("CoreJastrow([8], [[0, 0, 0]], (1, 1))", False),
        ("CoreJastrow([8, 1, 1], np.eye(3), (5, 5), lattice=5 * np.eye(3))", False),
        ("atom('He')", True),
        ("Jastrow(2, 1.5, 4)", True),
        ("Expansion(2, -2.9, None, 8)", True),
        ("Expansion(2, -2.2, None, 5, 'exponential', 'triplet')", True),
    ],
)
def test_large_batches_in_single_precision(wave, laplacians):
    """XLA takes other code for these, which has crashed; so each runs in a process of its own."""
    python("-c", LARGE_BATCHES, f"fockext.{wave}", *["laplacians"] * laplacians, cwd=ROOT)


@pytest.mark.parametrize(
    "name", [name if name == "atom" else pytest.param(name, marks=pytest.mark.slow) for name in WAVES]
)
def test_every_order_of_forward_and_reverse(name):
    wave, h = WAVES[name], 1e-5
    x, direction = walkers(wave)[1:3]
    slopes = [(wave.vgl(x + n * h * direction)[1] * direction).sum() for n in (-10, -1, 0, 1, 10)]
    wanted = slopes[2], (slopes[3] - slopes[1]) / (2 * h), (slopes[4] - 2 * slopes[2] + slopes[0]) / (10 * h) ** 2
    for order in (1, 2, 3):
        for transforms in itertools.product((torch.func.jacfwd, torch.func.jacrev), repeat=order):

            def function(t):
                return log_psi(wave, torch.tensor(x) + t * torch.tensor(direction))

            for transform in transforms:
                function = transform(function)
            assert function(torch.zeros(1, dtype=float)).item() == pytest.approx(wanted[order - 1], rel=1e-4, abs=1e-5)


@every_wave
def test_autocast_changes_no_value_and_no_gradient(wave):
    def evaluate():
        x = torch.tensor(walkers(wave), dtype=torch.float32, requires_grad=True)
        value = log_psi(wave, x)
        return value, torch.autograd.grad(value.sum(), x)[0]

    wanted = evaluate()
    with torch.autocast("cpu"):
        assert all(map(torch.equal, evaluate(), wanted))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "whole"), [("core", True), ("cell", True), ("atom", False), ("Jastrow", False)])
def test_torch_compile(name, whole):
    torch.compiler.reset()
    compiled, wave = torch.compile(log_psi, backend="aot_eager", fullgraph=whole), WAVES[name]
    for each in [wave, wave.replace(parameters=-wave.parameters)] if whole else [wave]:
        x = torch.tensor(walkers(each), requires_grad=True)
        (value := compiled(each, x)).sum().backward()
        assert_allclose(value.detach(), each.vgl(walkers(each))[0], atol=1e-12)
        assert_allclose(x.grad, each.vgl(walkers(each))[1], atol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["cell", "atom", "exponential triplet"])
def test_jaxs_strict_switches(name):
    wave, x = WAVES[name], walkers(WAVES[name], 3)
    with jax.debug_nans(True), jax.debug_infs(True), jax.numpy_rank_promotion("raise"):
        with jax.numpy_dtype_promotion("strict"):
            gradient = jax.grad(lambda y: log_psi(wave, y).sum())(x)
        assert_allclose(gradient, wave.vgl(x)[1], atol=1e-9)
        found = differentiable.psi20(jax.numpy.ones((2, 1)), jax.numpy.ones(3), 2, jax.numpy.asarray(-3.0), 0.5)
        assert_allclose(found, fockext.psi20(1, 1, 2, -3, 0.5))


@pytest.mark.parametrize("transform", [torch.func.jacfwd, torch.func.jacrev])
def test_a_scalar_stays_in_single_precision(transform):
    assert transform(lambda x: differentiable.psi30(x, 1.0, 2, -2.9, 0.5))(torch.tensor(1.2)).dtype == torch.float32
    assert transform(lambda Z: differentiable.psi30(1.2, 1.0, Z, -2.9, 0.5))(torch.tensor(2.0)).dtype == torch.float32
    for wave in (HELIUM, CORE):
        x = torch.tensor(walkers(wave)[1], dtype=torch.float32)
        assert transform(partial(log_psi, wave))(x).dtype == torch.float32


@pytest.mark.parametrize("array", [torch.tensor, jax.numpy.asarray])
def test_a_factor_is_made_from_the_hosts_arrays(array):
    made = fockext.CoreJastrow(array([3, 1]), array([[0.0, 0, 0], [0, 0, 3]]), array([2, 2]), array(2.0))
    assert made == fockext.CoreJastrow([3, 1], [[0, 0, 0], [0, 0, 3]], (2, 2), 2)


def test_fitted_factors_and_empty_sums():
    x = walkers(CORE)
    for core in (CORE.replace(cutoff=None, parameters="fitted"), CORE.replace(electrons=(5, 0))):
        assert_allclose(log_psi(core, torch.tensor(x)), core.vgl(x)[0], atol=1e-13)
    assert log_psi(CORE, np.zeros((0, 5, 3))).shape == (0,)


EXPLICIT_MESH = """
import contextlib, sys, jax, numpy as np, fockext
from fockext.differentiable import log_psi, psi30
wave, mesh = eval(sys.argv[1]), jax.make_mesh((2, 2), ("a", "b"))
x = np.random.default_rng(0).normal(scale=0.4, size=(4, 6, sum(getattr(wave, "electrons", (1, 1))), 3)).astype("f")
value, gradient, _ = wave.vgl(x)
f = lambda y: log_psi(wave, y)
for axes, context in ((("a", "b"), jax.set_mesh(mesh)), ((None, "a"), contextlib.nullcontext())):
    with context:
        y = jax.device_put(x, jax.NamedSharding(mesh, jax.P(*axes)))
        for function in (f, jax.vmap(f), jax.vmap(jax.vmap(f))):
            found = jax.jit(function)(y)
            assert np.allclose(found, value, atol=1e-4) and found.sharding.spec == jax.P(*axes), found.sharding
        for function in (jax.grad(lambda z: f(z).sum()), jax.vmap(jax.vmap(jax.grad(f)))):
            assert np.allclose(jax.jit(function)(y), gradient, atol=2e-3, rtol=1e-3)
        angles = abs(y[..., 0, 0])
        wanted = fockext.psi30(np.array(angles), 1, 2, -2.9, 0.5)
        assert np.allclose(psi30(angles, 1.0, 2, -2.9, 0.5), wanted, atol=1e-4)
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "wave",
    ["CoreJastrow([3, 1], [[0, 0, 0], [0, 0, 3]], (2, 2), parameters='fitted')", "atom('He')", "atom('He', '2 3P')"],
)
def test_walkers_on_a_mesh_with_explicit_axes(wave):
    environment = os.environ | {"XLA_FLAGS": "--xla_force_host_platform_device_count=4"}
    python("-c", EXPLICIT_MESH, f"fockext.{wave}", cwd=ROOT, env=environment)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["core", "Jastrow"])
def test_third_derivatives_in_single_precision_beyond_the_cutoff(name):
    wave, folx = WAVES[name], import_module("folx")
    x, direction = walkers(wave)[1:3]
    x[0] += 20

    def third_derivatives(x, direction):
        def along(function):
            return lambda y: jax.jvp(function, (y,), (direction,))[1]

        own = partial(log_psi, wave)
        return along(along(along(own)))(x), along(lambda y: folx.forward_laplacian(own)(y).laplacian)(x)

    single = jax.jit(third_derivatives)(x.astype(np.float32), direction.astype(np.float32))
    h, slopes = 1e-3, [(wave.vgl(x + n * 1e-3 * direction)[1] * direction).sum() for n in (-1, 0, 1)]
    ends = [wave.vgl(x + sign * h * direction) for sign in (-1, 1)]
    laplacians = [laplacian.sum() - (gradient**2).sum() for _, gradient, laplacian in ends]
    assert_allclose(single, [np.diff(slopes, 2)[0] / h**2, np.diff(laplacians)[0] / (2 * h)], rtol=5e-3, atol=1e-3)
