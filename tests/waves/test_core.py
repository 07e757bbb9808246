"""The core factor, against finite differences, a plain sum over triples, and the Schroedinger equation."""

import copy
import itertools
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import random_positions, seeds, sides

from fockext import CoreJastrow

NUCLEI = np.array([[0, 1.4, 1.1], [0, 0, 0], [0, -1.4, 1.1]])
CELL = np.array([[5, 0, 0], [1, 5.5, 0], [-1, 2, 6]])


def with_random_parameters(core, seed=0):
    return core.replace(parameters=np.random.default_rng(seed).normal(size=core.parameters.size))


def water(**options):
    return with_random_parameters(CoreJastrow([1, 8, 1], NUCLEI, **{"electrons": (3, 2)} | options))


def walkers(count=7, electrons=5, seed=1):
    return np.random.default_rng(seed).normal(scale=1.2, size=(count, electrons, 3))


def pure_laplacian(gradient, laplacian):
    return laplacian - (gradient**2).sum(axis=-1)


both_boundaries = pytest.mark.parametrize("core", [water(), water(lattice=CELL)], ids=["molecule", "cell"])


@both_boundaries
def test_finite_differences(core):
    x, h = walkers(), 1e-3
    value, gradient, laplacian = core.vgl(x)
    shifts = h * np.eye(15).reshape(5, 3, 1, 5, 3)
    far_left, left, right, far_right = (core.vgl(x + n * shifts)[0].transpose(2, 0, 1) for n in (-2, -1, 1, 2))
    assert abs(laplacian).max() > 1
    assert_allclose(gradient, (8 * (right - left) - far_right + far_left) / (12 * h), atol=1e-8)
    curvature = (16 * (right + left) - far_right - far_left - 30 * value[:, None, None]) / (12 * h * h)
    assert_allclose(pure_laplacian(gradient, laplacian), curvature.sum(axis=-1), atol=1e-6)


@both_boundaries
@pytest.mark.parametrize("e", range(5))
def test_a_move_agrees_with_the_whole(core, e):
    x, new = walkers(), walkers(seed=2)[:, 0]
    moved = x.copy()
    moved[:, e] = new
    value, gradient, laplacian = core.electron_vgl(x, e, new)
    whole = core.vgl(moved)
    assert_allclose(value - core.electron_vgl(x, e, x[:, e])[0], whole[0] - core.vgl(x)[0], atol=1e-13)
    assert_allclose(gradient, whole[1][:, e], atol=1e-13)
    assert_allclose(laplacian, whole[2][:, e], atol=1e-12)
    assert_array_equal(core.electron_vgl(x[:, None], e, new)[0].diagonal(), value)


@both_boundaries
def test_it_is_linear_in_the_parameters(core):
    x = walkers()
    (value, gradient, laplacian), zero = core.vgl(x), core.replace(parameters=None).vgl(x)
    changes = value - zero[0], gradient - zero[1], pure_laplacian(gradient, laplacian) - pure_laplacian(*zero[1:])
    for change, slopes in zip(changes, core.parameter_vgl(x), strict=True):
        assert_allclose(np.tensordot(core.parameters, slopes, (0, 1)), change, atol=1e-11)


@settings(max_examples=15)
@given(seeds, st.integers(0, 70), st.integers(1, 70), st.booleans())
def test_it_is_the_sum_over_every_triple_and_image(seed, up, down, periodic):
    cutoffs, x = [2.2, 1.5, 1.9], walkers(2, up + down, seed) / 2
    core = water(electrons=(up, down), cutoff=cutoffs, lattice=CELL if periodic else None)
    pairs = np.stack(np.broadcast_arrays(x[:, :up, None], x[:, None, up:]), axis=-2)
    images = np.array(list(itertools.product([-1, 0, 1], repeat=3))) @ CELL if periodic else np.zeros((1, 3))
    wanted = 0
    for Z, nucleus, cutoff, parameters in zip(
        [1, 8, 1], NUCLEI, cutoffs, core.parameters.reshape(2, -1)[[0, 1, 0]], strict=True
    ):
        offsets = pairs[..., None, :] - nucleus - images
        nearest = np.take_along_axis(offsets, (offsets**2).sum(-1, keepdims=True).argmin(-2, keepdims=True), -2)
        single = CoreJastrow([Z], [[0, 0, 0]], (1, 1), cutoff, parameters=parameters)
        wanted += single.vgl(nearest[..., 0, :])[0].sum(axis=(1, 2))
    assert_allclose(core.vgl(x + 3 * periodic * CELL[1])[0], wanted, atol=1e-9)


@given(st.integers(1, 54), seeds, st.booleans())
def test_the_local_energy_at_the_origin_has_no_direction(Z, seed, default):
    core = CoreJastrow([Z], [[0, 0, 0]], (1, 1))
    x = random_positions(seed, 500, 1e-7 / Z)
    _, gradient, laplacian = (core if default else with_random_parameters(core, seed)).vgl(x)
    r1, r2, r12 = sides(x)
    # The host is exp(-Z (r1 + r2) + r12/2), whose poles cancel the potential's.
    host = -Z * x / np.stack([r1, r2], axis=1)[..., None] + (x - x[:, ::-1]) / (2 * r12[:, None, None])
    without = -(host**2).sum(axis=(1, 2)) / 2
    assert np.ptp(without) > 0.8 * Z
    assert np.ptp(without - laplacian.sum(axis=1) / 2 - (host * gradient).sum(axis=(1, 2))) < 1e-3


