"""Compiling and running the exported library."""

from concurrent.futures import ThreadPoolExecutor

from support import ROOT, run

import fockext
from fockext._core import INSTRUCTION_SETS

SOURCES = ROOT / "tests" / "c"
STRICT = ["-Wall", "-Wextra", "-Wshadow", "-pedantic", "-Werror"]
SAME_PATH = f"-DFOCKEXT_ISA_LIMIT={INSTRUCTION_SETS.index(fockext.instruction_set())}"
CANNOT_RUN = () if "avx512" in INSTRUCTION_SETS else ("avx512",)


def compile_all(library, folder, *command, idle=()):
    """The `idle` paths have only to link, so they get no flags, which is ten times as quick."""

    def compile_one(source):
        flags = [] if source.stem.removeprefix("fockext_path_") in idle else command[1:]
        run(command[0], *flags, "-c", source, cwd=folder)

    sources = sorted(library.glob("*.c"), key=lambda source: "path" not in source.name)  # the slow ones first
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(compile_one, sources))
    return sorted(folder.glob("*.o"))


def link_and_run(folder, *command):
    run(*command, "-lm", "-o", "program", cwd=folder)
    return run(folder / "program")


def numbers(text):
    return [float(word) for word in text.split()]


def passes_on_every_path(library, folder, objects, *command):
    """test_library.c with the given objects, and the dispatch built once for each path."""
    others = [path for path in objects if "dispatch" not in path.name]
    for limit, name in enumerate(INSTRUCTION_SETS):
        sources = f"-DFOCKEXT_ISA_LIMIT={limit}", library / "fockext_dispatch.c", SOURCES / "test_library.c"
        printed = link_and_run(folder, *command, "-I", library, *sources, *others, "-pthread")
        assert printed.startswith(f"{name}: ")
        assert printed.endswith(" checks, 0 wrong\n")
