"""What Expansion, Jastrow and atom have in common."""

import copy
import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation
from support import random_positions, seeds, sides

import fockext

HELIUM = fockext.atom("He")
WAVES = [
    *(HELIUM.expansion(order, form) for order in (1, 2, 8) for form in ("series", "exponential")),
    *(fockext.Jastrow(2, 0.6, order) for order in (2, 5)),
    HELIUM,
    fockext.atom("H-"),
    fockext.atom(2.5),
]
METHODS = ("psi", "log_derivatives", "local_energy", "parameter_derivatives")
POSITIONS = random_positions(0, 600, 1) * np.linspace(0.01, 0.7, 600)[:, None, None]

every_wave = pytest.mark.parametrize(
    "wave", WAVES, ids=lambda wave: f"{type(wave).__name__}{getattr(wave, 'order', '')}"
)


def at_sides(wave, *triangle):
    """Every result of every method that takes distances, in a row for each point."""
    shape = np.broadcast(*triangle).shape
    results = [getattr(wave, name)(*triangle) for name in METHODS if hasattr(wave, name)]
    return np.concatenate([x[..., None] if x.shape == shape else x for x in results], axis=-1)


def at_positions(wave, positions):
    value, gradient, laplacian = wave.vgl(positions)
    return np.concatenate([value[..., None], gradient.reshape(*value.shape, 6), laplacian], axis=-1)


@every_wave
def test_a_result_does_not_depend_on_length_position_or_layout(wave):
    triangle = np.array(sides(POSITIONS))
    by_sides, by_positions = at_sides(wave, *triangle), at_positions(wave, POSITIONS)
    for part in (7, *(slice(5, 5 + n) for n in (0, 1, 2, 3, 4, 31, 32, 33, 65, 501)), slice(None, None, -3)):
        assert_array_equal(at_sides(wave, *triangle[:, part]), by_sides[part])
        assert_array_equal(at_positions(wave, POSITIONS[part]), by_positions[part])
    assert_array_equal(at_positions(wave, np.asfortranarray(POSITIONS)), by_positions)
    grid = np.linspace(0.2, 0.3, 9)
    assert_array_equal(at_sides(wave, grid[:, None], grid, 0.25)[3, 4], at_sides(wave, grid[3], grid[4], 0.25))
    assert_array_equal(at_sides(wave, np.int8(1), np.float32(1), 1), at_sides(wave, 1.0, 1.0, 1.0))


@every_wave
def test_bad_points_give_nan_alone(wave):
    bad = [
        (-0.1, 0.2, 0.2),
        (0.1, 0.1, 0.3),
        (0.3, 0.1, 0.1),
        (np.nan, 1, 1),
        (1, 1, np.nan),
        (np.inf, np.inf, 1),
        (0, 0, 1),
    ]
    results = at_sides(wave, *np.transpose([point for other in bad for point in (other, (0.1, 0.2, 0.25))]))
    assert np.isnan(results[::2]).all()
    assert_array_equal(results[1::2], [at_sides(wave, 0.1, 0.2, 0.25)] * len(bad))
    assert all(np.isnan(at_sides(wave, *point)).all() for point in bad)
    positions = POSITIONS[:9].copy()
    positions[2, 0, 1], positions[4, 1, 2] = np.nan, np.inf
    assert_array_equal(np.isnan(at_positions(wave, positions)).mean(axis=1), [0, 0, 1, 0, 1, 0, 0, 0, 0])
    with pytest.raises(ValueError, match=r"\(\.\.\., 2, 3\), not \(5, 3\)"):
        wave.vgl(np.ones((5, 3)))
    with pytest.raises(TypeError):
        wave.psi(1j, 1, 1)


@every_wave
def test_coalescences_give_no_nan_and_no_warning(wave):
    x = np.array([0.1, 0.2, -0.1])
    pairs = [(0 * x, x), (x, 0 * x), (x, x), (0 * x, 0 * x), (x, -x), (1e-200 * x, x), (1e-170 * x, 2e-170 * x[::-1])]
    triangles = [(0, 0.2, 0.2), (0.2, 0, 0.2), (0.2, 0.2, 0), (0, 0, 0), (5e-324, 5e-324, 0), (1e-200, 2e-200, 2e-200)]
    with np.errstate(all="raise"):
        by_positions, by_sides = at_positions(wave, np.array(pairs)), at_sides(wave, *np.transpose(triangles))
    assert not np.isnan(by_positions).any()
    assert not np.isnan(by_sides).any()
    assert np.isfinite(by_positions[:, :7]).all()
    assert getattr(wave, "form", "") == "series" or np.isfinite(by_sides).all()


@every_wave
def test_derivatives_against_finite_differences(wave):
    point, step = np.array([0.21, 0.33, 0.27]), 2e-5 if getattr(wave, "spin", "") == "triplet" else 1e-4
    stencil = point + step * np.array([-2, -1, 1, 2])[:, None, None] * np.eye(3)
    slopes = np.tensordot([1, -8, 8, -1], wave.log_derivatives(*np.moveaxis(stencil, -1, 0)), 1) / (12 * step)
    jet = wave.log_derivatives(*point)
    assert_allclose(jet[0], np.log(abs(wave.psi(*point))), atol=1e-15)
    assert_allclose(jet[1:4], slopes[:, 0], atol=1e-9)
    assert_allclose(jet[4:], slopes[[0, 1, 2, 0, 0, 1], [1, 2, 3, 2, 3, 3]], atol=1e-8)


@every_wave
@given(seeds)
def test_exchange_and_rotation(wave, seed):
    positions, rotation = random_positions(seed, 4, 0.3), Rotation.random(None, seed % 2**32).as_matrix()
    value, gradient, laplacian = wave.vgl(positions)
    moved = wave.vgl(positions[:, ::-1] @ rotation)
    for got, wanted in zip(moved, (value, gradient[:, ::-1] @ rotation, laplacian[:, ::-1]), strict=True):
        assert_allclose(got, wanted, rtol=1e-10, atol=1e-10)


@every_wave
def test_immutable_and_picklable(wave):
    for twin in (pickle.loads(pickle.dumps(wave)), copy.deepcopy(wave), eval(f"fockext.{wave!r}")):
        assert twin == wave
        assert hash(twin) == hash(wave)
        assert twin.psi(0.1, 0.2, 0.25) == wave.psi(0.1, 0.2, 0.25)
    assert WAVES.count(wave) == 1
    assert b"_wave" not in pickle.dumps(wave)
    with pytest.raises(AttributeError, match="immutable"):
        wave.Z = 3
    with pytest.raises(AttributeError, match="immutable"):
        del wave.Z
    with pytest.raises(TypeError):
        wave.a[2, 1] = 0


@pytest.mark.parametrize("form", ["series", "exponential"])
@pytest.mark.parametrize("order", [3, 8])
def test_triplets_pass_what_does_not_touch_their_node(form, order):
    wave = fockext.Expansion(2, -2.175, {"a41": 0.3}, order, form, "triplet")
    test_a_result_does_not_depend_on_length_position_or_layout(wave)
    test_bad_points_give_nan_alone(wave)
    test_derivatives_against_finite_differences(wave)


def test_no_temporaries():
    positions = random_positions(0, 50000, 0.3)
    triangle = sides(positions)
    for call in (lambda: [HELIUM.local_energy(*triangle)], lambda: HELIUM.vgl(positions)):
        tracemalloc.start()
        size = sum(result.nbytes for result in call())
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak - size < 20000
