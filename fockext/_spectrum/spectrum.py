"""The public class, and the constants that ship."""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fockext._generated.codata import MAGNETIC_ANOMALY, MAIN_ISOTOPES, NUCLEI
from fockext._spectrum import display
from fockext._spectrum.levels import Nucleus, default_radius, fitted_radius, has_spin, levels_of
from fockext._spectrum.lines import with_lifetimes
from fockext._spectrum.results import LENGTH_UNITS, Level, Line, Stored, in_unit, rounded, rounded_rate
from fockext._spectrum.solve import Constants, constants_of, with_needed
from fockext._states import names, threads
from fockext._states.sector import Symmetry, Term, terms_through
from fockext._waves import validate
from fockext._waves.arrays import without_unit

CHARGES = range(2, 31)

_MOST_SHOWN = 30  # lines, in a notebook
_LEAST_RADIUS, _MOST_RADIUS = 0.01, 20  # in fm. A number outside is surely in another unit.
_RADII_OF_0_5 = {"4He": 1.6785, "3He": 1.970, "6Li": 2.589, "7Li": 2.444}

Table = dict[str, NDArray[Any]]


@dataclass(frozen=True, repr=False, eq=False)
class Spectrum(Stored):
    """The levels and lines of a real two-electron ion. `fockext.spectrum` makes one.

    Attributes
    ----------
    isotope, Z
        As in "4He", and its charge.
    radius
        The nucleus's root-mean-square charge radius, in fm.
    ionisation_energy
        Of the ground level, in hartree.
    levels, lines
        Tuples of `Level` by energy, and of `Line` by wavelength.

    Examples
    --------
    >>> import fockext
    >>> fockext.spectrum("O VII")
    <Spectrum of 16O6+ through n = 2, with 7 levels and 11 lines>
    """

    isotope: str
    Z: int
    levels: tuple[Level, ...]
    lines: tuple[Line, ...]
    radius: float = math.nan

    def __post_init__(self) -> None:
        if math.isnan(self.radius):  # a pickle of release 0.5 has none, and was made with this one
            object.__setattr__(self, "radius", _RADII_OF_0_5.get(self.isotope) or fitted_radius(self.isotope))

    @property
    def ionisation_energy(self) -> float:
        return self.levels[0].binding

    def level(self, name: str) -> Level:
        """By a name such as "2 3P2" or "1s2p 3P* 2". J may be left out where only one is possible.

        >>> import fockext
        >>> print(f"{fockext.spectrum('He').level('2 3S').lifetime:.0f} s")
        7870 s
        """
        found = _named_levels(self, name)
        if len(found) > 1:
            raise ValueError(f"{name!r} needs its J; it has {', '.join(sorted(level.name for level in found))}")
        return found[0]

    def line(self, lower: str | Level, upper: str | Level) -> Line:
        """Between two levels, or their names. A line that is not in the list is refused, with the reason.

        >>> import fockext
        >>> print(f"{fockext.spectrum('He').line('2 3S1', '2 3P2').air_wavelength:.4f} nm")
        1083.0340 nm
        """
        low, high = (_own_level(self, end) for end in (lower, upper))
        return _lines_between(self, [low], [high])[0]

    def level_table(self) -> Table:
        """A column for each attribute of the levels, and for each of their parts.

        >>> import fockext
        >>> print(fockext.spectrum("He", 2).level_table()["name"][:3])
        ['1 1S0' '2 3S1' '2 1S0']
        """
        energies = "energy", "energy_uncertainty", "wavenumber", "binding", "uncertainty"
        own = "name", "n", "spin", "L", "J", *energies, "mixing", "lifetime"
        parts = {name: np.array([level.parts[name] for level in self.levels]) for name in self.levels[0].parts}
        return _columns(self.levels, own) | parts

    def line_table(self) -> Table:
        """A column for each attribute of the lines, with their levels by name.

        >>> import fockext
        >>> print(fockext.spectrum("O VII").line_table()["wavelength"][:3].round(4))
        [2.1601 2.1794 2.1801]
        """
        ends = {end: np.array([getattr(line, end).name for line in self.lines], str) for end in ("lower", "upper")}
        places = "energy", "uncertainty", "wavelength", "air_wavelength", "frequency"
        return ends | _columns(self.lines, ("kind", *places, "rate", "rate_uncertainty", "f"))

    def __repr__(self) -> str:
        ion, last_n = names.name_of(*NUCLEI[self.isotope]), max(level.n for level in self.levels)
        return f"<Spectrum of {ion} through n = {last_n}, with {len(self.levels)} levels and {len(self.lines)} lines>"

    def _repr_html_(self) -> str:
        shown = sorted(sorted(self.lines, key=lambda line: -line.rate)[:_MOST_SHOWN], key=lambda line: line.wavelength)
        cut = f"; these are the {_MOST_SHOWN} fastest" * (len(shown) < len(self.lines))
        return display.as_html(repr(self)[1:-1] + cut + about_spin(self.isotope), *line_rows(shown, "nm"))


