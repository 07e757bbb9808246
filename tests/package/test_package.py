"""What an import gives, and what it needs."""

import pkgutil
import shutil
import subprocess
import sys

import pytest
from support import ROOT, python

import fockext


def failure(script, *flags, **options):
    result = subprocess.run([sys.executable, *flags, "-c", script], capture_output=True, text=True, **options)
    assert result.returncode != 0
    return result.stderr.splitlines()[-1]


def test_the_import_needs_numpy_alone():
    script = "import sys, numpy; old = set(sys.modules); import fockext; print(*set(sys.modules) - old)"
    packages = {name.split(".")[0] for name in python("-c", script).split()} - sys.stdlib_module_names
    assert {name for name in packages if "cython" not in name} <= {"fockext", "numpy"}


def test_nothing_is_public_by_accident():
    extras = {"symbolic", "plot", "numba", "pyqmc", "precise", "differentiable"}
    for module in (fockext, fockext.paper):
        assert {name for name in dir(module) if name[0] != "_"} - extras == set(module.__all__) - {"__version__"}
    assert {m.name for m in pkgutil.iter_modules(fockext.__path__) if m.name[0] != "_"} == extras | {"paper"}


@pytest.mark.parametrize(
    ("extra", "package"),
    [
        ("symbolic", "sympy"),
        ("plot", "matplotlib"),
        ("numba", "numba"),
        ("pyqmc", "pyqmc"),
        ("precise", "flint"),
        ("precise", "mpmath"),
        ("differentiable", "array_api_compat"),
    ],
)
def test_a_missing_dependency_names_its_extra(extra, package):
    assert f"fockext[{extra}]" in failure(f"import sys; sys.modules[{package!r}] = None; import fockext.{extra}")


def test_an_unbuilt_checkout_says_what_to_run(tmp_path):
    shutil.copytree(ROOT / "fockext", tmp_path / "fockext", ignore=shutil.ignore_patterns("*.so", "_generated"))
    assert f"python -m pip install -e {tmp_path}" in failure("import fockext; fockext.psi30", "-S", cwd=tmp_path)
