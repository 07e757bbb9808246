"""A sector, which is an ion with L, parity and spin; and one bound state of it, before that is solved."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

LETTERS = "SPDF"

_DECAY = 29  # e-folds from the outer turning point to the end of a bound state's grid

# Below these charges the ground state and 2p^2 3Pe of an infinitely heavy nucleus are not bound.
_CRITICAL_CHARGE = 0.911028224  # from Estienne et al., Phys. Rev. Lett. 112, 173001 (2014)
# The next two choose only between two refusals. They are from memory of the literature on that state, unchecked.
_CRITICAL_CHARGE_2P = 0.9947
_CRITICAL_MASS_2P = 16  # at Z = 1
_SAFE_CHARGE = 0.925  # just above the highest critical charge that this solver finds: 0.9218, for a mass of 1
_BINDING_SLOPE = 0.24  # just below the ground state's slope at the critical charge, which this solver finds to be 0.245
_BINDING_2P = 2.5e-4  # likewise below the 3.55e-4 of 2p^2 3Pe in H-
_HEAVY = 100  # a mass from which 2p^2 3Pe has that binding
_LEAST_OUTER_CHARGE = 0.005  # our limit of size, on Z - 1 over n. An excited state grows like n^2/(Z - 1).


class Symmetry(NamedTuple):
    L: int
    triplet: bool
    crossed: bool = False  # the parity is not that of L, and Psi has a factor r1 x r2

    @property
    def components(self) -> int:
        return self.L + 1 - self.crossed

    @property
    def degree(self) -> int:
        """Of the angular factors, as polynomials in the positions."""
        return self.L + self.crossed

    @property
    def odd(self) -> bool:
        return self.degree % 2 == 1

    @property
    def exchange_sign(self) -> int:
        """Of the components. The cross product has a sign of its own."""
        return (-1) ** (self.triplet + self.crossed)

    @property
    def inner_n(self) -> int:
        """The inner electron is in 1s, or in 2p."""
        return 1 + self.crossed

    @property
    def lowest_n(self) -> int:
        """Pauli's principle forbids 1s^2 3S and 2p^2 1Pe."""
        return self.L + 1 + (self.components == 1 and self.exchange_sign < 0)

    @property
    def lowest_order(self) -> int:
        """The first power of r in the Fock expansion."""
        return self.degree + 2 * (self.lowest_n - self.L - 1)

    def term(self, n: int) -> str:
        parity = ("ᵒ" if self.odd else "ᵉ") if self.crossed else ""
        return f"{n}{'³' if self.triplet else '¹'}{LETTERS[self.L]}{parity}"


@dataclass(frozen=True)
class Sector:
    """Energies and lengths are in units of the reduced mass."""

    Z: float
    symmetry: Symmetry
    mass: float

    @property
    def reduced_mass(self) -> float:
        return 1 / (1 + 1 / self.mass)

    @property
    def kappa(self) -> float:
        """The factor of the mass polarisation."""
        return 1 / (self.mass + 1)

    @property
    def is_separable(self) -> bool:
        """An S state of an infinitely heavy nucleus."""
        return self.symmetry.L == 0 and self.mass == math.inf

    @property
    def threshold(self) -> float:
        """The energy of the inner electron alone."""
        return self.shell_energy(self.symmetry.inner_n)

    @property
    def outer_charge(self) -> float:
        """What the outer electron feels, in the hyperradius."""
        return (self.Z - 1) / math.sqrt(1 - self.kappa**2)

    def shell_energy(self, shell: int) -> float:
        """Of the one-electron ion."""
        return -((self.Z / shell) ** 2) / 2

    def shell_above(self, energy: float) -> int:
        """The first of this sector's shells that lies above the energy."""
        shell = max(math.floor(self.Z / math.sqrt(-2 * energy)), self.symmetry.inner_n)
        return shell + (self.shell_energy(shell) <= energy)

    def reach(self, binding: float, decay: float) -> float:
        """Where the wave of an outer electron with that binding has fallen by `decay` e-folds, semiclassically."""
        rho = np.geomspace(1, 1e6, 3000) / self.Z
        rates = np.sqrt(np.maximum(2 * (binding - self.outer_charge / rho), 0))
        return float(rho[np.searchsorted(np.cumsum(rates * np.gradient(rho))[:-1], decay)])

    def reached_by(self, rank: int, odd: bool, flips_spin: bool = False) -> list["Sector"]:
        """The sectors to which an operator of that rank and parity leads."""
        own, found = self.symmetry, []
        for L in range(abs(own.L - rank), own.L + rank + 1):
            crossed = (own.odd + odd + L) % 2 == 1
            if L or not crossed:
                found.append(Sector(self.Z, Symmetry(L, own.triplet != flips_spin, crossed), self.mass))
        return found


@dataclass(frozen=True)
class Problem(Sector):
    """One bound state."""

    n: int

    def __str__(self) -> str:
        mass = f" and mass {self.mass:.12g}" if self.mass < math.inf else ""
        return f"the state {self.symmetry.term(self.n)} of Z = {self.Z:.12g}{mass}"

    @property
    def sector(self) -> Sector:
        return Sector(self.Z, self.symmetry, self.mass)

    @property
    def root(self) -> int:
        """How many states of its sector lie below it."""
        return self.n - self.symmetry.lowest_n

    @property
    def least_binding(self) -> float:
        """A low estimate, which sets the size of the grid."""
        if self.n == 1:
            excess = max(self.Z - (_CRITICAL_CHARGE if self.mass == math.inf else _SAFE_CHARGE), 0)
            return _BINDING_SLOPE * excess + excess**2 / 2
        rydberg = self.outer_charge**2 / (2 * (self.n + self.kappa) ** 2)  # the mass polarisation may raise a level
        return max(rydberg, _BINDING_2P) if self._is_heavy_2p_squared else rydberg

    @cached_property
    def extent(self) -> float:
        """Of the state's grid."""
        return self.reach(self.least_binding, _DECAY)

    @property
    def _is_heavy_2p_squared(self) -> bool:
        return self.n == 2 and self.symmetry.crossed and self.mass >= _HEAVY

    def require_within_reach(self) -> None:
        Z, n, symmetry = self.Z, self.n, self.symmetry
        if symmetry.crossed and symmetry.L == 0:
            raise ValueError("an S state of odd parity does not exist for two electrons")
        if n < symmetry.lowest_n:
            raise ValueError(f"{self} does not exist: the lowest of that symmetry has n = {symmetry.lowest_n}")
        if Z < _CRITICAL_CHARGE:
            raise ValueError(f"{self} is not bound: no state is, below Z = {_CRITICAL_CHARGE:.7f}")
        if n == 1 or (Z >= 1 and self._is_heavy_2p_squared):
            return
        is_2p_squared = n == 2 and symmetry.crossed
        if Z <= 1 and is_2p_squared and Z > _CRITICAL_CHARGE_2P and self.mass > _CRITICAL_MASS_2P:
            raise ValueError(
                f"{self} is barely bound if at all, and past the limit of size: "
                f"it needs Z >= 1 and a mass from {_HEAVY}"
            )
        if Z <= 1:
            raise ValueError(f"{self} is not bound: for Z <= 1 only the ground state is, and 2³Pᵉ of a heavy nucleus")
        if (least := 1 + n * _LEAST_OUTER_CHARGE) > Z + 1e-12:
            raise ValueError(f"{self} is bound, but past the limit of size: n = {n} needs Z >= {least:g}")
