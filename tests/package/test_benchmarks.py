"""The Monte Carlo benchmarks on small cases. No time is judged here, only what they make of their samples."""

import re

import numpy as np
import pytest
from support import ROOT, need, python

HELIUM, LITHIUM = -2.903724, -7.478060
SMALL = "--walkers", 100, "--samples", 2000

pytestmark = pytest.mark.slow


def benchmark(*command):
    need(modules=["pyqmc"])
    return python(*command, cwd=ROOT / "benchmarks")


@pytest.mark.parametrize("job", [("vmc", "--steps", 20), ("dmc", "--stretch", 0.5, "--runs", 2)], ids=["vmc", "dmc"])
def test_efficiency(job):
    printed = benchmark("efficiency.py", *job, "--systems", "Li", *SMALL)
    rows = np.array(re.findall(r"energy (\S+) \+- (\S+), check \S+ efficiency (\S+)", printed), float)
    energy, error, efficiency = rows.T
    assert np.all(abs(energy - LITHIUM) < 5 * error + 0.005)
    assert np.mean(error[1::2]) < np.mean(error[::2]) / 2  # the host's rows and the core factor's alternate
    gains = np.array(re.findall(r"gain (?:at [\d.]+: )?([\d.]+) \+-", printed), float)
    assert gains == pytest.approx(efficiency[1::2] / efficiency[::2], rel=0.06)


def test_variance():
    printed = benchmark("variance.py", "--systems", "He", *SMALL, "--measure", 2000)
    energy, error, variance = np.array(re.findall(r"energy (\S+) \+- (\S+) +variance (\S+)", printed), float).T
    assert np.all(abs(energy - HELIUM) < 5 * error + 0.004)
    assert variance[1] < variance[0] / 5
