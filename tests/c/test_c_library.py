"""The exported library from C, C++ and Fortran."""

import re

import pytest
from c_builds import CANNOT_RUN, SAME_PATH, SOURCES, STRICT, compile_all, link_and_run, numbers, passes_on_every_path
from same_values import numpy_values
from support import need, run

import fockext

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def objects(library, tmp_path_factory):
    """Built with no flag but -O2, as the header says."""
    return compile_all(library, tmp_path_factory.mktemp("objects"), "cc", "-O2", SAME_PATH, idle=CANNOT_RUN)


@pytest.mark.parametrize(("compiler", "flags"), [("cc", []), ("c++", ["-x", "c++"])])
def test_c_and_cpp_give_numpys_values(library, objects, tmp_path, compiler, flags):
    need(programs=[compiler])
    printed = link_and_run(tmp_path, compiler, *STRICT, "-I", library, *objects, *flags, SOURCES / "print_values.c")
    assert numbers(printed) == numpy_values()


def test_fortran_gives_numpys_values(library, objects, tmp_path):
    need(programs=["gfortran"])
    sources = library / "fockext.f90", SOURCES / "print_values.f90"
    assert (
        numbers(link_and_run(tmp_path, "gfortran", "-std=f2008", "-Wall", "-Werror", *sources, *objects))
        == numpy_values()
    )


def test_every_path(library, objects, tmp_path):
    passes_on_every_path(library, tmp_path, objects, "cc")


def test_no_allocation_no_mutable_state_and_one_prefix(objects):
    need(programs=["nm", "size"])
    assert not re.search(r" U (\w*alloc|free|\w*printf|exit|abort|getenv)$", run("nm", *objects), re.MULTILINE)
    assert not re.search(r"^\.(data|bss|tbss|tdata)\s+[1-9]", run("size", "-A", *objects), re.MULTILINE)
    defined = re.findall(r"^\w+ \w (\w+)$", run("nm", "-g", "--defined-only", *objects), re.MULTILINE)
    assert "fockext_psi30" in defined
    assert all(name.startswith("fockext_") for name in defined)


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_it_builds_clean_as_c99_and_passes_on_every_path(library, tmp_path, compiler):
    need(programs=[compiler])
    command = compiler, "-std=c99", "-O2", *STRICT
    objects = compile_all(library, tmp_path, *command, "-fstack-usage")
    # The frames tell of paths that this processor cannot run, and of spills in the innermost loop.
    frames = re.findall(r":(\w+)[\w.]*\t(\d+)", "".join(path.read_text() for path in tmp_path.glob("*.su")))
    assert max(int(size) for _, size in frames) < 32 * 1024
    assert max(int(size) for name, size in frames if name == "step_sums") < 2 * 1024
    passes_on_every_path(library, tmp_path, objects, *command)


def test_under_the_sanitizers(library, tmp_path):
    need(programs=["gcc"])
    command = "gcc", "-O1", "-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"
    unused = {"portable": ("avx2", "fma_point"), "avx512": ("avx2", "portable", "portable_point")}
    idle = *CANNOT_RUN, *unused.get(fockext.instruction_set(), ("portable", "portable_point"))
    built = compile_all(library, tmp_path, *command, SAME_PATH, idle=idle)
    assert ", 0 wrong" in link_and_run(
        tmp_path, *command, "-I", library, "-DSTACK_KB=4096", SOURCES / "test_library.c", *built, "-pthread"
    )


def test_eight_lanes_give_the_same_bits(library, objects, tmp_path):
    """The AVX-512 kernels, with their intrinsics left to plain C, so that they run on any processor with AVX2."""
    if fockext.instruction_set() != "avx2":
        pytest.skip("stands in for AVX-512 on a processor that stops at AVX2")
    source = re.sub(r"#define (INTRINSIC|TARGET).*", "", (library / "fockext_path_avx512.c").read_text())
    (tmp_path / "wide.c").write_text(source.replace("fockext_avx512", "fockext_avx2"))
    others = [path for path in objects if path.stem != "fockext_path_avx2"]
    command = "cc", "-O0", "-DSTACK_KB=4096", "-I", library, "wide.c", SOURCES / "test_library.c", *others, "-pthread"
    assert ", 0 wrong" in link_and_run(tmp_path, *command)
