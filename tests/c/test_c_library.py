"""The exported library from C, C++ and Fortran."""

import re

import numpy as np
import pytest
from c_builds import CANNOT_RUN, SAME_PATH, SOURCES, STRICT, compile_all, link_and_run, numbers, passes_on_every_path
from same_values import STATES, numpy_values, state_values
from support import code_blocks, need, run

import fockext
from fockext._states.tabulated.file import NO_TABLE, StateFile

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


@pytest.mark.parametrize("key", STATES, ids=str)
def test_c_and_fortran_give_numpys_values_for_a_saved_state(library, objects, tmp_path, key):
    need(programs=["gfortran"])
    (state := fockext.atom(*key)).save(path := tmp_path / "state.fock")
    run("cc", *STRICT, "-I", library, SOURCES / "print_state.c", *objects, "-lm", "-o", tmp_path / "c")
    sources = library / "fockext.f90", SOURCES / "print_state.f90"
    run("gfortran", "-std=f2008", "-Wall", "-Werror", *sources, *objects, "-o", "fortran", cwd=tmp_path)
    assert numbers(run(tmp_path / "c", path)) == 2 * state_values(state)
    assert numbers(run(tmp_path / "fortran", path)) == state_values(state)


SNIPPET = """
#include <stdio.h>
#include <stdlib.h>
#include "fockext.h"
int main(void) {{
{before}
{snippet}
printf("%.17g", {result});
}}
"""


def test_the_manuals_snippets(library, objects, tmp_path):
    def value(snippet, result, before=""):
        (tmp_path / "snippet.c").write_text(SNIPPET.format(before=before, snippet=snippet, result=result))
        return float(link_and_run(tmp_path, "cc", "-I", library, "snippet.c", *objects))

    move, prepared = code_blocks("docs/languages.md", "c")
    core = fockext.CoreJastrow([3, 1], [[0, 0, 0], [0, 0, 3]], (2, 2), parameters="fitted")
    x = [[0.3, 0, 0], [0, 1, 2], [0, 0.2, 0.1], [1, 0, 3]]
    assert value(move, "value") == core.electron_vgl(x, 2, [0, 0.3, 0.1])[0] != 0
    assert value(prepared, "psi30", "double alpha = 1.2, theta = 1;") == fockext.psi30(1.2, 1, 2, -2.9037, 0.4767)

    (opening,) = code_blocks("docs/state-files.md", "c")
    (state := fockext.atom("4He", "2 3P")).save(path := tmp_path / "he.fock")
    before = f"""
        size_t bytes = {path.stat().st_size};
        void *data = malloc(bytes);
        fread(data, 1, bytes, fopen("{path}", "rb"));
        double positions[6] = {{0, 1, 2, 0.5, 0, 0}};"""
    assert value(opening, "psi", before) == state.psi_at([[0, 1, 2], [0.5, 0, 0]])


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


def with_few_cells(state):
    """Its file with all the shells and only three records, so that thousands of copies are quick to check."""
    table = NO_TABLE if state._ready is not None else state._known.stored().table
    table = table._replace(places=np.where(table.places < 0, -1, table.places % 3), records=table.records[:3])
    return StateFile.of(state._problem, state._constants, state.uncertainty, table)


def test_under_the_sanitizers(library, tmp_path):
    need(programs=["gcc"])
    command = "gcc", "-O1", "-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"
    unused = {"portable": ("avx2", "fma_point"), "avx512": ("avx2", "portable", "portable_point")}
    idle = *CANNOT_RUN, *unused.get(fockext.instruction_set(), ("portable", "portable_point"))
    built = compile_all(library, tmp_path, *command, SAME_PATH, idle=idle)
    assert ", 0 wrong" in link_and_run(
        tmp_path, *command, "-I", library, "-DSTACK_KB=4096", SOURCES / "test_library.c", *built, "-pthread"
    )
    run(*command, "-I", library, SOURCES / "mutate_file.c", *built, "-lm", "-o", tmp_path / "mutate")
    for n, state in enumerate([fockext.atom("He"), fockext.atom("He", "2 3S"), fockext.atom(2, "2 3P", mass=3)]):
        with_few_cells(state).write(tmp_path / f"{n}.fock")
        opened, refused = map(int, re.findall(r"\d+", run(tmp_path / "mutate", tmp_path / f"{n}.fock", 4000)))
        assert min(opened, refused) > 400


def test_eight_lanes_give_the_same_bits(library, objects, tmp_path):
    """The AVX-512 kernels, with their intrinsics left to plain C, so that they run on any processor with AVX2."""
    if fockext.instruction_set() != "avx2":
        pytest.skip("stands in for AVX-512 on a processor that stops at AVX2")
    source = re.sub(r"#define (INTRINSIC|TARGET).*", "", (library / "fockext_path_avx512.c").read_text())
    (tmp_path / "wide.c").write_text(source.replace("fockext_avx512", "fockext_avx2"))
    others = [path for path in objects if path.stem != "fockext_path_avx2"]
    command = "cc", "-O0", "-DSTACK_KB=4096", "-I", library, "wide.c", SOURCES / "test_library.c", *others, "-pthread"
    assert ", 0 wrong" in link_and_run(tmp_path, *command)
