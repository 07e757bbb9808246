"""The short subcommands."""

import argparse
import shutil
from pathlib import Path

import numpy as np

from fockext import _core
from fockext._cli import quantities, tables
from fockext._package.library import get_include
from fockext._package.version import __version__
from fockext._waves.atom import atom

ENERGY_PLOTS = ("local-energy", "convergence")


def version_line() -> str:
    return f"fockext {__version__} ({_core.instruction_set()})"


def show_info(_: argparse.Namespace) -> None:
    print(f"version: {__version__}")
    print(f"instruction set: {_core.instruction_set()} (available: {', '.join(_core.INSTRUCTION_SETS)})")
    print(f"numpy: {np.__version__}")
    print(f"include: {get_include()}")


def show_atom(options: argparse.Namespace) -> None:
    state = atom(options.ion)
    rows: list[tuple[str, float, float]] = [("Z", state.Z, 0.0)]
    rows += [(name, getattr(state, name), state.uncertainty[name]) for name in ("energy", "psi_origin")]
    rows += [(f"a{k}{l}", value, state.uncertainty[k, l]) for (k, l), value in state.a.items()]
    tables.write(options.format, ["name", "value", "uncertainty"], rows)


def export_library(options: argparse.Namespace) -> None:
    # The installed files may be read-only, which the copies should not inherit.
    source, target = Path(get_include()), Path(options.directory)
    files = {path: target / path.relative_to(source) for path in sorted(source.rglob("*")) if path.is_file()}
    for original, copy in files.items():
        if not options.force and copy.exists() and copy.read_bytes() != original.read_bytes():
            raise ValueError(f"{copy} exists and differs; choose another folder, or use --force to overwrite it")
    for original, copy in files.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(original, copy)
    print(f"Wrote the C library to {target}. Build with: cc -O2 -I {target} {target}/*.c main.c -lm")


def draw(options: argparse.Namespace) -> None:
    from fockext import plot

    if options.name in ENERGY_PLOTS:
        if options.Z is not None or options.E is not None:
            raise ValueError(f"{options.name} shows a ground state; choose it with --atom, not -Z or -E")
        ion = options.atom or "He"
        if options.name == "local-energy":
            figure, used = plot.local_energy(ion, 4 if options.order is None else options.order), ["atom", "order"]
        else:
            figure, used = plot.convergence(ion), ["atom"]
    else:
        quantity = quantities.resolve([options.name], options)[options.name]
        if not quantity.uses_theta:
            raise ValueError(f"{options.name} depends on alpha alone, so it has no map; use `fockext eval --grid`")
        title = options.name if options.atom is None else f"{options.name} of {atom(options.atom).name}"
        figure = plot.coefficient(quantity.function, title=title, points=201 if options.grid is None else options.grid)
        used = [*quantity.parameters, "grid"]
    output = Path(options.output or options.name)
    output = output if output.suffix else output.with_suffix(".png")
    figure.savefig(output, dpi=120)
    quantities.note_unused(options, used)
    print(f"Wrote {output}")