@pytest.mark.parametrize(
    "pair", [[[0, 0, 0], [0.3, 0, 0]], [[0.3, 0, 0], [0, 0, 0]], [[0.1, 0.2, 0]] * 2, [[0, 0, 0]] * 2]
)
def test_coalescences_are_finite_and_have_no_cusp(pair):
    core = with_random_parameters(CoreJastrow([3], [[0, 0, 0]], (1, 1)))
    pair = np.array(pair, dtype=float)
    at, near = core.vgl(pair), core.vgl(pair + random_positions(0, 20, 1e-9))
    for result in (at, core.parameter_vgl(pair), core.electron_vgl(pair, 1, pair[1])):
        assert all(np.isfinite(part).all() for part in result)
    assert_allclose(near[1] - at[1], 0, atol=1e-6)
    assert abs(np.r_[near[2].ravel(), at[2]]).max() < 50


def test_it_ends_smoothly_at_the_cutoff():
    core = with_random_parameters(CoreJastrow([2], [[0, 0, 0]], (1, 1), cutoff=2))
    inside, beyond = (core.vgl([[0.3, 0.1, 0], [0, 0, r]]) for r in (2 - 1e-7, 2))
    assert all(0 < abs(part).max() < 1e-4 for part in inside)
    assert not any(part.any() for part in beyond)


@both_boundaries
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_bad_position_spoils_its_own_walker_alone(core, bad):
    x = walkers()
    spoiled = x.copy()
    spoiled[2, 1, 0] = bad
    for method in (
        core.vgl,
        core.parameter_vgl,
        lambda y: core.electron_vgl(y, 0, x[:, 4]),
        lambda y: core.electron_vgl(x, 0, y[:, 1]),
    ):
        for found, wanted in zip(method(spoiled), method(x), strict=True):
            assert np.isnan(found[2]).all()
            assert_array_equal(np.delete(found, 2, 0), np.delete(wanted, 2, 0))


def test_shapes_layouts_and_masks():
    core, x = water(), walkers(6)
    assert [part.shape for part in core.parameter_vgl(x.reshape(2, 3, 5, 3))] == [
        (2, 3, 74),
        (2, 3, 74, 5, 3),
        (2, 3, 74, 5),
    ]
    assert [part.shape for part in core.vgl(x[:0])] == [(0,), (0, 5, 3), (0, 5)]
    assert_array_equal(core.vgl(np.asfortranarray(x))[1], [core.vgl(one.tolist())[1] for one in x])
    masked = np.ma.masked_greater(x, x.max() - 1e-9)
    assert_array_equal(core.electron_vgl(masked, 0, x[:, 0])[0].mask, masked.mask.any(axis=(1, 2)))
    assert not CoreJastrow([1], [[0, 0, 0]], (1, 0)).vgl(x[:, :1])[2].any()


def test_it_is_immutable_and_pickles():
    core = water(lattice=CELL)
    assert pickle.loads(pickle.dumps(core)) == copy.deepcopy(core) == core != water()
    assert hash(core) == hash(core.replace())
    with pytest.raises(AttributeError, match="immutable"):
        core.parameters = None
    with pytest.raises(ValueError, match="read-only"):
        core.parameters[0] = 1


@pytest.mark.parametrize(
    ("change", "hint"),
    [
        ({"charges": [1, 55, 1]}, "from 1 to 54"),
        ({"charges": [0, 8, 1]}, "from 1 to 54"),
        ({"charges": [1, 8]}, r"shape \(2, 3\)"),
        ({"nuclei": NUCLEI[[0, 1, 0]]}, "coincide"),
        ({"nuclei": [[0, 0, 0], [1, 0, 0], CELL[2]], "lattice": CELL, "cutoff": None}, "coincide"),
        ({"nuclei": NUCLEI * np.nan}, "finite"),
        ({"electrons": 5}, "n_up"),
        ({"electrons": (3, -1)}, "from 0"),
        ({"electrons": (3, 1.5)}, "integer"),
        ({"parameters": np.ones(37)}, r"shape \(74,\)"),
        ({"lattice": CELL[[0, 1, 1]]}, "singular"),
        ({"lattice": CELL, "cutoff": 3}, "half of the cell"),
        ({"cutoff": -1}, "cutoff must be"),
        ({"cutoff": [1, 2]}, "shape"),
    ],
)
def test_a_bad_argument(change, hint):
    with pytest.raises((ValueError, TypeError), match=hint):
        water().replace(**change)


def test_a_bad_call():
    with pytest.raises(ValueError, match=r"\(\.\.\., 5, 3\), not \(7, 4, 3\)"):
        water().vgl(walkers(electrons=4))
    with pytest.raises(ValueError, match="from 0 to 4"):
        water().electron_vgl(walkers(), 5, [0, 0, 0])
    with pytest.raises(ValueError, match="broadcast"):
        water().electron_vgl(walkers(), 0, np.ones((2, 3)))
    with pytest.raises(TypeError):
        water().vgl(1j * walkers())
