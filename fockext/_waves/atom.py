"""Ground states of the two-electron ions."""

import re
import unicodedata
from collections.abc import Mapping
from numbers import Real

from fockext import _core
from fockext._waves.expansion import Expansion
from fockext._waves.validate import FREE_INDICES, FreeCoefficients
from fockext._waves.wave import WaveWithEnergy

NAMES = ("H-", "He", "Li+", "Be2+", "B3+", "C4+", "N5+", "O6+", "F7+", "Ne8+")


def _spellings(z: int) -> set[str]:
    name = NAMES[z - 1].lower()
    symbol = name.rstrip("+-0123456789")
    sign, size = "+" if z > 2 else "-", abs(z - 2)
    return {str(z)} | {symbol + charge for charge in (sign * size, f"{sign}{size}", f"{size}{sign}")}


def _as_ascii(name: str) -> str:
    """Superscripts, spaces, TeX and typographic dashes are all ways to write one name."""
    plain = unicodedata.normalize("NFKC", name).lower()
    return re.sub(r"[\s^{}$]", "", re.sub("[\u2010-\u2015\u2212]", "-", plain))


def _charge(ion: object) -> int:
    allowed = f"use a nuclear charge from 1 to {len(NAMES)}, or one of {', '.join(NAMES)}"
    if isinstance(ion, bool) or not isinstance(ion, str | Real):
        raise TypeError(f"{ion!r} names no ion; {allowed}")
    for z in range(1, len(NAMES) + 1):
        if _as_ascii(ion) in _spellings(z) if isinstance(ion, str) else ion == z:
            return z
    raise ValueError(f"{ion!r} is not a two-electron ion that fockext has; {allowed}")


class Atom(WaveWithEnergy):
    """A ground state, valid at all distances and normalised to 1 over six dimensions. `fockext.atom` makes one.

    Attributes
    ----------
    Z, name
        The nuclear charge, and the ion's name.
    energy, psi_origin, a
        The energy in hartree, Psi(0), and the a_kl of the Fock expansion of Psi/Psi(0).
    E
        The energy again, under the name that the other waves give it.
    uncertainty
        Of "energy", "psi_origin" and each (k, l).
    """

    __module__ = "fockext"

    Z: int
    name: str
    energy: float
    E: float
    psi_origin: float
    a: FreeCoefficients
    uncertainty: Mapping[str | tuple[int, int], float]

    def __init__(self, Z: int | str) -> None:
        z = _charge(Z)
        (energy, psi_origin, *a), uncertainties = _core.atom_constants(z)
        self._freeze(
            {"Z": z},
            _state=_core.atom_state(z),
            name=NAMES[z - 1],
            energy=energy,
            E=energy,
            psi_origin=psi_origin,
            a=dict(zip(FREE_INDICES, a, strict=True)),
            uncertainty=dict(zip(("energy", "psi_origin", *FREE_INDICES), uncertainties, strict=True)),
        )

    def expansion(self, order: int = 4, form: str = "series") -> Expansion:
        """This state's Fock expansion, which is Psi/psi_origin near the nucleus."""
        return Expansion(self.Z, self.energy, self.a, order, form)


def atom(ion: int | str) -> Atom:
    """The ground state of a two-electron ion, by nuclear charge (1 to 10) or by name ("H-", "He", "Li+" ... "Ne8+").

    Examples
    --------
    >>> import fockext
    >>> print(f"{fockext.atom('He').energy:.12f}")
    -2.903724377034
    """
    return Atom(ion)
