"""The subcommands about bound states: atom, levels, and a line with no relativity."""

import argparse
import math
from collections.abc import Sequence

from fockext._cli import quantities, tables
from fockext._spectrum.results import in_unit, rate_over_f
from fockext._states.atom import atom, oscillator_strength
from fockext._states.levels import low_terms


def _write(style: str, header: list[str], rows: Sequence[Sequence[object]]) -> None:
    tables.write(style, [*header, "theory"], [[*row, "nonrelativistic"] for row in rows])


def show_atom(options: argparse.Namespace) -> None:
    state = quantities.state_of(options, options.ion)
    rows: list[tuple[str, float, float]] = [("Z", state.Z, 0.0)] + [("mass", state.mass, 0.0)] * (state.mass < math.inf)
    for key, uncertainty in state.uncertainty.items():
        if isinstance(key, tuple):
            rows.append(("a{}{}".format(*key), state.a[key], uncertainty))
        elif key == "energy" or state.L == 0:
            rows.append((key, getattr(state, key), uncertainty))
    if options.expectations:
        rows += [(name, *estimate) for name, estimate in state.expectations().items()]
    if options.save is not None:
        state.save(options.save)
    _write(options.format, ["name", "value", "uncertainty"], rows)


def show_levels(options: argparse.Namespace) -> None:
    levels = low_terms(options.ion, options.n, options.mass)
    rows = []
    for term, energy in levels.items():
        above = [in_unit(energy - min(levels.values()), unit) for unit in ("eV", "cm-1")]
        rows.append((term.name, energy, *above))
    _write(options.format, ["term", "hartree", "eV above ground", "cm-1 above ground"], rows)
    quantities.note("`fockext spectrum --levels` has the real levels")


def show_line(options: argparse.Namespace) -> None:
    lower, upper = (atom(options.ion, term, mass=options.mass) for term in (options.lower, options.upper))
    if (gap := upper.energy - lower.energy) <= 0:
        raise ValueError(f"{upper.term} does not lie above {lower.term}; give the lower level first")
    rows = [("energy", gap, "hartree"), ("wavenumber", in_unit(gap, "cm-1"), "cm-1")]
    rows.append(("wavelength", in_unit(gap, "nm"), "nm in vacuum"))
    if f := oscillator_strength(lower, upper):
        rows += [("f", f, ""), ("A", f * rate_over_f(gap, lower.L, upper.L), "1/s")]
    else:
        quantities.note("there is no f or A: without relativity, an electric dipole does not join these terms")
    _write(options.format, ["name", "value", "unit"], rows)
