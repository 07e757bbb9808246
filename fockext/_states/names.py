"""The names of the two-electron ions."""

import re
import unicodedata
from numbers import Real

_SYMBOLS = """H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y
Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg
Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og Uue
Ubn""".split()  # noqa: SIM905


def name_of(Z: float) -> str:
    if Z != int(Z):  # noqa: SIM300
        return f"Z = {Z}"
    return _SYMBOLS[int(Z) - 1] + {1: "-", 2: "", 3: "+"}.get(int(Z), f"{int(Z) - 2}+")


def _as_ascii(name: str) -> str:
    """Superscripts, spaces, TeX and typographic dashes are all ways to write one name."""
    plain = unicodedata.normalize("NFKC", name).lower()
    return re.sub(r"[\s^{}$]", "", re.sub("[\u2010-\u2015\u2212]", "-", plain))


def _read(name: str) -> tuple[float | None, str]:
    """The charge, or else a hint."""
    if number := re.fullmatch(r"(?:z=)?(\d+\.?\d*|\.\d+)", name):
        return float(number[1]), ""
    symbol = name.rstrip("+-0123456789")
    if symbol.capitalize() not in _SYMBOLS:
        return None, ""
    z = _SYMBOLS.index(symbol.capitalize()) + 1
    sign, size = "+" if z > 2 else "-", abs(z - 2)
    spelled = name.removeprefix(symbol) in (sign * size, f"{sign}{size}", f"{size}{sign}")
    return z if spelled else None, f" (with two electrons that is {name_of(z)})"


def charge_of(ion: object) -> float:
    """An int if it is whole."""
    allowed = f"use a nuclear charge up to {len(_SYMBOLS)}, or a name such as H-, He, Li+ or Fe24+"
    if isinstance(ion, bool) or not isinstance(ion, str | Real):
        raise TypeError(f"{ion!r} names no ion; {allowed}")
    Z, hint = _read(_as_ascii(ion)) if isinstance(ion, str) else (ion, "")
    if Z is None or Z <= 0 or not Z <= len(_SYMBOLS):  # noqa: SIM300
        raise ValueError(f"{ion!r} is not a two-electron ion that fockext has{hint}; {allowed}")
    return int(float(Z)) if float(Z).is_integer() else float(Z)
