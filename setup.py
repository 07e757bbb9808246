"""Builds the extension from the committed files in generated/. It derives nothing."""

import shutil
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup

STAGED = Path("fockext/_generated")
LIBRARY = STAGED / "c"


def stage_generated_files() -> None:
    """Copies them into the package, with all the C in one folder, which is also what `fockext export-c` writes."""
    shutil.rmtree(STAGED, ignore_errors=True)
    for source, target in (
        ("generated/python", STAGED),
        ("generated/cython", STAGED),
        ("generated/c", LIBRARY),
        ("fockext/c", LIBRARY),
    ):
        shutil.copytree(source, target, dirs_exist_ok=True)
    shutil.copy2("LICENSE", LIBRARY)
    (STAGED / "__init__.py").touch()


stage_generated_files()
core = Extension(
    "fockext._core",
    ["fockext/_core.pyx", *sorted(map(str, LIBRARY.glob("*.c")))],
    depends=sorted(map(str, LIBRARY.rglob("*.h"))),
    include_dirs=[str(LIBRARY), numpy.get_include()],
    define_macros=[
        ("FOCKEXT_PYTHON", None),
        ("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION"),
        ("NPY_TARGET_VERSION", "NPY_1_23_API_VERSION"),
    ],
    extra_compile_args=["-O2", "-g0", "-fno-math-errno", "-fvisibility=hidden"],
    libraries=["m"],
)
setup(ext_modules=cythonize([core], build_dir="build/cython", language_level=3))
