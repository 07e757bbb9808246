"""The subcommands about real ions: spectrum and line."""

import argparse
import math
from typing import Any

from fockext._cli import states, tables
from fockext._cli.quantities import note
from fockext._generated.codata import NUCLEI
from fockext._spectrum import display
from fockext._spectrum.results import ENERGY_UNITS, LENGTH_UNITS, in_unit
from fockext._spectrum.spectrum import CHARGES, isotope_named, level_rows, line_rows, multiplet, spectrum
from fockext._states import names

UNITS = [*LENGTH_UNITS, *ENERGY_UNITS]

_SPELLINGS = {unit.lower(): unit for unit in UNITS} | dict.fromkeys(
    ["a", "aa", "å", "ångström", "angstroms"], "angstrom"
)
_SPELLINGS |= dict.fromkeys(["1/cm", "cm^-1", "cm⁻¹"], "cm-1")


def unit(text: str) -> str:
    return _SPELLINGS.get(text.lower(), text)


def _write(style: str, header: list[str], rows: list[list[Any]]) -> None:
    if style == "table":
        print(display.as_text(header, rows))
    else:  # JSON has no NaN and no infinity
        missing = (math.inf,) if style == "json" else ()
        tables.write(style, header, [[None if x != x or x in missing else x for x in row] for row in rows])


def show_spectrum(options: argparse.Namespace) -> None:
    chosen, as_text = options.unit or ("cm-1" if options.levels else "nm"), options.format == "table"
    if options.levels and chosen in LENGTH_UNITS:
        raise ValueError(f"a level has no wavelength; choose a unit among {', '.join(ENERGY_UNITS)}")
    found = spectrum(options.ion, options.n)
    low, high = sorted(options.between or [0, math.inf])
    if options.levels:
        levels = [level for level in found.levels if low <= in_unit(level.energy, chosen) <= high]
        header, rows = level_rows(found, levels, chosen, as_text)
    else:
        lines = [line for line in found.lines if low <= in_unit(line.energy, chosen) <= high]
        header, rows = line_rows(lines, chosen, as_text)
    if as_text:
        print(repr(found)[1:-1])
    _write(options.format, header, rows)


def show_line(options: argparse.Namespace) -> None:
    terms = [names.read_term(name) for name in (options.lower, options.upper)]
    is_named = names.charge_as_number(options.ion) is None and options.mass is None
    is_singly_excited = not any(term.is_doubly_excited for term in terms)
    if options.nonrelativistic or not (is_named and is_singly_excited and names.nucleus_of(options.ion)[0] in CHARGES):
        if options.unit is not None:
            raise ValueError("--unit is for the lines of a real ion")
        states.show_line(options)
        note("these values are nonrelativistic, and for the whole multiplet")
        return
    isotope = isotope_named(options.ion)
    lines = multiplet(isotope, options.lower, options.upper)
    if options.format == "table":
        print(names.name_of(*NUCLEI[isotope]))
    _write(options.format, *line_rows(lines, options.unit or "nm", options.format == "table"))
