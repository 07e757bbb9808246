"""JAX and PyTorch against the compiled kernels, whose derivatives are written by hand."""

import inspect
import os
from importlib import import_module

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import ROOT, need, python

import fockext

need(modules=["array_api_compat", "jax", "torch", "folx"])
jax, jnp, torch, folx, differentiable = map(
    import_module, ("jax", "jax.numpy", "torch", "folx", "fockext.differentiable")
)
jax.config.update("jax_enable_x64", True)
log_psi = differentiable.log_psi

RNG = np.random.default_rng(0)
HELIUM = fockext.atom("He")
CORE = fockext.CoreJastrow(
    [1, 8, 1], [[0, 1.4, 1.1], [0, 0, 0], [0, -1.4, 1.1]], (3, 2), [1.5, 2, 1.5], None, RNG.normal(size=74)
)
WAVES = {
    "series": HELIUM.expansion(8),
    "exponential": HELIUM.expansion(5, "exponential"),
    "triplet": fockext.Expansion(2, -2.175, {(4, 1): 0.3}, 8, spin="triplet"),
    "exponential triplet": fockext.Expansion(3, -5.1, None, 4, "exponential", "triplet"),
    "Jastrow": fockext.Jastrow(2, 0.6, 3),
    "atom": HELIUM,
    "core": CORE,
    "cell": CORE.replace(lattice=[[4.5, 0, 0], [1, 4.5, 0], [0, 1, 5]]),
}
ARGUMENTS = {"Z": 2.0, "E": -2.9, "a21": 0.48, "a40": -0.2, "a42": 0.23}
COEFFICIENTS = [name for name in differentiable.__all__ if name != "log_psi"]

every_wave = pytest.mark.parametrize("wave", WAVES.values(), ids=WAVES)
both_libraries = pytest.mark.parametrize("array", [jnp.asarray, torch.tensor], ids=["jax", "torch"])


def walkers(wave, count=12):
    """The first is collinear."""
    many = isinstance(wave, fockext.CoreJastrow)
    x = np.random.default_rng(1).normal(scale=1 if many else 0.2, size=(count, 5 if many else 2, 3))
    x[0, :, :2] = 0
    return x


def require_vgl(wave, x, value, gradient, pure_laplacian):
    wanted = wave.vgl(x)
    assert_allclose(value, wanted[0], rtol=0, atol=1e-13 * abs(wanted[0]).max())
    assert_allclose(gradient, wanted[1], rtol=1e-9, atol=1e-10)
    assert_allclose(pure_laplacian, wanted[2].sum(axis=-1) - (wanted[1] ** 2).sum(axis=(-2, -1)), rtol=1e-9, atol=1e-9)


def with_derivatives(transforms, wave):
    def of(x):
        return log_psi(wave, x)

    return transforms.vmap(lambda x: (of(x), transforms.grad(of)(x), transforms.hessian(of)(x)))


@pytest.mark.slow
@pytest.mark.parametrize("name", WAVES)
def test_jax(name):
    wave = WAVES[name]
    x = walkers(wave)
    value, gradient, hessian = jax.jit(with_derivatives(jax, wave))(x)
    require_vgl(wave, x, value, gradient, np.einsum("wexex->w", hessian))


@every_wave
def test_torch_func_and_autograd(wave):
    x = walkers(wave)
    value, gradient, hessian = with_derivatives(torch.func, wave)(torch.tensor(x))
    require_vgl(wave, x, value, gradient, np.einsum("wexex->w", hessian))
    leaf = torch.tensor(x, requires_grad=True)
    log_psi(wave, leaf).sum().backward()
    assert_allclose(leaf.grad, gradient, rtol=1e-12, atol=1e-13)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["exponential triplet", "Jastrow", "atom", "cell"])
@pytest.mark.parametrize("sparsity", [0, 6])
def test_folx(name, sparsity):
    wave = WAVES[name]
    x = walkers(wave)
    result = jax.jit(jax.vmap(folx.forward_laplacian(lambda y: log_psi(wave, y), sparsity)))(x)
    require_vgl(wave, x, result.x, result.jacobian.dense_array.reshape(x.shape), result.laplacian)


@pytest.mark.parametrize("name", COEFFICIENTS)
@both_libraries
def test_coefficients(name, array):
    function, ufunc = getattr(differentiable, name), getattr(fockext, name)
    parameters = [ARGUMENTS[key] for key in list(inspect.signature(function).parameters)[2:]]
    alpha, theta = np.r_[np.linspace(0, np.pi, 21), -0.1, np.nan][:, None], np.r_[np.linspace(0, np.pi, 9), 4]
    wanted = ufunc(alpha, theta, *parameters)
    for kind, tolerance in ((np.float64, 1e-13), (np.float32, 3e-6)):
        found = np.asarray(function(array(alpha.astype(kind)), array(theta.astype(kind)), *parameters))
        assert found.dtype == kind
        assert_allclose(found, wanted, rtol=0, atol=tolerance * np.nanmax(abs(wanted)))