def about_spin(isotope: str) -> str:
    """The end of a table's caption."""
    return "; each row is the centre of its hyperfine components" * has_spin(isotope)


def _columns(rows: Iterable[Any], attributes: Iterable[str]) -> Table:
    return {name: np.array([getattr(row, name) for row in rows]) for name in attributes}


def _term_named(name: str) -> names.TermName:
    if not isinstance(name, str):
        raise TypeError(f"a level's name is text such as '2 3P2', not {name!r}")
    term = names.read_term(name)
    if term.is_doubly_excited:
        raise ValueError(f"{name!r} is doubly excited, and a spectrum has only the levels 1s nl; see fockext.atom")
    if term.n < Symmetry(term.L, term.spin == "triplet").lowest_n:
        raise ValueError(f"{name!r} does not exist")
    return term


def _named_levels(found: Spectrum, name: str) -> list[Level]:
    """One level, or all of a term."""
    n, spin, L, _, J = _term_named(name)
    of_term = [level for level in found.levels if (level.n, level.spin, level.L) == (n, spin, L)]
    if not of_term:
        raise ValueError(f"{name!r} is beyond this spectrum; ask for one with n = {n} (at most {names.MOST_N})")
    return [level for level in of_term if J in (None, level.J)]


def _own_level(found: Spectrum, end: str | Level) -> Level:
    if not isinstance(end, Level):
        return found.level(end)
    own = found.level(end.name)
    if not math.isclose(end.parts["coulomb"], own.parts["coulomb"], rel_tol=1e-9):  # two isotopes differ by over 1e-8
        raise ValueError(f"{end!r} is of another ion or isotope than {found.isotope}; give its name, {end.name!r}")
    return own


def _why_no_line(lower: Level, upper: Level) -> str:
    if upper.binding >= lower.binding:
        return "the second does not lie above the first"
    if lower.J == upper.J == 0:
        return "one photon cannot join two levels with J = 0, and only 2 1S0 has its decay by two"
    if abs(lower.L - upper.L) != 1:
        reason = "an electric dipole changes L by one"
    elif abs(lower.J - upper.J) > 1:
        reason = "an electric dipole changes J by at most one"
    else:
        reason = "an electric dipole keeps the spin, and neither level is mixed with the other's"
    return f"{reason}, and the list's only other lines are the M1, M2, E2 and two-photon decays to the ground level"


def _lines_between(found: Spectrum, lowers: list[Level], uppers: list[Level]) -> list[Line]:
    ends = {(lower.name, upper.name) for lower in lowers for upper in uppers}
    lines = [line for line in found.lines if (line.lower.name, line.upper.name) in ends]
    if not lines:
        reason = _why_no_line(lowers[0], uppers[0])
        raise ValueError(f"there is no line from {lowers[0].name} to {uppers[0].name}: {reason}")
    return lines


def line_rows(lines: list[Line], unit: str, as_text: bool = True) -> tuple[list[str], list[list[Any]]]:
    """The header and the rows of a table. As text, a value has only the digits that are known."""
    has_air = unit in LENGTH_UNITS and not (as_text and all(math.isnan(line.air_wavelength) for line in lines))
    places = [f"{unit} in vacuum", f"{unit} in air"][: 1 + has_air] if unit in LENGTH_UNITS else [unit]
    rows = []
    for line in lines:
        place = in_unit(line.energy, unit)
        values = [place, place * (line.air_wavelength / line.wavelength)][: 1 + has_air]
        if as_text:
            rates = [rounded_rate(line, x) for x in (line.rate, line.f)]
            numbers: list[Any] = [*(rounded(line, x) for x in values), *rates]
        else:
            numbers = [*values, place * line.uncertainty / line.energy, line.rate, line.rate_uncertainty, line.f]
        rows.append([line.lower.name, line.upper.name, line.kind, *numbers])
    strengths = ["A (1/s)", "f"] if as_text else ["uncertainty", "A (1/s)", "uncertainty of A", "f"]
    return ["lower", "upper", "kind", *places, *strengths], rows


