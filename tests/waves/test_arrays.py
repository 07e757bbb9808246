"""What an array carries is honoured or refused by every method of every wave, and never dropped."""

import copy
import pickle
from functools import partial
from importlib import import_module

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import need, python, random_positions

import fockext

HELIUM = fockext.atom("He")
WAVES = HELIUM, HELIUM.expansion(4), fockext.Jastrow(2, 2.0)
NAMES = "psi", "local_energy", "log_derivatives", "parameter_derivatives"
METHODS = [getattr(wave, name) for wave in WAVES for name in NAMES if hasattr(wave, name)]
SIDES = np.array([0.4, 0.5, 0.6])
BOHR = 0.529177210544  # in angstrom

every_method = pytest.mark.parametrize("method", METHODS, ids=lambda m: f"{type(m.__self__).__name__}.{m.__name__}")
every_wave = pytest.mark.parametrize("wave", WAVES, ids=lambda wave: type(wave).__name__)


def library(name):
    need(modules=[name.split(".")[0]])
    return import_module(name)


@pytest.fixture(params=["astropy", "pint"], scope="module")
def units(request):
    return library("astropy.units") if request.param == "astropy" else library("pint").UnitRegistry()


@every_method
def test_lengths_are_converted(method, units):
    sides = SIDES * BOHR * units.angstrom
    assert_allclose(method(sides, 0.5, list(sides)), method(SIDES, 0.5, SIDES), rtol=1e-6)
    with pytest.raises((TypeError, ValueError)):
        method(SIDES * units.second, 0.5, 0.5)


def test_other_arguments_with_units(units):
    assert HELIUM.psi(*[0.5 * units.angstrom] * 3) == pytest.approx(0.0547752, abs=1e-7)
    positions = random_positions(0, 4, 0.5)
    assert_allclose(HELIUM.vgl(positions * BOHR * units.angstrom)[1], HELIUM.vgl(positions)[1], rtol=1e-6)
    psi30 = partial(WAVES[1].coefficient, 3, 0)
    assert psi30(90 * units.degree, 1) == pytest.approx(psi30(np.pi / 2, 1))
    assert fockext.Jastrow(2, BOHR * units.angstrom).cutoff == pytest.approx(1)
    with pytest.raises(TypeError, match="unit"):
        fockext.Expansion(2, -79 * units.eV)


@every_method
def test_masks_are_joined(method):
    result = method(np.ma.array(SIDES, mask=[1, 0, 0]), np.ma.array(SIDES, mask=[0, 0, 1]), 0.5)
    assert result.mask.reshape(3, -1).all(axis=1).tolist() == [True, False, True]
    assert_array_equal(result[1], method(0.5, 0.5, 0.5))


@every_wave
def test_a_masked_coordinate_masks_its_walker(wave):
    positions = np.ma.array(random_positions(0, 3, 0.5))
    positions[1, 0, 2] = np.ma.masked
    for part in wave.vgl(positions):
        assert part.mask.reshape(3, -1).all(axis=1).tolist() == [False, True, False]


@every_method
def test_named_dimensions(method):
    xarray = library("xarray")
    result = method(xarray.DataArray(SIDES, {"x": SIDES}), xarray.DataArray(SIDES, dims="y"), 0.5)
    assert result.dims[:2] == ("x", "y")
    assert_array_equal(result.x, SIDES)
    assert_array_equal(result, method(SIDES[:, None], SIDES, 0.5))


@every_wave
def test_named_positions(wave):
    positions = library("xarray").DataArray(random_positions(0, 3, 0.5), dims=("walker", "e", "xyz"))
    assert [part.dims for part in wave.vgl(positions)] == [("walker",), ("walker", "e", "xyz"), ("walker", "e")]


def test_a_pandas_index_is_kept_or_refused():
    pandas = library("pandas")
    series = pandas.Series(SIDES, index=list("abc"))
    assert HELIUM.psi(series, 0.5, 0.5)["b"] == HELIUM.psi(0.5, 0.5, 0.5)
    with pytest.raises(ValueError, match="align"):
        HELIUM.psi(series, series[::-1], 0.5)


@every_method
def test_a_mismatch_names_the_users_shapes_alone(method):
    with pytest.raises(ValueError, match=r"^the shapes \(2,\), \(3,\), \(\) cannot"):
        method(np.ones(2), np.ones(3), 1.0)


@every_wave
def test_every_attribute_can_be_sent_to_another_process(wave):
    for name, value in vars(wave).items():
        if name[0] != "_":
            assert pickle.loads(pickle.dumps(value)) == copy.deepcopy(value) == value


def test_names_as_typed():
    assert {fockext.atom(name).Z for name in ("Li⁺", "li +", " LI1+", "Li^{+}")} == {3}
    assert [fockext.atom(name).Z for name in ("H⁻", "Ne⁸⁺", "Be 2+")] == [1, 10, 4]
    assert HELIUM.energy == HELIUM.E
    assert fockext.Expansion(2, -3, {"a21": 0.5}) == fockext.Expansion(2, -3, {(2, 1): 0.5})
    with pytest.raises(ValueError, match="both"):
        fockext.Jastrow(2, 1, a={"a21": 0.5, (2, 1): 0.4})
    with pytest.raises(AttributeError, match=r"Expansion.coefficient\(5, 0"):
        fockext.psi50  # noqa: B018
    assert "Figure" in python("-c", "import fockext; print(type(fockext.plot.convergence('He')))")