def test_coefficients_are_differentiable_in_every_argument():
    point = np.array([1.2, 1.0, *ARGUMENTS.values()])
    steps = 1e-5 * np.eye(7)
    wanted = (fockext.psi40(*(point + steps).T) - fockext.psi40(*(point - steps).T)) / 2e-5
    assert_allclose(jax.jit(jax.grad(lambda x: differentiable.psi40(*x)))(point), wanted, rtol=1e-7)
    assert_allclose(torch.func.grad(lambda x: differentiable.psi40(*x))(torch.tensor(point)), wanted, rtol=1e-7)
    for edge in ([0, 0], [np.pi / 2, 0], [np.pi, np.pi]):
        assert (
            torch.func.grad(lambda x: differentiable.psi30(*x, 2, -3, 0.5))(torch.tensor(edge, dtype=float))
            .isfinite()
            .all()
        )


def test_the_core_factor_is_differentiable_in_its_parameters():
    x, p = walkers(CORE), CORE.parameters[::-1].copy()
    value = log_psi(CORE, torch.tensor(x), torch.tensor(p))
    assert_allclose(value, CORE.replace(parameters=p).vgl(x)[0], atol=1e-13)
    wanted = CORE.parameter_vgl(x)[0]
    assert_allclose(jax.jit(jax.jacrev(lambda p, x: log_psi(CORE, x, p)))(p, x), wanted, atol=1e-13)
    assert_allclose(torch.func.jacrev(lambda p: log_psi(CORE, torch.tensor(x), p))(torch.tensor(p)), wanted, atol=1e-13)


@pytest.mark.parametrize(
    "wave", [fockext.Jastrow(2, 1.0, 8), fockext.CoreJastrow([2], [[0, 0, 0]], (1, 1), 1.0, None, np.ones(37))]
)
@pytest.mark.parametrize("kind", [torch.float32, torch.float64])
def test_derivatives_are_finite_at_cutoffs_and_coalescences(wave, kind):
    pairs = [(0, 1), (0.6, -0.8), (0.1, 1), (0.2, 1e6), (0, 0), (0.3, 0.3), (0, 0.3)]
    x = torch.tensor(pairs, dtype=kind)[..., None] * torch.tensor([0, 0, 1])
    value, gradient, hessian = with_derivatives(torch.func, wave)(x)
    assert_allclose(value, wave.vgl(x.numpy())[0], atol=1e-5)
    assert gradient.isfinite().all()
    assert hessian.isfinite().all()


@every_wave
def test_single_precision_and_bad_points(wave):
    x = walkers(wave, 200).astype(np.float32)
    x[3, 1, 2], x[5, 0, 0] = np.nan, np.inf
    leaf = torch.tensor(x, requires_grad=True)
    value = log_psi(wave, leaf)
    value.sum().backward()
    assert value.dtype == torch.float32
    assert leaf.grad.isnan().any(dim=(1, 2)).nonzero().ravel().tolist() == [3, 5]
    assert_allclose(
        value.detach(), wave.vgl(x)[0], rtol=0, atol=1e-4 if getattr(wave, "spin", "") == "triplet" else 1e-5
    )


def test_bad_calls():
    x = walkers(CORE)
    for error, hint, call in (
        (TypeError, "one library", lambda: log_psi(CORE, jnp.asarray(x), torch.zeros(74))),
        (TypeError, "one library", lambda: differentiable.psi10(torch.ones(2), np.ones(2), 2)),
        (TypeError, "plain array", lambda: log_psi(CORE, np.ma.array(x))),
        (TypeError, "for a CoreJastrow", lambda: log_psi(HELIUM, x[:, :2], np.ones(3))),
        (TypeError, "real", lambda: differentiable.psi10(1j * torch.ones(2), 1, 2)),
        (ValueError, r"\(\.\.\., 2, 3\), not \(12, 5, 3\)", lambda: log_psi(HELIUM, torch.tensor(x))),
        (ValueError, r"\(74,\), not \(37,\)", lambda: log_psi(CORE, torch.tensor(x), torch.zeros(37))),
        (ValueError, r"alpha \(2,\), theta \(3,\)", lambda: differentiable.psi10(jnp.ones(2), jnp.ones(3), 2)),
    ):
        with pytest.raises(error, match=hint):
            call()


@pytest.mark.slow
def test_walkers_sharded_over_two_devices():
    environment = os.environ | {"XLA_FLAGS": "--xla_force_host_platform_device_count=2"}
    words = python(ROOT / "examples" / "vmc_sharded.py", "--walkers", 512, "--steps", 64, env=environment).split()
    assert words[:4] == ["walkers", "on", "2", "devices:"]
    assert float(words[5]) == pytest.approx(HELIUM.energy, abs=1e-4)
