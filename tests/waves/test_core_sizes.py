"""The core factor's search at any size and in any cell, against a plain sum; and its fitted parameters."""

import itertools
import pickle
import threading
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose, assert_array_equal
from support import seeds

from fockext import CoreJastrow

CELLS = {
    "molecule": None,
    "two far parts": None,
    "cube": 11 * np.eye(3),
    "smallest": 4 * np.eye(3),
    "skewed": np.array([[60, 0, 0], [170, 30, 0], [-40, 25, 14]]),
    "slab": np.diag([9, 9, 1e5]),
}


def system(name, seed, nuclei=120, electrons=(150, 130), size=11):
    rng = np.random.default_rng(seed)
    centres, x = (rng.uniform(-size, size, shape) / 2 for shape in ((nuclei, 3), (2, sum(electrons), 3)))
    if name == "two far parts":
        centres[::2, 0] += 1e6
        x[:, ::2, 0] += 1e6
    elif CELLS[name] is not None:
        x += rng.integers(-3, 4, x.shape) @ CELLS[name]
    charges = rng.choice([1, 8], nuclei)
    return CoreJastrow(charges, centres, electrons, 2, CELLS[name], rng.normal(scale=0.1, size=74)), x


def plain_sum(core, x):
    """Of U and its gradient, from one nucleus and one pair at a time."""
    value, gradient, up = 0, np.zeros_like(x), core.electrons[0]
    blocks = {
        Z: CoreJastrow([Z], [[0, 0, 0]], (1, 1), 2, None, p)
        for Z, p in zip([1, 8], np.split(core.parameters, 2), strict=True)
    }
    for Z, nucleus in zip(core.charges, core.nuclei, strict=True):
        offsets = x - nucleus
        if core.lattice is not None:
            offsets -= np.round(offsets @ np.linalg.inv(core.lattice)) @ core.lattice
        near = np.flatnonzero(np.linalg.norm(offsets, axis=1) < 2)
        pairs = np.array(list(itertools.product(near[near < up], near[near >= up])), int).reshape(-1, 2)
        values, gradients, _ = blocks[Z].vgl(offsets[pairs])
        value += values.sum()
        np.add.at(gradient, pairs, gradients)
    return value, gradient


def require_plain_sum(core, x, moved):
    value, gradient, laplacian = core.vgl(x)
    for found, wanted in zip((value[1], gradient[1]), plain_sum(core, x[1]), strict=True):
        assert_allclose(found, wanted, rtol=1e-8, atol=1e-8)
    for e in moved:
        _, own, own_laplacian = core.electron_vgl(x, e, x[:, e])
        assert_allclose(np.c_[own, own_laplacian], np.c_[gradient[:, e], laplacian[:, e]], rtol=1e-8, atol=1e-8)


