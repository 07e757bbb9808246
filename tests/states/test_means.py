"""`mean` gets its digits, or says that it has not."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import gauss

from fockext import atom

pytestmark = pytest.mark.filterwarnings("error")

HELIUM = atom("He")


def theta(r1, r2, r12):
    return np.arccos(np.clip((r1 * r1 + r2 * r2 - r12 * r12) / (2 * r1 * r2), -1, 1))


def from_density(function, width=0.05):
    """A mean over r1 alone is an integral in one dimension, here over the square root of r1."""
    t, weights = np.hstack([gauss(12, start, start + width) for start in np.arange(0, 4, width)])
    return 4 * np.pi * weights @ (t**5 * HELIUM.density(t * t) * function(t * t))


@pytest.mark.parametrize(
    ("function", "wanted", "last_digit"),
    [
        (theta, 1.6468140, 1e-7),
        (lambda a, b, c: np.log(c) / c**2, -1.24731, 1e-5),
        (lambda a, b, c: a**-2.5, 20.58, 1e-2),
    ],
)
def test_singular_functions(function, wanted, last_digit):
    assert abs(HELIUM.mean(function) - wanted) < last_digit / 2


@pytest.mark.parametrize(
    "function", [lambda r: r**-2.5, np.log, pytest.param(lambda r: np.sinc(50 * r / np.pi), marks=pytest.mark.slow)]
)
def test_functions_of_one_radius(function):
    size = from_density(lambda r: abs(function(r)))
    assert abs(HELIUM.mean(lambda a, b, c: function(a)) - from_density(function)) < 2e-8 * size


def test_a_mean_that_diverges_says_so():
    with pytest.warns(UserWarning, match="error of about.*may diverge"):
        HELIUM.mean(lambda a, b, c: c**-3)


@pytest.mark.slow
def test_a_step_is_not_overlooked():
    r, weights = gauss(40, 0, 1.003)
    with pytest.warns(UserWarning, match="may have a step"):
        found = HELIUM.mean(lambda a, b, c: a < 1.003)
    assert found == pytest.approx(2 * np.pi * weights @ (r * r * HELIUM.density(r)), abs=1e-5)


def test_several_values_a_point():
    wanted = [1, 0.929472294874, 1.422070255566]
    for function in (lambda a, b, c: (1, a, c), lambda a, b, c: np.column_stack([a**0, a, c])):
        assert_allclose(HELIUM.mean(function), wanted, rtol=1e-11)
    assert HELIUM.mean(lambda a, b, c: np.array([[a, b], [c, 1j * c]])).shape == (2, 2)
    assert_allclose(HELIUM.mean(lambda a, b, c: (np.where(a < 1, np.nan, 1), c)), [np.nan, wanted[2]])


def test_a_smooth_function_needs_no_refinement():
    calls = []
    HELIUM.mean(lambda a, b, c: calls.append(len(a)) or np.exp(-a) * c * c)
    assert len(calls) == 12  # two rules, for each order of the sides
