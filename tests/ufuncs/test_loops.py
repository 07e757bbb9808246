"""The ufuncs' loops as good citizens: in reductions, with other people's flags, and on a small stack."""

from functools import reduce
from itertools import accumulate

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import ROOT, python
from test_ufuncs import UFUNCS

import fockext

BINARY = [ufunc for ufunc in UFUNCS if (ufunc.nin, ufunc.nout) == (2, 1)]


@pytest.mark.parametrize("ufunc", BINARY, ids=lambda ufunc: ufunc.__name__)
@pytest.mark.parametrize("count", [2, 20, 200])
def test_reductions_go_step_by_step(ufunc, count):
    x = np.linspace(0.5, 1.5, count)
    assert_array_equal(ufunc.reduce(x), reduce(ufunc, x))
    assert_array_equal(ufunc.accumulate(x), list(accumulate(x, ufunc)))
    assert_array_equal(ufunc.reduceat(x, [0, 1]), [x[0], reduce(ufunc, x[1:])])
    table = np.outer(x, [1, 0.5, 0.25])
    for axis in (0, 1):
        assert_array_equal(ufunc.reduce(table, axis), reduce(ufunc, np.moveaxis(table, axis, 0)))
    target = np.ones(1)
    ufunc.at(target, np.zeros(count, int), x)
    assert_array_equal(target, reduce(ufunc, x, 1.0))


def test_the_value_of_one_reduction():
    assert fockext.paper.psi20_2.reduce(np.linspace(0.5, 1.5, 20)) == pytest.approx(0.626483, abs=1e-6)


@pytest.mark.parametrize("count", [100, 100_000])
def test_the_overflow_of_a_cast_is_still_reported(count):
    charges = np.r_[1e100, np.ones(count - 1)]
    with np.errstate(over="raise"), pytest.raises(FloatingPointError):
        fockext.psi10(1.0, 1.0, charges, out=np.empty(count, np.float32))


@pytest.mark.slow
def test_every_call_fits_the_stack_of_a_musl_thread():
    assert python(ROOT / "tests" / "ufuncs" / "on_a_small_stack.py") == "done\n"
