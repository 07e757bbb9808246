"""What every ufunc must do, whatever it computes. They are discovered, not listed."""

import doctest
import pickle
import re
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import python

import fockext

UFUNCS = [x for module in (fockext, fockext.paper) for x in vars(module).values() if isinstance(x, np.ufunc)]
RANGES = {
    "alpha": (0, np.pi),
    "theta": (0, np.pi),
    "x": (-3, 1),
    "r1": (1, 2),
    "r2": (1, 2),
    "r12": (1, 2),
    "r": (0, 2),
}
BAD = {"alpha": [-1e-9, np.pi + 1e-6], "theta": [-1e-9, 4], "r1": [-1, 9], "r2": [-1, 9], "r12": [-1e-9, 9], "r": [-1]}
BAD |= {"l": [-1, 65, 0.5, 2.0**32], "k": [-2, 9, 8.5, 1e18], "p": [-1, 0.5, 5]}

every_ufunc = pytest.mark.parametrize("ufunc", UFUNCS, ids=lambda ufunc: ufunc.__name__)


def names(ufunc):
    return re.findall(r"^(\w+) : array_like", ufunc.__doc__, re.MULTILINE)


def inputs(ufunc, count=37):
    rng = np.random.default_rng(count)
    integers = {"k": 2.0 * rng.integers(4, 8, count), "l": 1.0 * rng.integers(0, 5, count)}
    if "closed" in ufunc.__name__:  # only some indices have a closed form
        k = 1.0 * rng.integers(2, 9, count)
        p = k // 2 - ("triplet" in ufunc.__name__) - (k % 2 == 0) * (k > 2) * rng.integers(0, 2, count)
        integers = {"k": k, "p": p, "l": integers["l"] + 4}
    return [
        integers[name] if name in integers else rng.uniform(*RANGES.get(name, (-2, 2)), count) for name in names(ufunc)
    ]


def call(ufunc, *arguments, **options):
    """The outputs, stacked along a first axis."""
    result = ufunc(*arguments, **options)
    return np.array(result if ufunc.nout > 1 else [result])


def test_all_are_found():
    assert len(UFUNCS) == 50
    assert all(len(names(ufunc)) == ufunc.nin for ufunc in UFUNCS)


@every_ufunc
def test_a_result_does_not_depend_on_length_or_position(ufunc):
    arguments = inputs(ufunc, 1100)
    whole = call(ufunc, *arguments)
    assert np.isfinite(whole).all()
    for count in (*range(18), 31, 32, 33, 63, 64, 65, 499, 500, 501, 1025):
        part = slice(count % 7, count % 7 + count)
        assert_array_equal(call(ufunc, *(x[part] for x in arguments)), whole[:, part])
    for part in (slice(None, None, -1), slice(3, None, 7), slice(None, None, -3)):
        assert_array_equal(call(ufunc, *(x[part] for x in arguments)), whole[:, part])


@every_ufunc
def test_broadcasting_and_scalar_parameters(ufunc):
    arguments = inputs(ufunc)
    for varied in range(ufunc.nin):
        mixed = [x[:5, None] if i == varied else x if i < 2 else x[0] for i, x in enumerate(arguments)]
        assert_array_equal(call(ufunc, *mixed), call(ufunc, *(x.copy() for x in np.broadcast_arrays(*mixed))))
    for kind in (float, np.array):
        assert_array_equal(call(ufunc, *(kind(x[0]) for x in arguments)), call(ufunc, *arguments)[:, 0])
    assert call(ufunc, *(np.empty((0, 3)) for _ in arguments)).shape == (ufunc.nout, 0, 3)


@every_ufunc
def test_out_where_and_in_place(ufunc):
    arguments = inputs(ufunc, 700)
    wanted, chosen = call(ufunc, *arguments), np.arange(700) % 50 > 5
    out = np.full((700, ufunc.nout), 7.0).T
    ufunc(*arguments, out=tuple(out), where=chosen)
    assert_array_equal(out, np.where(chosen, wanted, 7))
    for first in range(ufunc.nin - ufunc.nout + 1):
        copies = [x.copy() for x in arguments]
        assert_array_equal(call(ufunc, *copies, out=tuple(copies[first : first + ufunc.nout])), wanted)


@every_ufunc
@pytest.mark.parametrize("dtype", [np.float32, np.int8, np.int64])
def test_narrow_input_computes_in_double(ufunc, dtype):
    arguments = [x.astype(dtype) for x in inputs(ufunc)]
    result = call(ufunc, *arguments)
    assert result.dtype == np.float64
    assert np.isfinite(result).all()
    assert_array_equal(result, call(ufunc, *(x.astype(float) for x in arguments)))


@every_ufunc
def test_bad_input_spoils_its_own_element_alone(ufunc):
    arguments = inputs(ufunc)
    wanted = call(ufunc, *arguments)
    wanted[:, 5] = np.nan
    for i, name in enumerate(names(ufunc)):
        for bad in (np.nan, np.inf, -np.inf, *BAD.get(name, [])):
            spoiled = [x.copy() for x in arguments]
            spoiled[i][5] = bad
            assert_array_equal(call(ufunc, *spoiled), wanted)
            assert np.isnan(call(ufunc, *arguments[:i], bad, *arguments[i + 1 :])).all()
            assert np.isnan(call(ufunc, *(x[5] for x in spoiled))).all()


@every_ufunc
def test_the_boundary_is_valid_and_quiet(ufunc):
    edges = np.array([0, -0.0, 5e-324, 1e-200, np.pi / 2, np.pi, np.float32(np.pi), np.nextafter(np.pi, 4)])
    grid = {"alpha": edges[:, None], "theta": edges}
    with np.errstate(all="raise"):
        result = call(ufunc, *(grid.get(name, x[0]) for name, x in zip(names(ufunc), inputs(ufunc), strict=True)))
    assert np.isfinite(result).all()


@every_ufunc
def test_docstring_example(ufunc):
    test = doctest.DocTestParser().get_doctest(ufunc.__doc__, {}, ufunc.__name__, None, 0)
    assert tuple(doctest.DocTestRunner().run(test)) == (0, 2)


def test_pickling_into_a_new_process(tmp_path):
    (tmp_path / "calls").write_bytes(pickle.dumps([(f, inputs(f), call(f, *inputs(f))) for f in UFUNCS]))
    script = "import pickle, numpy; print(sum(bool((numpy.array(f(*x)) == y).all()) for f, x, y in pickle.load(open('calls', 'rb'))))"  # noqa: E501
    assert int(python("-c", script, cwd=tmp_path)) == len(UFUNCS)


def test_subnormals_survive_the_import():
    assert sys.float_info.min / 4 > 0
