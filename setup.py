"""Builds the extension from the committed files in generated/. It derives nothing."""

import os
import runpy
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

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
        ("fockext/c/paths", LIBRARY),
    ):
        shutil.copytree(source, target, ignore=shutil.ignore_patterns("paths"), dirs_exist_ok=True)
    shutil.copy2("LICENSE", LIBRARY)
    (LIBRARY / "VERSION").write_text(runpy.run_path("fockext/_package/version.py")["__version__"] + "\n")
    (STAGED / "__init__.py").touch()


class ParallelBuild(build_ext):
    """setuptools compiles the files of one extension one after another, and the kernels take a while."""

    def build_extensions(self) -> None:
        if self.compiler.compiler_type == "msvc":
            raise SystemExit("fockext needs GCC or Clang. On Windows, build with MinGW: build_ext --compiler=mingw32")
        compile_serially = self.compiler.compile

        def compile_in_parallel(sources: list[str], **options: Any) -> list[str]:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                slow_first = sorted(sources, key=lambda source: "fockext_path" not in source)
                return list(pool.map(lambda source: compile_serially([source], **options)[0], slow_first))

        self.compiler.compile = compile_in_parallel
        super().build_extensions()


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
    extra_compile_args=["-O2", "-g0", "-fno-fast-math", "-fno-math-errno", "-fvisibility=hidden"],
    libraries=[] if os.name == "nt" else ["m"],
)
setup(ext_modules=cythonize([core], build_dir="build/cython", language_level=3), cmdclass={"build_ext": ParallelBuild})