@pytest.mark.parametrize("name", CELLS)
@settings(max_examples=2)
@given(seed=seeds)
def test_every_kind_of_cell(name, seed):
    core, x = system(name, seed, *[(), (20, (150, 60))][name == "smallest"])
    require_plain_sum(core, x, range(0, x.shape[1], 7))
    change = core.vgl(x)[0] - core.replace(parameters=None).vgl(x)[0]
    assert_allclose(core.parameter_vgl(x)[0] @ core.parameters, change, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("name", ["molecule", "smallest"])
@pytest.mark.parametrize(
    ("nuclei", "electrons"), [(12, (2, 1)), (12, (9, 8)), (12, (1, 47)), (12, (25, 24)), (24, (3, 3))]
)
def test_a_move_in_a_small_system_has_the_same_bits_alone_as_in_a_batch(name, nuclei, electrons):
    """The sizes lie on both sides of each limit at which the search or the kernel takes a shorter way."""
    core, x = system(name, 1, nuclei, electrons, 3)
    require_plain_sum(core, x, range(x.shape[1]))
    batch = np.random.default_rng(0).normal(size=(30, *x.shape[1:]))
    for e in (0, x.shape[1] - 1):
        together = np.column_stack(core.electron_vgl(batch, e, batch[:, e] / 2))
        assert np.count_nonzero(together[:, 0]) > 15
        assert_array_equal([np.hstack(core.electron_vgl(walker, e, walker[e] / 2)) for walker in batch], together)


@pytest.mark.parametrize(("nuclei", "electrons"), [(3000, (9000, 8000)), (40, (70000, 67000))])
@pytest.mark.slow
def test_more_particles_than_the_lists_hold_on_the_promised_stack(nuclei, electrons):
    core, x = system("molecule", 0, nuclei, electrons, 60)
    threading.stack_size(160 * 1024)  # 96 kB, and what Python takes
    try:
        found = []
        thread = threading.Thread(target=lambda: found.extend([core.vgl(x), core.electron_vgl(x, 0, x[:, 0])]))
        thread.start()
        thread.join()
    finally:
        threading.stack_size(0)
    assert_array_equal(found[0][0], core.vgl(x)[0])
    require_plain_sum(core, x, range(0, x.shape[1], x.shape[1] // 80))


def test_moves_that_share_a_walker_do_not_copy_it():
    core, _ = system("cube", 0, 10, (400, 400))
    x, new = (np.random.default_rng(0).normal(scale=5, size=shape) for shape in ((40, 1, 800, 3), (40, 50, 3)))
    for walkers in (x, np.broadcast_to(x, (40, 50, 800, 3)), x.astype(np.float32)):
        tracemalloc.start()
        value = core.electron_vgl(walkers, 3, new)[0]
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 2 * x.nbytes
        assert_array_equal(value[:, 7], core.electron_vgl(walkers[:, 0], 3, new[:, 7])[0])


def test_fitted_parameters_belong_to_their_elements():
    nuclei = 3 * np.arange(18)[:, None] * np.ones(3)
    every = CoreJastrow(range(1, 19), nuclei, (2, 2), parameters="fitted")
    assert every.cutoff[0] == 1e-6
    assert np.all((every.cutoff[1:] >= 1) & (every.cutoff[1:] <= 3))
    assert_array_equal(every.parameters.reshape(18, -1).any(axis=1), np.arange(18) > 0)
    some = CoreJastrow([8, 3, 8], nuclei[:3], (2, 2), lattice=20 * np.eye(3), parameters="fitted")
    assert_array_equal(some.parameters.reshape(2, -1), every.parameters.reshape(18, -1)[[2, 7]])
    assert_array_equal(some.cutoff, every.cutoff[[7, 2, 7]])
    plain = some.replace(cutoff=None, parameters=None)
    assert not plain.parameters.any()
    assert some == some.replace() == some.replace(parameters="fitted") == plain.replace(parameters="fitted")


@pytest.mark.parametrize(
    ("change", "hint"),
    [
        ({"charges": [19]}, "no fitted parameters for the charge 19"),
        ({"charges": [3.5]}, "no fitted parameters for the charge 3.5"),
        ({"cutoff": 1.7}, "belong to the cutoffs"),
        ({"lattice": 3 * np.eye(3)}, "half of the cell's smallest height"),
        ({"parameters": "best"}, "'fitted'"),
    ],
)
def test_what_the_fitted_parameters_do_not_suit(change, hint):
    with pytest.raises(ValueError, match=hint):
        CoreJastrow(**{"charges": [3], "nuclei": [[0, 0, 0]], "electrons": (2, 1), "parameters": "fitted"} | change)


def test_replace_keeps_no_parameters_that_belong_to_other_terms():
    nuclei = [[0, 0, 0], [0, 0, 3]]
    lithium, oxygen = (CoreJastrow([Z, 1], nuclei, (2, 2), parameters="fitted") for Z in (3, 8))
    assert lithium.replace(charges=[8, 1]) == lithium.replace(charges=[8, 1], parameters="fitted") == oxygen
    assert lithium.replace(charges=[1, 3]) == CoreJastrow([1, 3], nuclei, (2, 2), parameters="fitted")
    assert lithium.replace(charges=[3, 8], parameters=None) == CoreJastrow([3, 8], nuclei, (2, 2))
    assert_array_equal(lithium.replace(nuclei=np.eye(2, 3)).parameters, lithium.parameters)
    with pytest.raises(ValueError, match="belong to the cutoffs"):
        lithium.replace(cutoff=1.0)
    for change in ({"charges": [8, 1]}, {"cutoff": 1.0}):
        with pytest.raises(ValueError, match="optimised with"):
            lithium.replace(parameters=2 * lithium.parameters).replace(**change)


def test_a_pickle_names_nothing_of_numpy():
    """NumPy 1.23 cannot read the arrays of NumPy 2."""
    core = system("skewed", 0)[0]
    assert b"numpy" not in pickle.dumps(core)
    assert pickle.loads(pickle.dumps(core)) == core


@pytest.mark.parametrize("lattice", [None, np.diag([3600.0, 40, 40])])
def test_a_chain_with_one_far_atom(lattice):
    rng, centres = np.random.default_rng(0), np.outer(np.arange(600), [6.0, 0, 0])
    centres[-1] = 1e12 if lattice is None else 20
    x = np.tile(centres, (6, 1)) + rng.normal(size=(2, 3600, 3))
    require_plain_sum(CoreJastrow([8, 1] * 300, centres, (1800, 1800), 2, lattice, rng.normal(size=74)), x, [0, 3599])


@pytest.mark.parametrize("shift", [0, 1, -2])
def test_two_of_many_nuclei_may_not_coincide(shift):
    core = system("skewed", 0)[0]
    nuclei = core.nuclei.copy()
    nuclei[7] = nuclei[100] + shift * core.lattice[1]
    with pytest.raises(ValueError, match="coincide"):
        core.replace(nuclei=nuclei)
