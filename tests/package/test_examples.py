"""The Python examples and the benchmark, briefly and seeded. test_c_library.py runs those in C and Fortran."""

import re

from support import ROOT, need, python

EXACT = -2.903724377034


def results(script, *options):
    printed = python(ROOT / "examples" / script, *options)
    return printed, {
        name: (float(x), float(dx)) for name, x, dx in re.findall(r"(\w+): energy (\S+) \+- ([^\s,]+)", printed)
    }


def test_numpy():
    _, found = results("vmc_numpy.py")
    energy, error = found["atom"]
    assert 0 < error < 1e-8
    assert abs(energy - EXACT) < 5 * error + 1e-10
    for name in ("host", "fock"):
        assert EXACT < found[name][0] < -2.87


def test_dask_runs_the_same_streams():
    need(modules=["dask", "distributed"])
    options = "--walkers", 50, "--steps", 32, "--optimise", 4, "--streams"
    assert results("vmc_numpy.py", *options, 3, "--dask") == results("vmc_numpy.py", *options, 3)
    assert results("vmc_numpy.py", *options, 1)[1]["host"] != results("vmc_numpy.py", *options, 2)[1]["host"]


def test_pyqmc():
    need(modules=["pyqmc"])
    _, found = results("vmc_pyqmc.py", "--walkers", 200, "--steps", 64, "--optimise", 3)
    assert sorted(found) == ["fock", "host"]
    for energy, error in found.values():
        assert EXACT - 5 * error < energy < -2.8


def test_the_benchmark_runs():
    printed = python(ROOT / "benchmarks" / "run.py", "--points", 1000)
    assert all(label in printed for label in ("C baseline", "paper.tau", "atom He: local_energy", "two threads"))
