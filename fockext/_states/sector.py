"""A sector, which is an ion with L, parity and spin; and one bound state of it, before that is solved."""

import math
from dataclasses import dataclass
from itertools import product, starmap
from typing import NamedTuple

LETTERS = "SPDF"

# Below it no state is bound. From Estienne et al., Phys. Rev. Lett. 112, 173001 (2014).
CRITICAL_CHARGE = 0.911028224

# Our limits of size.
_HEAVY = 100  # the least mass for 2p^2 3Pe at Z = 1, which a lighter nucleus binds barely or not at all
_LEAST_OUTER_CHARGE = 0.005  # on Z - 1 over n. An excited state grows like n^2/(Z - 1).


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


class Term(NamedTuple):
    """Of the configuration 1s nl."""

    n: int
    L: int
    triplet: bool

    @property
    def name(self) -> str:
        return f"{self.n} {3 if self.triplet else 1}{LETTERS[self.L]}"

    @property
    def partner(self) -> "Term":
        return self._replace(triplet=not self.triplet)

    @property
    def every_J(self) -> range:
        return range(abs(self.L - self.triplet), self.L + self.triplet + 1)


GROUND = Term(1, 0, False)


def terms_through(last_n: int) -> list[Term]:
    every = starmap(Term, product(range(1, last_n + 1), range(len(LETTERS)), (False, True)))
    return [term for term in every if term.n >= Symmetry(term.L, term.triplet).lowest_n]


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
    def below_all(self) -> float:
        """An energy below every state."""
        return -1.1 * self.Z**2

    @property
    def outer_charge(self) -> float:
        """What the outer electron feels, in the hyperradius."""
        return (self.Z - 1) / math.sqrt(1 - self.kappa**2)

    @property
    def dipole_factor(self) -> float:
        """The dipole about the centre of mass, over r1 + r2."""
        return 1 + (self.Z - 2) / (self.mass + 2)

    def shell_energy(self, shell: int) -> float:
        """Of the one-electron ion."""
        return -((self.Z / shell) ** 2) / 2

    def shell_above(self, energy: float) -> int:
        """The first of this sector's shells that lies above the energy."""
        shell = max(math.floor(self.Z / math.sqrt(-2 * energy)), self.symmetry.inner_n)
        return shell + (self.shell_energy(shell) <= energy)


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
    def is_heavy_2p_squared(self) -> bool:
        return self.n == 2 and self.symmetry.crossed and self.mass >= _HEAVY

    def require_within_reach(self) -> None:
        Z, n, symmetry = self.Z, self.n, self.symmetry
        if symmetry.crossed and symmetry.L == 0:
            raise ValueError("an S state of odd parity does not exist for two electrons")
        if n < symmetry.lowest_n:
            raise ValueError(f"{self} does not exist: the lowest of that symmetry has n = {symmetry.lowest_n}")
        if Z < CRITICAL_CHARGE:
            raise ValueError(f"{self} is not bound: no state is, below Z = {CRITICAL_CHARGE:.7f}")
        if n == 1 or (Z >= 1 and self.is_heavy_2p_squared):
            return
        if Z <= 1 and n == 2 and symmetry.crossed:
            needs = f"it needs Z >= 1 and a mass from {_HEAVY}"
            raise ValueError(f"{self} is not bound, or so barely that it is past the limit of size: {needs}")
        if Z <= 1:
            raise ValueError(f"{self} is not bound: for Z <= 1 only the ground state is, and 2³Pᵉ of a heavy nucleus")
        if (least := 1 + n * _LEAST_OUTER_CHARGE) > Z + 1e-12:
            raise ValueError(f"{self} is bound, but past the limit of size: n = {n} needs Z >= {least:g}")