@cache
def _shipped() -> dict[str, Constants]:
    return json.loads((files("fockext._generated") / "spectra.json").read_text())["isotopes"]


@lru_cache(32)
def _constants(isotope: str, terms: tuple[Term, ...]) -> Constants:
    if isotope in _shipped() and _shipped()[isotope]["n"] >= max(terms).n:
        return _shipped()[isotope]
    with threads.job(names.name_of(*NUCLEI[isotope])):
        return constants_of(*NUCLEI[isotope], terms, MAGNETIC_ANOMALY)


def _radius_of(isotope: str, radius: Any) -> float:
    if radius is None:
        return default_radius(isotope)
    in_fm = validate.finite("radius", without_unit(radius, "fm"))
    if in_fm != 0 and not _LEAST_RADIUS <= in_fm <= _MOST_RADIUS:
        raise ValueError(f"radius must be from {_LEAST_RADIUS} to {_MOST_RADIUS} fm, or 0 for a point, not {radius!r}")
    return in_fm


@lru_cache(32)
def _of_isotope(isotope: str, terms: tuple[Term, ...], radius: float) -> Spectrum:
    nucleus, constants = Nucleus.of(isotope, radius), _constants(isotope, terms)
    levels, lines = with_lifetimes(nucleus, list(levels_of(nucleus, constants, terms)), constants)
    levels.sort(key=lambda level: -level.binding)
    lines.sort(key=lambda line: -line.energy)
    return Spectrum(isotope, nucleus.Z, tuple(levels), tuple(lines), radius)


def isotope_named(ion: int | str) -> str:
    Z, mass = names.nucleus_of(ion)
    if Z not in CHARGES:
        raise ValueError(f"a spectrum is for the ions from helium to zinc, not {ion!r}; fockext.atom takes any charge")
    return names.isotope_of(Z, mass) or MAIN_ISOTOPES[int(Z)]


def multiplet(isotope: str, lower: str, upper: str, radius: Any = None) -> list[Line]:
    """The lines between two terms or levels. Only those are solved, so the levels' lifetimes are not to be used."""
    named = map(_term_named, (lower, upper))
    ends = [Term(validate.integer("n", end.n, 1, names.MOST_N), end.L, end.spin == "triplet") for end in named]
    found = _of_isotope(isotope, with_needed(ends), _radius_of(isotope, radius))
    return _lines_between(found, _named_levels(found, lower), _named_levels(found, upper))


def spectrum(ion: int | str, n: int | None = None, radius: Any = None) -> Spectrum:
    """The levels and lines of a real ion, with relativity, fine structure, QED and the size of the nucleus.

    Parameters
    ----------
    ion : str or int
        Any name of a two-electron ion from helium to zinc, or its charge. With no mass number it is the most abundant
        isotope.
    n : int, optional
        The highest principal number, up to 10; L goes to 3. The default is 5 for helium and 2 for the others. That much
        ships for 3He and for each main isotope. Anything else is solved now, which takes from seconds to many minutes.
    radius : float or quantity, optional
        The nucleus's root-mean-square charge radius in fm. The default is the measured one, or else a fit in the mass
        number.

    Examples
    --------
    >>> import fockext
    >>> fockext.spectrum("Fe XXV").line("1 1S0", "2 3S1")
    <Line 1 1S0 - 2 3S1, M1 at 0.18682(4) nm in vacuum, with A = 2.0e+08 /s>
    """
    isotope = isotope_named(ion)
    default_n = 5 if NUCLEI[isotope][0] == 2 else 2
    last_n = default_n if n is None else validate.integer("n", n, 1, names.MOST_N)
    return _of_isotope(isotope, tuple(terms_through(last_n)), _radius_of(isotope, radius))
