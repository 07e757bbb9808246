"""The subcommands about bound states: atom, levels, and a line with no relativity."""

import argparse
import math

from fockext._cli import quantities, tables
from fockext._generated.codata import BOHR_IN_M, HARTREE_IN_EV, HARTREE_IN_HZ, HARTREE_IN_PER_CM, LIGHT_SPEED
from fockext._states.atom import atom, oscillator_strength
from fockext._states.levels import low_terms
from fockext._states.sector import LETTERS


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
    tables.write(options.format, ["name", "value", "uncertainty"], rows)


def show_levels(options: argparse.Namespace) -> None:
    levels = low_terms(options.ion, options.n, options.mass)
    rows = []
    for level in levels:
        above = level.energy - levels[0].energy
        rows.append(
            (
                f"{level.n} {3 if level.spin == 'triplet' else 1}{LETTERS[level.L]}",
                level.energy,
                above * HARTREE_IN_EV,
                above * HARTREE_IN_PER_CM,
            )
        )
    tables.write(options.format, ["term", "hartree", "eV above ground", "cm-1 above ground"], rows)
    quantities.note("these terms are nonrelativistic; `fockext spectrum --levels` has the real levels")


def show_line(options: argparse.Namespace) -> None:
    lower, upper = (atom(options.ion, term, mass=options.mass) for term in (options.lower, options.upper))
    if (gap := upper.energy - lower.energy) <= 0:
        raise ValueError(f"{upper.term} does not lie above {lower.term}; give the lower level first")
    f = oscillator_strength(lower, upper)
    rate = 2 * gap**2 / LIGHT_SPEED**3 * f * (2 * lower.L + 1) / (2 * upper.L + 1)  # in atomic units
    rows = [
        ("energy", gap, "hartree"),
        ("wavenumber", gap * HARTREE_IN_PER_CM, "cm-1"),
        ("wavelength", 2 * math.pi * LIGHT_SPEED / gap * BOHR_IN_M * 1e9, "nm in vacuum"),
    ]
    if f:
        rows += [("f", f, ""), ("A", rate * 2 * math.pi * HARTREE_IN_HZ, "1/s")]
    else:
        quantities.note("there is no f or A: without relativity, an electric dipole does not join these terms")
    tables.write(options.format, ["name", "value", "unit"], rows)
