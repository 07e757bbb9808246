"""`mean` gets its digits, or says how many it has, or is NaN."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import gauss, hemisphere

from fockext import AccuracyWarning, atom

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
    [  # from a separate prototype's quadrature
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


@pytest.mark.parametrize(
    "function",
    [
        lambda a, b, c: c**-3,
        lambda a, b, c: np.exp(3 * a),
        lambda a, b, c: np.exp(2.7 * c),
        lambda a, b, c: np.exp(a * a),
        lambda a, b, c: np.exp(2.9 * a) * (1 + b),
        lambda a, b, c: a > 20,  # it converges, but where Psi is lost in its error
    ],
)
def test_a_mean_that_diverges_is_nan(function):
    with pytest.warns(AccuracyWarning, match="NaN.*diverge") as caught:
        assert np.isnan(HELIUM.mean(function))
    assert [warning.filename for warning in caught] == [__file__]


def within(density, low, high, function=np.ones_like):
    """One Gauss rule, on a range in which all is smooth."""
    r, weights = gauss(60, low, high)
    return 4 * np.pi * weights @ (r * r * density(r) * function(r))


def peak(r, centre=1, width=0.001):
    return np.exp(-(((r - centre) / width) ** 2))


def test_steps_and_peaks_of_one_distance():
    assert HELIUM.mean(lambda a, b, c: c < 0.001) == pytest.approx(4.458e-10, rel=2e-4)  # from the cusp at 0.1063454
    pair, single = HELIUM.pair_density, lambda r: HELIUM.density(r) / 2
    for function, wanted in (
        (lambda a, b, c: c < 1e-6, within(pair, 0, 1e-6)),
        (lambda a, b, c: a < 1.003, within(single, 0, 1.003)),
        (lambda a, b, c: abs(b - 2) < 3e-4, within(single, 2 - 3e-4, 2 + 3e-4)),
        (lambda a, b, c: peak(a), within(single, 0.993, 1.007, peak)),
        (lambda a, b, c: 1 + peak(c), 1 + within(pair, 0.993, 1.007, peak)),
        (lambda a, b, c: peak(c, 3, 2e-4), within(pair, 2.9986, 3.0014, lambda r: peak(r, 3, 2e-4))),
    ):
        assert HELIUM.mean(function) == pytest.approx(wanted, rel=2e-8, abs=0)
    edges = np.linspace(0.1, 4, 12)
    found = HELIUM.mean(lambda a, b, c: [*(c < edges[:, None]), a * c])
    assert_allclose(found, [*(within(pair, 0, edge) for edge in edges), HELIUM.mean(lambda a, b, c: a * c)], rtol=2e-8)


@pytest.mark.parametrize("narrow", [lambda r: r < 0.001, pytest.param(peak, marks=pytest.mark.slow)])
def test_a_step_or_a_peak_in_a_function_of_several_distances(narrow):
    alone = HELIUM.mean(lambda a, b, c: (narrow(a), narrow(c)))
    found = HELIUM.mean(lambda a, b, c: 1.0 * narrow(a) + 2.0 * narrow(b) + 4.0 * narrow(c))
    assert found == pytest.approx(alone @ [3, 4], rel=1e-7, abs=0)


@pytest.mark.slow
def test_the_error_of_a_slanted_step_is_a_true_bound():
    s, weights = gauss(40, 0, 1.5)
    *shape, areas = hemisphere()
    wanted = (weights * s**5) @ HELIUM.psi(*(s[:, None] * side for side in shape)) ** 2 @ areas
    with pytest.warns(AccuracyWarning, match="good to only") as caught:
        found = HELIUM.mean(lambda a, b, c: a + b < 1.5)
    assert abs(found / wanted - 1) < float(re.search(r"only (\S+)", str(caught[0].message))[1]) <= 1e-3


def test_several_values_a_point():
    wanted = [1, 0.929472294874, 1.422070255566]  # from Drake's tables in the Springer Handbook of AMO Physics
    for function in (lambda a, b, c: (1, a, c), lambda a, b, c: np.column_stack([a**0, a, c])):
        assert_allclose(HELIUM.mean(function), wanted, rtol=1e-11)
    assert HELIUM.mean(lambda a, b, c: np.array([[a, b], [c, 1j * c]])).shape == (2, 2)
    assert_allclose(HELIUM.mean(lambda a, b, c: (np.where(a < 1, np.nan, 1), c)), [np.nan, wanted[2]])


def test_a_smooth_function_needs_no_refinement():
    calls = []
    HELIUM.mean(lambda a, b, c: calls.append(len(a)) or np.exp(-a) * c * c)
    assert len(calls) == 3 + 12  # a scan along each distance, and two rules for each order of the sides
