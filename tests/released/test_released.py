"""The names and the stored data of each release still work. record.py made the files, at that release."""

import json
import pickle
from importlib import import_module
from pathlib import Path

import pytest
import record
from numpy.testing import assert_allclose, assert_array_equal
from support import need

import fockext

pytestmark = pytest.mark.parametrize("release", sorted(Path(__file__).parent.glob("[0-9]*")), ids=lambda p: p.name)


def names(release, kind):
    return json.loads((release / "names.json").read_text())[kind]


def unpickle(release, kind):
    return pickle.loads((release / f"{kind}.pickle").read_bytes())


@pytest.mark.parametrize("extra", ["", "pyqmc"])
def test_python_names_and_arguments(release, extra):
    need(modules=extra.split())
    old = {name: x for name, x in names(release, "python").items() if (".pyqmc." in name) == bool(extra)}
    new = record.python_names(
        ["fockext.pyqmc"] if extra else [f"fockext{m}" for m in ("", ".paper", ".symbolic", ".plot")]
    )
    for name, arguments in old.items():
        assert new[name][: len(arguments)] == arguments, name
        assert all("=" in added for added in new[name][len(arguments) :]), name


def test_c_declarations_and_flags(release):
    assert set(names(release, "c")) <= set(record.c_declarations())
    assert set(names(release, "flags")) <= set(record.flags())


def test_pickled_ufuncs_and_waves(release):
    for ufunc, value in unpickle(release, "ufuncs"):
        assert ufunc is (getattr(fockext, ufunc.__name__, None) or getattr(fockext.paper, ufunc.__name__))
        assert_allclose(record.ufunc_value(ufunc), value, rtol=1e-13, atol=1e-15)
    for wave, value in unpickle(release, "waves"):
        assert_allclose(wave.log_derivatives(*record.TRIANGLE), value, rtol=1e-11)


def test_pickled_pyqmc_factors_and_their_hdf5_file(release):
    need(modules=["pyqmc"])
    _, wave, _, walkers = record.lithium_hydride()
    fresh, used, results = unpickle(release, "factors")
    assert_allclose(record.factor_results(used, walkers), results, rtol=1e-10, atol=1e-13)
    assert_array_equal(fresh.recompute(walkers), wave.wf_factors[2].recompute(walkers))
    import_module("pyqmc.wftools").read_wf(wave, release / "linemin.hdf5")
    wave.recompute(walkers)
    assert_allclose(record.factor_results(wave.wf_factors[2], walkers), results, rtol=1e-10, atol=1e-13)
