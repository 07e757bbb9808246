"""The Python examples and the benchmark, briefly and seeded. tests/c/ runs those in C and Fortran."""

import re

import pytest
from support import ROOT, need, python

EXACT = -2.903724377034


def results(script, *options):
    printed = python(ROOT / "examples" / script, *options)
    return printed, {
        name: (float(x), float(dx)) for name, x, dx in re.findall(r"(\w+): energy (\S+) \+- ([^\s,]+)", printed)
    }


@pytest.mark.parametrize("ion", ["H-", "He", "Li+"])
def test_kohn_sham(ion):
    printed = python(ROOT / "examples" / "kohn_sham.py", ion)
    pairs = re.findall(r"= (\S+), published (\S+)", printed)
    assert len(pairs) == 1 + (ion == "He")
    assert all(abs(float(found) - float(published)) < 1e-6 for found, published in pairs)
    r, _, potential = map(float, printed.splitlines()[-3].split())
    assert r * potential == pytest.approx(-1, abs=0.02)


def test_numpy():
    _, found = results("vmc_numpy.py")
    energy, error = found["atom"]
    assert 0 < error < 1e-8
    assert abs(energy - EXACT) < 5 * error + 1e-10
    for name in ("host", "fock"):
        assert EXACT < found[name][0] < -2.87


@pytest.mark.slow
def test_dask_runs_the_same_streams():
    need(modules=["dask", "distributed"])
    options = "--walkers", 50, "--steps", 32, "--optimise", 4, "--streams"
    assert results("vmc_numpy.py", *options, 3, "--dask") == results("vmc_numpy.py", *options, 3)
    assert results("vmc_numpy.py", *options, 1)[1]["host"] != results("vmc_numpy.py", *options, 2)[1]["host"]


@pytest.mark.slow
def test_pyqmc():
    need(modules=["pyqmc"])
    _, found = results("vmc_pyqmc.py", "--walkers", 200, "--steps", 64, "--samples", 4000)
    assert sorted(found) == ["core", "host"]
    assert found["core"][1] < found["host"][1] / 2
    for energy, error in found.values():
        assert EXACT - 5 * error < energy < -2.8


@pytest.mark.slow
def test_the_benchmark_runs():
    need(modules=["pyqmc"])
    printed = python(ROOT / "benchmarks" / "run.py", "--points", 1000)
    assert all(
        label in printed
        for label in (
            "C baseline",
            "paper.tau",
            "atom He: local_energy",
            "two threads",
            "800 waters",
            "cusp repair adds",
            "He 2³S",
        )
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "label"),
    [
        ("extras.py precise --short", "order 4, 10 digits"),
        ("extras.py differentiable --short", "psi30 under jax.jit"),
        ("variance.py energy --systems He --walkers 100 --samples 2000 --measure 500 --lines 1", "line_minimization"),
        ("variance.py unseen --systems He2+ --walkers 100 --samples 2000 --measure 500", "gain"),
    ],
)
def test_the_other_benchmarks_run(command, label):
    need(modules=["pyqmc", "jax"])
    assert label in python(*command.split(), cwd=ROOT / "benchmarks")
