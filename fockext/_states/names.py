"""Reads the names of ions, isotopes and terms, as people type them."""

import math
import re
import unicodedata
from numbers import Real
from typing import Any

from fockext._generated.codata import NUCLEI
from fockext._states.problem import LETTERS, Problem, Symmetry
from fockext._waves import validate

MOST_N = 10

_SYMBOLS = """H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y
Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg
Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og Uue
Ubn""".split()  # noqa: SIM905
_HYDROGENS = {"D": "2H", "T": "3H", "Mu": "Mu", "Ps": "Ps"}  # with their keys in NUCLEI
_NUMERALS = {"C": 100, "XC": 90, "L": 50, "XL": 40, "X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}


class _UnsetSpin(str):
    """A default that can be told from the same value when it is given."""


class _UnsetL(int):
    """Likewise."""


DEFAULT_SPIN, DEFAULT_L = _UnsetSpin("singlet"), _UnsetL(0)


def name_of(Z: float, mass: float = math.inf) -> str:
    of_mass = "" if mass == math.inf else f" of mass {mass:.12g}"
    if Z != int(Z):  # noqa: SIM300
        return f"Z = {Z}{of_mass}"
    charge = {1: "-", 2: "", 3: "+"}.get(int(Z), f"{int(Z) - 2}+")
    isotope = next((name for name, nucleus in NUCLEI.items() if nucleus == (Z, mass)), None)
    return isotope + charge if isotope else _SYMBOLS[int(Z) - 1] + charge + of_mass


def _as_ascii(name: str) -> str:
    """Superscripts, TeX and typographic dashes are all ways to write one name."""
    plain = re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", name))
    return re.sub(r"[{}$]", "", plain).strip()


def _roman(number: int) -> str:
    text = ""
    for numeral, size in _NUMERALS.items():
        count, number = divmod(number, size)
        text += numeral * count
    return text


def _split(name: str) -> tuple[str, str, str]:
    """The mass number, the symbol, and the charge or the spectrum's numeral. "B IV" must not be read as "Bi V"."""
    name = name.replace("^", "")
    spaced, joined = r"(?i)(\d*)\s*([a-z]+)\s+([IVXLC]+)", r"(\d*)\s*([A-Z][a-z]*)([IVXC][IVXLC]*|L[IVX]+)"
    spectrum = re.fullmatch(spaced, name) or re.fullmatch(joined, name)
    parts = spectrum or re.fullmatch(r"(?i)(\d*)([a-z]+)([\d+-]*)", re.sub(r"\s", "", name))
    return (parts[1], parts[2].capitalize(), parts[3].upper()) if parts else ("", "", "")


def _read(name: str) -> tuple[float | None, float | None, str]:
    """The charge and any mass, or else a hint."""
    if number := re.fullmatch(r"(?i)(?:z=)?(\d+\.?\d*|\.\d+)", re.sub(r"\s", "", name)):
        return float(number[1]), None, ""
    mass_number, symbol, ending = _split(name)
    if symbol not in _SYMBOLS and symbol not in _HYDROGENS:
        return None, None, ""
    Z = 1 if symbol in _HYDROGENS else _SYMBOLS.index(symbol) + 1
    sign, size = "+" if Z > 2 else "-", abs(Z - 2)
    if ending not in (sign * size, f"{sign}{size}", f"{size}{sign}", _roman(Z - 1) or None):
        return None, None, f" (with two electrons that is {symbol + '-' if Z == 1 else name_of(Z)})"
    if not mass_number and symbol not in _HYDROGENS:
        return Z, None, ""
    isotope = mass_number + _HYDROGENS.get(symbol, symbol)
    if isotope not in NUCLEI:
        return None, None, " (masses are known for the stable isotopes through neon; give `mass` for any other)"
    return Z, NUCLEI[isotope][1], ""


def nucleus_of(ion: object, mass: Any = None) -> tuple[float, float]:
    """The charge, as an int if it is whole, and the mass."""
    allowed = f"use a nuclear charge up to {len(_SYMBOLS)}, or a name such as H-, He, 4He, Li+, Li II or Fe24+"
    if isinstance(ion, bool) or not isinstance(ion, str | Real):
        raise TypeError(f"{ion!r} names no ion; {allowed}")
    Z, own_mass, hint = _read(_as_ascii(ion)) if isinstance(ion, str) else (ion, None, "")
    if Z is None or Z <= 0 or not Z <= len(_SYMBOLS):  # noqa: SIM300
        raise ValueError(f"{ion!r} is not a two-electron ion that fockext has{hint}; {allowed}")
    if mass is None:
        mass = own_mass or math.inf
    elif not (isinstance(mass, Real) and mass == math.inf) and (mass := validate.finite("mass", mass)) < 1:
        raise ValueError(f"mass must be at least 1, in electron masses, not {mass!r}")
    return int(float(Z)) if float(Z).is_integer() else float(Z), float(mass)


def angular_momentum(L: Any) -> int:
    if not isinstance(L, str):
        return int(validate.integer("L", L, 0, len(LETTERS) - 1))
    return LETTERS.index(validate.choice("L, if a letter,", L.upper(), *LETTERS))


def _read_term(text: str) -> dict[str, Any]:
    plain = _as_ascii(text)
    parts = re.fullmatch(r"(\d{1,9}?)[\s^_]*([13])([A-Za-z])[\s^]*([oOeE°]?)", plain)
    if not parts:
        raise ValueError(f"n must be an integer from 1 to {MOST_N}, or a term such as '2 3P' or '2 3Pe', not {text!r}")
    term = {"n": int(parts[1]), "spin": "singlet" if parts[2] == "1" else "triplet", "L": angular_momentum(parts[3])}
    return term | ({"parity": "even" if parts[4] in "eE" else "odd"} if parts[4] else {})


def problem_of(ion: object, n: Any, spin: Any, L: Any, parity: Any, mass: Any) -> Problem:
    """From the arguments of `atom`."""
    Z, mass = nucleus_of(ion, mass)
    given: dict[str, Any] = {} if parity is None else {"parity": validate.choice("parity", parity, "even", "odd")}
    if spin is not DEFAULT_SPIN:
        given["spin"] = validate.choice("spin", spin, "singlet", "triplet")
    if L is not DEFAULT_L:
        given["L"] = angular_momentum(L)
    term = _read_term(n) if isinstance(n, str) else {"n": n}
    for name in given.keys() & term.keys():
        if given[name] != term[name]:
            raise ValueError(f"{name}={given[name]!r} contradicts the term {n!r}")
    chosen: dict[str, Any] = {"spin": "singlet", "L": 0} | given | term
    usual_parity = "odd" if chosen["L"] % 2 else "even"
    symmetry = Symmetry(chosen["L"], chosen["spin"] == "triplet", chosen.get("parity", usual_parity) != usual_parity)
    number = symmetry.lowest_n if chosen["n"] is None else validate.integer("n", chosen["n"], 1, MOST_N)
    return Problem(Z, number, symmetry, mass)
