"""A level and a line."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from fockext._generated.codata import HARTREE_IN_EV, HARTREE_IN_HZ, HARTREE_IN_PER_CM, LIGHT_SPEED
from fockext._spectrum import display
from fockext._states.sector import LETTERS
from fockext._waves.wave import FrozenMap

ALPHA = 1 / LIGHT_SPEED
PER_SECOND = 2 * math.pi * HARTREE_IN_HZ  # of an atomic rate

# Of a forbidden rate, and of one between the spins of two excited levels, which has only the mixing within each n.
_WEAK_ACCURACY, _UNMIXED_ACCURACY = 0.01, 0.1

# A hartree in each unit of energy, and the wavelength of such a photon in each unit of length.
ENERGY_UNITS = {"eV": HARTREE_IN_EV, "cm-1": HARTREE_IN_PER_CM, "MHz": HARTREE_IN_HZ / 1e6}
LENGTH_UNITS = {"nm": 1e7 / HARTREE_IN_PER_CM, "angstrom": 1e8 / HARTREE_IN_PER_CM}


def in_unit(energy: float, unit: str) -> float:
    return energy * ENERGY_UNITS[unit] if unit in ENERGY_UNITS else LENGTH_UNITS[unit] / energy


class Stored:
    """A dataclass whose pickle holds only the constructor's arguments."""

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return type(self), tuple(getattr(self, own.name) for own in fields(self) if own.init)  # type: ignore[arg-type]


@dataclass(frozen=True, repr=False)
class Level(Stored):
    """A level of a `Spectrum`. Energies are in hartree.

    Attributes
    ----------
    name, n, spin, L, J
        A level of mixed spin is named for its larger part.
    energy, wavenumber
        Above the ground level; the second is in 1/cm.
    binding, uncertainty
        Below the limit, and the error of that. It covers the physics that is left out.
    parts
        "coulomb", "relativity", "fine structure", "qed", "higher orders" and "nuclear size", which add up to -binding.
    mixing
        The share of the other spin.
    lifetime
        In seconds. It is NaN if the level can decay to one with L above 3.

    Examples
    --------
    >>> import fockext
    >>> fockext.spectrum("He").level("2 3P2")
    <Level 2 3P2, bound by 29223.9026(5) cm-1, with a life of 9.79e-08 s>
    """

    __module__ = "fockext"

    Z: int
    n: int
    spin: str
    L: int
    J: int
    energy: float
    binding: float
    uncertainty: float
    parts: Mapping[str, float] = field(hash=False)
    mixing: float
    lifetime: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "parts", FrozenMap(self.parts))

    @property
    def name(self) -> str:
        return f"{self.n} {3 if self.spin == 'triplet' else 1}{LETTERS[self.L]}{self.J}"

    @property
    def wavenumber(self) -> float:
        return in_unit(self.energy, "cm-1")

    def __repr__(self) -> str:
        binding = display.with_uncertainty(*(in_unit(x, "cm-1") for x in (self.binding, self.uncertainty)))
        life = f", with a life of {display.with_digits(self.lifetime, rate_accuracy(self.Z))} s"
        return f"<Level {self.name}, bound by {binding} cm-1{life * math.isfinite(self.lifetime)}>"

    def _repr_html_(self) -> str:
        rows = [(name, f"{in_unit(part, 'MHz'):.1f}") for name, part in self.parts.items()]
        return display.as_html(repr(self)[1:-1], ["part", "MHz"], rows)


@dataclass(frozen=True, repr=False)
class Line(Stored):
    """A line of a `Spectrum`.

    Attributes
    ----------
    lower, upper : Level
    kind
        "E1", "M1", "E2", "M2", or "2E1" for two photons, which share the energy.
    energy, uncertainty
        In hartree.
    wavelength, air_wavelength
        In nm. The second is for standard air from 200 to 2000 nm, and NaN elsewhere.
    frequency
        In Hz.
    rate, f
        The Einstein A in 1/s, and the absorption oscillator strength, which is NaN for two photons.
    rate_uncertainty
        Of A, in 1/s; f has the same share. It is larger than A between two levels that may cross.

    Examples
    --------
    >>> import fockext
    >>> fockext.spectrum("He").line("2 3S1", "2 3P2")
    <Line 2 3S1 - 2 3P2, E1 at 1083.33066(12) nm in vacuum, with A = 1.02e+07 /s>
    """

    __module__ = "fockext"

    lower: Level
    upper: Level
    kind: str
    rate: float

    @property
    def energy(self) -> float:
        return self.lower.binding - self.upper.binding

    @property
    def uncertainty(self) -> float:
        return self.lower.uncertainty + self.upper.uncertainty

    @property
    def wavelength(self) -> float:
        return in_unit(self.energy, "nm")

    @property
    def air_wavelength(self) -> float:
        """With the refractive index of Peck and Reeder, J. Opt. Soc. Am. 62, 958 (1972)."""
        square = (1000 / self.wavelength) ** 2
        if not 200 <= self.wavelength <= 2000:
            return math.nan
        return self.wavelength / (1 + 1e-8 * (8060.51 + 2480990 / (132.274 - square) + 17455.7 / (39.32957 - square)))

    @property
    def frequency(self) -> float:
        return self.energy * HARTREE_IN_HZ

    @property
    def f(self) -> float:
        weights = (2 * self.upper.J + 1) / (2 * self.lower.J + 1)
        return math.nan if self.kind == "2E1" else weights * self.rate / PER_SECOND / (2 * ALPHA**3 * self.energy**2)

    @property
    def rate_uncertainty(self) -> float:
        """A goes as the cube of the energy, which is poorly known between two close levels."""
        of_energy = (1 + self.uncertainty / self.energy) ** 3 - 1
        return self.rate * (max(rate_accuracy(self.lower.Z), self._weak_accuracy()) + of_energy)

    def _weak_accuracy(self) -> float:
        flips_spin = self.lower.spin != self.upper.spin
        if flips_spin and self.lower.n > 1:
            return _UNMIXED_ACCURACY
        return _WEAK_ACCURACY * (flips_spin or self.kind != "E1")

    def __repr__(self) -> str:
        place, rate = rounded(self, self.wavelength), rounded_rate(self, self.rate)
        return f"<Line {self.lower.name} - {self.upper.name}, {self.kind} at {place} nm in vacuum, with A = {rate} /s>"


def rate_accuracy(Z: int) -> float:
    """The strengths have no relativity. Beside NIST's rates, this share holds for all but the weakest."""
    return max(0.002, 8 * (Z * ALPHA) ** 2)


def rounded(line: Line, place: float) -> str:
    """The line's place in any unit, as text."""
    return display.with_uncertainty(place, place * line.uncertainty / line.energy)


def rounded_rate(line: Line, rate: float) -> str:
    """Likewise its A or f."""
    return display.with_digits(rate, line.rate_uncertainty / line.rate)
