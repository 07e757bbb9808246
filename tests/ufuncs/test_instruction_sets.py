"""Every path that this processor has must pass the numerical tests."""

import os
import subprocess
import sys
import sysconfig

import pytest
from support import ROOT, python

import fockext
from fockext._core import INSTRUCTION_SETS

NUMERICAL = [
    "ufuncs/test_reference.py",
    "ufuncs/test_ufuncs.py",
    "ufuncs/test_loops.py",
    "waves/test_waves.py",
    "waves/test_expansion.py",
    "waves/test_jastrow.py",
    "waves/test_core.py",
    "waves/test_core_sizes.py",
    "waves/test_triplets.py",
    "ufuncs/test_special_functions.py",
    "states/test_any_state.py::test_the_schroedinger_equation_by_finite_differences",
]


@pytest.mark.slow
@pytest.mark.parametrize("name", INSTRUCTION_SETS)
def test_forced_path(name):
    environment = os.environ | {"FOCKEXT_ISA": name}
    assert python("-c", "import fockext; print(fockext.instruction_set())", env=environment).strip() == name
    if name != fockext.instruction_set():
        assert " passed" in python("-m", "pytest", "-q", *NUMERICAL, cwd=ROOT / "tests", env=environment)


def test_an_unknown_path_is_refused():
    command = [sys.executable, "-c", "import fockext"]
    result = subprocess.run(command, env=os.environ | {"FOCKEXT_ISA": "sse9"}, capture_output=True, text=True)
    assert result.returncode == 1
    assert "FOCKEXT_ISA is 'sse9'; this processor allows portable" in result.stderr


@pytest.mark.parametrize("start", [[f"{sysconfig.get_path('scripts')}/fockext"], [sys.executable, "-m", "fockext"]])
def test_the_command_refuses_an_unknown_path_in_one_line(start):
    command = [*start, "info"]
    result = subprocess.run(command, env=os.environ | {"FOCKEXT_ISA": "sse9"}, capture_output=True, text=True)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert result.stderr.startswith("fockext: FOCKEXT_ISA is 'sse9'")
