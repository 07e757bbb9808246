"""A level and a line."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from fockext._generated.codata import HARTREE_IN_EV, HARTREE_IN_HZ, HARTREE_IN_PER_CM, LIGHT_SPEED
from fockext._spectrum import display
from fockext._states.accuracy import warn
from fockext._states.sector import LETTERS
from fockext._waves.wave import FrozenMap

ALPHA = 1 / LIGHT_SPEED
PER_SECOND = 2 * math.pi * HARTREE_IN_HZ  # of an atomic rate

FIRST_N_ABOVE_G = 6  # an F level from here on decays to a G level too

# A hartree in each unit of energy, and the wavelength of such a photon in each unit of length.
ENERGY_UNITS = {"eV": HARTREE_IN_EV, "cm-1": HARTREE_IN_PER_CM, "MHz": HARTREE_IN_HZ / 1e6}
LENGTH_UNITS = {"nm": 1e7 / HARTREE_IN_PER_CM, "angstrom": 1e8 / HARTREE_IN_PER_CM}


def in_unit(energy: float, unit: str) -> float:
    return energy * ENERGY_UNITS[unit] if unit in ENERGY_UNITS else LENGTH_UNITS[unit] / energy


def rate_over_f(energy: float, lower_J: int, upper_J: int) -> float:
    """Einstein's A in 1/s, for each unit of the absorption oscillator strength."""
    return 2 * ALPHA**3 * energy**2 * (2 * lower_J + 1) / (2 * upper_J + 1) * PER_SECOND


class Stored:
    """A dataclass that is pickled and compared by the constructor's arguments. Two NaNs among them are equal."""

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return type(self), tuple(vars(self).get(own.name, math.nan) for own in fields(self))  # type: ignore[arg-type]

    def _key(self) -> tuple[Any, ...]:
        return tuple(None if isinstance(x, float) and math.isnan(x) else x for x in self.__reduce__()[1])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(tuple(x for x in self._key() if not isinstance(x, Mapping)))


@dataclass(frozen=True, repr=False, eq=False)
class Level(Stored):
    """A level of a `Spectrum`. Energies are in hartree.

    Attributes
    ----------
    name, n, spin, L, J
        A level of mixed spin is named for its larger part.
    energy, energy_uncertainty, wavenumber
        Above the ground level, and the error of that. The last is in 1/cm.
    binding, uncertainty
        Below the limit, and the error of that. It covers the physics that is left out.
    parts
        "coulomb", "relativity", "fine structure", "qed", "higher orders" and "nuclear size", which add up to -binding.
    mixing
        The share of the other spin.
    lifetime
        In seconds. It is NaN, with an `AccuracyWarning` that gives the cause, if the level can decay to one with L
        above 3, or if the nuclear spin may change it by more than its accuracy.

    Examples
    --------
    >>> import fockext
    >>> fockext.spectrum("He").level("2 3P2")
    <Level 2 3P2, bound by 29223.9026(5) cm-1, with a life of 9.79e-08 s>
    """

    Z: int
    n: int
    spin: str
    L: int
    J: int
    energy: float
    binding: float
    uncertainty: float
    parts: Mapping[str, float]
    mixing: float
    lifetime: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "parts", FrozenMap(self.parts))
        if math.isnan(self.lifetime):
            del vars(self)["lifetime"]  # so that reading it gives the cause

    def __getattr__(self, name: str) -> float:
        if name != "lifetime":
            return super().__getattribute__(name)  # which raises the usual error
        warn(f"the lifetime of {self.name} is NaN, since {why_no_lifetime(self)}")
        return math.nan

    @property
    def name(self) -> str:
        return f"{self.n} {3 if self.spin == 'triplet' else 1}{LETTERS[self.L]}{self.J}"

    @property
    def energy_uncertainty(self) -> float:
        """It has that of the ground level too, which is n^3 times its own."""
        return self.uncertainty * (1 + self.n**3) * (self.n > 1)

    @property
    def wavenumber(self) -> float:
        return in_unit(self.energy, "cm-1")

    def __repr__(self) -> str:
        binding = display.with_uncertainty(*(in_unit(x, "cm-1") for x in (self.binding, self.uncertainty)))
        life = ""
        if "lifetime" not in vars(self):
            life = f", with no lifetime, since {why_no_lifetime(self)}"
        elif self.lifetime < math.inf:
            life = f", with a life of {display.with_digits(self.lifetime, rate_accuracy(self.Z))} s"
        return f"<Level {self.name}, bound by {binding} cm-1{life}>"

    def _repr_html_(self) -> str:
        rows = [(name, f"{in_unit(part, 'MHz'):.1f}") for name, part in self.parts.items()]
        return display.as_html(repr(self)[1:-1], ["part", "MHz"], rows)


@dataclass(frozen=True, repr=False, eq=False)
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

    lower: Level
    upper: Level
    kind: str
    rate: float
    _accuracy: float = math.nan  # of the strength, as a share

    def __post_init__(self) -> None:
        if math.isnan(self._accuracy):  # a pickle of release 0.5 has none, and keeps the one that it had then
            flips_spin = self.lower.spin != self.upper.spin
            weak = 0.1 if flips_spin and self.lower.n > 1 else 0.01 * (flips_spin or self.kind != "E1")
            object.__setattr__(self, "_accuracy", max(rate_accuracy(self.lower.Z), weak))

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
        return math.nan if self.kind == "2E1" else self.rate / rate_over_f(self.energy, self.lower.J, self.upper.J)

    @property
    def rate_uncertainty(self) -> float:
        """A goes as the cube of the energy, which is poorly known between two close levels."""
        of_energy = (1 + self.uncertainty / self.energy) ** 3 - 1
        return self.rate * (self._accuracy + of_energy)

    def __repr__(self) -> str:
        place, rate = rounded(self, self.wavelength), rounded_rate(self, self.rate)
        return f"<Line {self.lower.name} - {self.upper.name}, {self.kind} at {place} nm in vacuum, with A = {rate} /s>"


def why_no_lifetime(level: Level) -> str:
    if level.L == 3 and level.n >= FIRST_N_ABOVE_G:
        return "it also decays to a G level"
    return "the nuclear spin mixes in levels that decay at other rates"


def rate_accuracy(Z: int) -> float:
    """The strengths have no relativity. Beside NIST's rates, this share holds for all but the weakest."""
    return max(0.002, 8 * (Z * ALPHA) ** 2)


def rounded(line: Line, place: float) -> str:
    """The line's place in any unit, as text."""
    return display.with_uncertainty(place, place * line.uncertainty / line.energy)


def rounded_rate(line: Line, rate: float) -> str:
    """Likewise its A or f."""
    return display.with_digits(rate, line.rate_uncertainty / line.rate)
