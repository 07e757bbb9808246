"""Reads the names of ions, isotopes and terms, as people type them."""

import math
import re
import unicodedata
from numbers import Real
from typing import Any, NamedTuple

from fockext._generated.codata import ELECTRON_MASS_IN_KG, ELECTRON_MASS_IN_U, ELEMENTS, NUCLEI
from fockext._states.sector import LETTERS, Problem, Symmetry
from fockext._waves import validate
from fockext._waves.arrays import without_unit

MOST_N = 10

_LONGEST_NAME = 80
CHARGES = {word.lower(): Z for Z, element in enumerate(ELEMENTS, 1) for word in element[:2]}
CHARGES |= {"aluminium": 13, "sulphur": 16, "caesium": 55}
_HYDROGENS = {"d": "2H", "deuterium": "2H", "t": "3H", "tritium": "3H"}  # with their keys in NUCLEI
_HYDROGENS |= {"mu": "Mu", "muonium": "Mu", "ps": "Ps", "positronium": "Ps"}
_NUMERALS = {"C": 100, "XC": 90, "L": 50, "XL": 40, "X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}
_MASS_UNITS = {"me": 1, "kg": ELECTRON_MASS_IN_KG} | dict.fromkeys(["u", "amu", "Da"], ELECTRON_MASS_IN_U)


def _charge_text(Z: int) -> str:
    return {1: "-", 2: "", 3: "+"}.get(Z, f"{Z - 2}+")


def isotope_of(Z: float, mass: float) -> str | None:
    return next((name for name, nucleus in NUCLEI.items() if nucleus == (Z, mass)), None)


def name_of(Z: float, mass: float = math.inf) -> str:
    of_mass = "" if mass == math.inf else f" of mass {mass:.12g}"
    if Z != int(Z):  # noqa: SIM300
        return f"Z = {Z}{of_mass}"
    charge, isotope = _charge_text(int(Z)), isotope_of(Z, mass)
    return isotope + charge if isotope else ELEMENTS[int(Z) - 1][0] + charge + of_mass


def _as_ascii(name: str) -> str:
    """Superscripts, TeX and typographic dashes are all ways to write one name."""
    if len(name) > _LONGEST_NAME:
        raise ValueError(f"a name has at most {_LONGEST_NAME} characters, and {name[:20]!r}... has {len(name)}")
    plain = re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", name))
    return " ".join(re.sub(r"[{}$]", "", plain).split())


def _roman(number: int) -> str:
    text = ""
    for numeral, size in _NUMERALS.items():
        count, number = divmod(number, size)
        text += numeral * count
    return text


class _Reading(NamedTuple):
    """One way to take a name apart."""

    mass_number: str
    word: str  # in lower case
    ending: str  # the charge, or the spectrum's numeral

    @property
    def Z(self) -> int:
        return CHARGES.get(self.word, 1)

    @property
    def nucleus(self) -> str:
        return self.mass_number + _HYDROGENS.get(self.word, ELEMENTS[self.Z - 1][0])

    @property
    def has_two_electrons(self) -> bool:
        sign, size = "+" if self.Z > 1 else "-", abs(self.Z - 2)
        endings = [sign * size, f"{sign}{size}", f"{size}{sign}"]
        return self.ending in endings + [_roman(self.Z - 1)] * (self.Z > 1) + ["0"] * (self.Z == 2)


def _readings(name: str) -> list[_Reading]:
    """Where capitals hide the end of the symbol, as in "SIXIII", each possible end gives one."""
    name, like = re.subn(r"(?i)^(he|helium)[- ]?like ", "", name.replace("^", ""))
    name = re.sub(r"(?i)^([a-z]+)-(?!1$|0)(\d+)(?=$|[ +-])", r"\2\1", name)  # He-4; but H-1 gives a charge
    parts = re.fullmatch(r"(\d*) ?([A-Za-z]+) ?([\d+-]*|\d+ [+-]|[+-] \d+|[IVXLCivxlc]+)", name)
    if not parts:
        return []
    mass_number, letters, ending = parts[1], parts[2], parts[3].replace(" ", "").upper()
    found = [_Reading(mass_number, letters.lower(), ending)]
    numerals = {_roman(number) for number in range(1, len(ELEMENTS) + 1)}
    for end in range(1, 1 if ending else len(letters)):
        numeral = letters[end:]
        if numeral.upper() in numerals and (numeral.isupper() or (letters.islower() and len(letters) > 2)):
            found.append(_Reading(mass_number, letters[:end].lower(), numeral.upper()))
    found = [reading for reading in found if reading.word in CHARGES or reading.word in _HYDROGENS]
    return [reading._replace(ending=reading.ending or _charge_text(reading.Z)) for reading in found] if like else found


def _read_ion(name: str) -> tuple[float | None, float | None, str]:
    """The charge and any mass, or else a hint."""
    readings = _readings(name)
    for reading in readings:
        if not reading.has_two_electrons:
            continue
        if reading.nucleus in NUCLEI:
            return reading.Z, NUCLEI[reading.nucleus][1], ""
        if reading.mass_number:
            return None, None, " (masses are known for the isotopes through zinc; give `mass` for any other)"
        return reading.Z, None, ""
    cures = " or ".join(reading.nucleus + _charge_text(reading.Z) for reading in readings)
    return None, None, f" (with two electrons that is {cures})" if cures else ""


def charge_as_number(ion: object) -> Any:
    """The charge, or None if the ion is given by a name."""
    if not isinstance(ion, str):
        return ion
    number = re.fullmatch(r"(?i)(?:z ?= ?)?(\d+(?:\.\d*)?|\.\d+)", _as_ascii(ion))
    return float(number[1]) if number else None


def _electron_masses(mass: Any) -> tuple[float, bool]:
    """And whether it came with a unit."""
    if isinstance(mass, str):
        parts = re.fullmatch(rf"(\d+(?:\.\d*)?(?:[eE][-+]?\d+)?) ?({'|'.join(_MASS_UNITS)})", _as_ascii(mass))
        if not parts:
            raise ValueError(f"mass must be a number, alone or with one of {', '.join(_MASS_UNITS)}, not {mass!r}")
        return validate.finite("mass", float(parts[1]) / _MASS_UNITS[parts[2]]), True
    if isinstance(mass, Real) and mass == math.inf:
        return math.inf, False
    number = without_unit(mass, "electron_mass")
    has_unit = any(str(getattr(mass, name, None) or "") not in ("", "dimensionless") for name in ("unit", "units"))
    return validate.finite("mass", number), has_unit


def _require_no_daltons(ion: object, Z: int, mass: float) -> None:
    symbol, _, lightest, heaviest = ELEMENTS[Z - 1]
    if lightest - 0.5 <= mass <= heaviest + 0.5:
        isotope = f"{round(mass)}{symbol}"
        by_name = f"name the isotope, {isotope + _charge_text(Z)!r}, or " if isotope in NUCLEI else ""
        raise ValueError(
            f"a bare mass is in electron masses, but {mass:g} for {ion} looks like daltons. For daltons, {by_name}give "
            f"the bare nucleus's mass with its unit, as '{mass:g} u'. For electron masses write '{mass:g} me', or give "
            f"the ion as its charge, {Z}"
        )


def nucleus_of(ion: object, mass: Any = None) -> tuple[float, float]:
    """The charge, as an int if it is whole, and the mass."""
    allowed = f"use a nuclear charge up to {len(ELEMENTS)}, or a name such as H-, He, 4He, Li+, Li II or Fe24+"
    if isinstance(ion, bool) or not isinstance(ion, str | Real):
        raise TypeError(f"{ion!r} names no ion; {allowed}")
    Z, own_mass, hint = charge_as_number(ion), None, ""
    if is_named := Z is None:
        Z, own_mass, hint = _read_ion(_as_ascii(str(ion)))
    if Z is None or not 0 < Z <= len(ELEMENTS):
        raise ValueError(f"{ion!r} is not a two-electron ion that fockext has{hint}; {allowed}")
    Z = int(Z) if float(Z).is_integer() else float(Z)
    if mass is None:
        return Z, own_mass or math.inf
    number, has_unit = _electron_masses(mass)
    if is_named and not has_unit:
        _require_no_daltons(ion, int(Z), number)
    if number < 1 - 1e-9 * has_unit:  # a unit's constants may be rounded
        raise ValueError(f"mass must be at least 1, in electron masses, not {mass!r}")
    return Z, max(number, 1.0)


def angular_momentum(L: Any) -> int:
    if not isinstance(L, str):
        return int(validate.integer("L", L, 0, len(LETTERS) - 1))
    return LETTERS.index(validate.choice("L, if a letter,", L.upper(), *LETTERS))


class TermName(NamedTuple):
    """With None for what its name leaves open."""

    n: int
    spin: str
    L: int
    parity: str | None
    J: int | None

    @property
    def is_doubly_excited(self) -> bool:
        return self.parity == ("even" if self.L % 2 else "odd")


def _read_orbitals(orbitals: str, L: int) -> tuple[int, str]:
    """The outer electron's n and the parity, from a configuration such as "1s2p" or "2p2"."""
    inner, outer = orbitals[:2], orbitals[2:].strip(" .^")
    outer = inner if outer == "2" else outer
    if inner not in ("1s", "2p") or outer[-1] != LETTERS[L].lower():
        letter = LETTERS[L].lower()
        raise ValueError(f"{orbitals} has no bound {LETTERS[L]} term; those belong to 1s n{letter} and 2p n{letter}")
    return int(outer[:-1]), "odd" if (L + (inner == "2p")) % 2 else "even"


def read_term(text: str) -> TermName:
    """Such as "2 3P", "2³Pᵒ", "2 3P1" or "1s2p 3P*"."""
    start = r"(?P<n>\d{1,9}?)|(?P<orbitals>\d[a-z](?:[ .]?\d{1,2}[a-z]|\^?2))"
    mark = "[oOeE°*]?"
    pattern = rf"(?:{start})[ ^_]*(?P<spin>[13])(?P<L>[A-Za-z])[ ^]*(?P<mark>{mark})[ _]*(?P<J>\d?)\^?(?P<late>{mark})"
    parts = re.fullmatch(pattern, _as_ascii(text))
    if not parts or (parts["mark"] and parts["late"]):
        raise ValueError(f"n must be an integer from 1 to {MOST_N}, or a term such as '2 3P' or '2 3Pe', not {text!r}")
    L, S = angular_momentum(parts["L"]), int(parts["spin"]) // 2
    marked = {"": None, "e": "even"}.get((parts["mark"] or parts["late"]).lower(), "odd")
    n, parity = _read_orbitals(parts["orbitals"], L) if parts["orbitals"] else (int(parts["n"]), marked)
    if marked not in (None, parity):
        raise ValueError(f"{text!r} does not exist: {parts['orbitals']} has {parity} parity")
    J = int(parts["J"]) if parts["J"] else None
    if J is not None and not abs(L - S) <= J <= L + S:
        raise ValueError(f"{text!r} does not exist: J must be from {abs(L - S)} to {L + S}")
    return TermName(n, "triplet" if S else "singlet", L, parity, J)


def problem_of(ion: object, n: Any, spin: Any, L: Any, parity: Any, mass: Any) -> Problem:
    """From the arguments of `atom`. Without relativity, all J of a term are the same state."""
    Z, mass = nucleus_of(ion, mass)
    chosen = {
        "spin": None if spin is None else validate.choice("spin", spin, "singlet", "triplet"),
        "L": None if L is None else angular_momentum(L),
        "parity": None if parity is None else validate.choice("parity", parity, "even", "odd"),
    }
    if isinstance(n, str):
        term = read_term(n)
        for name, given in chosen.items():
            own = given if getattr(term, name) is None else getattr(term, name)
            if given not in (None, own):
                raise ValueError(f"{name}={given!r} contradicts the term {n!r}")
            chosen[name] = own
        n = term.n
    L = chosen["L"] or 0
    crossed = chosen["parity"] == ("even" if L % 2 else "odd")
    symmetry = Symmetry(L, chosen["spin"] == "triplet", crossed)
    return Problem(Z, symmetry, mass, symmetry.lowest_n if n is None else validate.integer("n", n, 1, MOST_N))
