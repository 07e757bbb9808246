"""The library for 64-bit Arm, under emulation, and for Windows, as far as linking."""

import re

import pytest
from c_builds import SOURCES, STRICT, compile_all, numbers
from same_values import numpy_values
from support import need, run

import fockext

pytestmark = pytest.mark.slow


def test_arm(library, tmp_path):
    need(programs=["aarch64-linux-gnu-gcc", "qemu-aarch64"])
    command = "aarch64-linux-gnu-gcc", "-std=c99", "-O2", *STRICT, "-I", library
    objects = [path for path in compile_all(library, tmp_path, *command) if "dispatch" not in path.name]

    def emulate(source, *flags):
        sources = SOURCES / source, library / "fockext_dispatch.c"
        run(*command, *flags, *sources, *objects, "-static", "-pthread", "-lm", "-o", tmp_path / "program")
        return run("qemu-aarch64", tmp_path / "program")

    for limit, name in enumerate(["portable", "neon"]):
        printed = emulate("test_library.c", f"-DFOCKEXT_ISA_LIMIT={limit}", "-DSTACK_KB=128")  # the least it allows
        assert re.fullmatch(rf"{name}: \d+ checks, 0 wrong\n", printed)
    slack = 1e-13 if fockext.instruction_set() == "portable" else 0  # with fused multiply-adds the bits are the same
    assert numbers(emulate("print_values.c")) == pytest.approx(numpy_values(), rel=slack, abs=slack)

    assembly = run("aarch64-linux-gnu-objdump", "-d", tmp_path / "fockext_path_neon.o")
    inner_loop = re.search(r"<add_hessian\S*>:\n(.*?)\n\n", assembly, re.DOTALL)[1]
    assert len(re.findall(r"\tfmla\tv\d+\.2d", inner_loop)) > inner_loop.count("\n") / 3
    assert not re.search(r"\t(bl|fmadd|fmul)\t", inner_loop)


def test_windows(library, tmp_path):
    need(programs=["x86_64-w64-mingw32-gcc"])
    command = "x86_64-w64-mingw32-gcc", "-O2", "-Wall", "-Werror", "-I", library
    run(*command, SOURCES / "print_values.c", *compile_all(library, tmp_path, *command), "-o", tmp_path / "program.exe")
    assert (tmp_path / "program.exe").read_bytes().startswith(b"MZ")
