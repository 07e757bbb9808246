"""Another extension can cimport the C functions, with nothing to link."""

import json
import os
from pathlib import Path

import pytest
from same_values import numpy_values
from support import ROOT, code_blocks, python

import fockext

SETUP = """
from Cython.Build import cythonize
from setuptools import Extension, setup
import fockext

extension = Extension("values_from_cython", ["values_from_cython.pyx"], include_dirs=[fockext.get_include()])
setup(ext_modules=cythonize([extension], include_path=[{parent!r}]))
"""


@pytest.mark.slow
def test_cython_gives_numpys_values(tmp_path):
    (from_the_manual,) = code_blocks("docs/languages.md", "cython")
    source = (ROOT / "tests" / "hosts" / "values_from_cython.pyx").read_text()
    (tmp_path / "values_from_cython.pyx").write_text(source + from_the_manual)
    (tmp_path / "setup.py").write_text(SETUP.format(parent=str(Path(fockext.__file__).parent.parent)))
    python("setup.py", "build_ext", "--inplace", cwd=tmp_path)
    script = "import same_values, values_from_cython as m; print(m.values(same_values.WAVES, same_values.CORE))"
    printed = python("-c", script, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(ROOT / "tests")})
    assert json.loads(printed) == numpy_values()
    script = (
        "import fockext, same_values as s, values_from_cython as m; state, x = fockext.atom('Ps-'), s.STATE_POINTS[5]"
    )
    script += "; assert m.psi_of_a_copy(state, x) == state.psi_at(x) > 0"
    script += "; assert m.energy(state, 1, 2, 2.5) == state.local_energy(1, 2, 2.5)"
    python("-c", script, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(ROOT / "tests")})
