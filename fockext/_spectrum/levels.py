"""The levels, from the terms' constants. Each part of an energy is counted from that of the one-electron ion."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fockext._generated.codata import BOHR_IN_M, NUCLEI, RADII, SPINS
from fockext._spectrum.results import ALPHA, Level
from fockext._spectrum.solve import Constants
from fockext._states.properties.bethe import of_lone_electron
from fockext._states.sector import GROUND, Term

# Of one 1s electron by the other. With it Dirac's energy has the alpha^4 Z^5 of their Coulomb and Breit interaction,
# which is known in closed form. tests/spectrum/test_constants.py derives it.
_GROUND_SCREENING = 0.586
# The size of what is left out, in alpha^4 Z^5/n^3. These are fitted, by examples/nist_misses.py.
_HELIUMS_OMISSION, _IONS_OMISSION = 0.2, 1.2
_SCHMIDT_LIMIT = 3.5, 5.79 / 3.5  # the spin and g factor of a lone f7/2 proton, which no nucleus through zinc passes


def mass_number(isotope: str) -> int:
    return int("".join(filter(str.isdigit, isotope)))


def fitted_radius(isotope: str) -> float:
    """In fm, from Johnson and Soff, At. Data Nucl. Data Tables 33, 405 (1985)."""
    return 0.836 * mass_number(isotope) ** (1 / 3) + 0.570


def default_radius(isotope: str) -> float:
    return RADII.get(isotope) or fitted_radius(isotope)


def has_spin(isotope: str) -> bool:
    return bool(NUCLEI[isotope][0] % 2 or mass_number(isotope) % 2)


class Nucleus(NamedTuple):
    Z: int
    mass: float
    radius: float  # in bohr
    moment: float  # g sqrt(I (I + 1)), or a bound on it

    @classmethod
    def of(cls, isotope: str, radius_in_fm: float) -> "Nucleus":
        spin, g = SPINS.get(isotope, _SCHMIDT_LIMIT)
        moment = abs(g) * math.sqrt(spin * (spin + 1)) * has_spin(isotope)
        return cls(*NUCLEI[isotope], radius_in_fm * 1e-15 / BOHR_IN_M, moment)

    @property
    def mu(self) -> float:
        return self.mass / (self.mass + 1)


class MixedLevel(NamedTuple):
    level: Level
    amounts: dict[Term, float]  # of each term in it


def _lone_electron(nucleus: Nucleus) -> dict[str, float]:
    """The constants of a term, for the one-electron ion. Those of one electron are halved, as if there were two."""
    Z, mass = nucleus.Z, nucleus.mass
    zeta = Z * nucleus.mu
    return {
        "energy": -Z * zeta / 2,
        "relativistic": -5 / 8 * zeta**4 + Z * zeta**3 / 2 - Z * zeta**3 / mass,
        "delta(r1)": zeta**3 / math.pi / 2,
        "araki-sucher(r1)": -4 * zeta**3 * math.log(2 * zeta) / 2,
        "delta(r12)": 0,
        "araki-sucher": 0,
        "bethe": 0,
    }


def _qed(nucleus: Nucleus, means: dict[str, float]) -> float:
    Z, mass = nucleus.Z, nucleus.mass
    contact, log_alpha = 2 * means["delta(r1)"], math.log(ALPHA)
    bethe = of_lone_electron(Z, nucleus.mu) + means["bethe"]
    with_nucleus = 4 * Z / 3 * (19 / 30 - 2 * log_alpha - (1 + Z / mass) ** 2 * bethe) * contact
    between = (164 / 15 + 14 / 3 * log_alpha) * means["delta(r12)"] - 7 * means["araki-sucher"] / (6 * math.pi)
    recoil = 2 / 3 * (31 / 3 - log_alpha) * contact - 7 * 2 * means["araki-sucher(r1)"] / (6 * math.pi)
    return ALPHA**3 * (with_nucleus + between + Z * Z / mass * recoil)


def _higher_qed(Z: int) -> float:
    """Times the density at the nucleus: hydrogen's self-energy and vacuum polarisation of 1s.

    The coefficients are those of CODATA 2018, Rev. Mod. Phys. 93, 025010, and the limits at Z = 0 of its remainders G.
    The constant of the third order is such that those remainders have their values at Z = 1.
    """
    x, ln2 = Z * ALPHA, math.log(2)
    logarithm, third_slope = -2 * math.log(x), math.pi * (139 / 64 - ln2)
    remainder_at_0 = -30.92415 + (4 / 15 * ln2 - 1289 / 1575)
    remainder_at_1 = -30.290240 - 0.618724
    wichmann_kroll = 19 / 45 - math.pi**2 / 27
    first = math.pi * (427 / 96 - 2 * ln2)
    second = -(logarithm**2) + (28 / 3 * ln2 - 21 / 20 - 2 / 15) * logarithm + remainder_at_0 + wichmann_kroll
    third = (remainder_at_1 - remainder_at_0) / ALPHA - 2 * third_slope * math.log(Z)
    two_loops = ALPHA / math.pi * (0.53894 - 21.554 * x)
    return ALPHA**3 * Z * (x * first + x**2 * second + x**3 * third + two_loops)


def _dirac_beyond(charge: float, n: int, j: float) -> float:
    """What Dirac's energy of one electron has beyond the order alpha^2."""
    square, kappa = (charge * ALPHA) ** 2, j + 0.5
    defect = square / (kappa + math.sqrt(kappa**2 - square))
    energy = math.expm1(-math.log1p(square / (n - defect) ** 2) / 2)
    return (energy + square / (2 * n * n) * (1 + square / n * (1 / kappa - 3 / (4 * n)))) / ALPHA**2


def _outer_electron(Z: int, term: Term) -> tuple[float, float]:
    """Its higher orders of relativity: their centre, and what they add to A and to B."""
    charge, L = Z - (_GROUND_SCREENING if term == GROUND else 1), term.L
    above = _dirac_beyond(charge, term.n, L + 0.5)
    below = _dirac_beyond(charge, term.n, L - 0.5) if L else above
    return ((L + 1) * above + L * below) / (2 * L + 1), (above - below) / (2 * L + 1)


def _parts(nucleus: Nucleus, term: Term, J: int, means: dict[str, float]) -> dict[str, float]:
    """Before the two spins are mixed."""
    ion, l = _lone_electron(nucleus), term.L * (term.L + 1)
    contact = 2 * (means["delta(r1)"] - ion["delta(r1)"])
    centre, splitting = _outer_electron(nucleus.Z, term)
    X = (J * (J + 1) - l - 2) / 2 if term.triplet else 0  # L.S
    fine = means["spin-orbit"] * X + means["spin-spin"] * (X * X + X / 2 - 2 * l / 3) if "spin-orbit" in means else 0
    return {
        "coulomb": means["energy"] - ion["energy"],
        "relativity": ALPHA**2 * (means["relativistic"] - ion["relativistic"]),
        "fine structure": ALPHA**2 * fine,
        "qed": _qed(nucleus, means) - _qed(nucleus, ion),
        "higher orders": _higher_qed(nucleus.Z) * contact + centre + splitting * X,
        "nuclear size": 2 * math.pi / 3 * nucleus.Z * nucleus.radius**2 * contact,
    }


def _mixed(nucleus: Nucleus, term: Term, J: int, constants: Constants) -> tuple[dict[str, float], dict[Term, float]]:
    """The singlet and the triplet with J = L repel each other."""
    parts = _parts(nucleus, term, J, constants["terms"][term.name])
    if J != term.L or J == 0:
        return parts, {term: 1.0}
    other = term.partner
    gap = math.fsum(parts.values()) - math.fsum(_parts(nucleus, other, J, constants["terms"][other.name]).values())
    B = ALPHA**2 * constants["terms"][term._replace(triplet=True).name]["mixing"] + _outer_electron(nucleus.Z, term)[1]
    coupling = B * math.sqrt(J * (J + 1))
    angle = math.atan(2 * coupling / gap) / 2
    parts["fine structure"] += coupling * math.tan(angle)
    return parts, {term: math.cos(angle), other: math.sin(angle)}


def levels_of(nucleus: Nucleus, constants: Constants, terms: Iterable[Term]) -> Iterator[MixedLevel]:
    """Their lifetimes are left for the lines to give."""
    Z = nucleus.Z
    limit = -math.fsum(_mixed(nucleus, GROUND, 0, constants)[0].values())
    for term in terms:
        for J in term.every_J:
            parts, amounts = _mixed(nucleus, term, J, constants)
            binding = -math.fsum(parts.values())
            uncertainty = (_HELIUMS_OMISSION if Z == 2 else _IONS_OMISSION) * ALPHA**4 * Z**5 / term.n**3
            spin, mixing = "triplet" if term.triplet else "singlet", amounts.get(term.partner, 0.0) ** 2
            level = Level(Z, term.n, spin, term.L, J, limit - binding, binding, uncertainty, parts, mixing, math.nan)
            yield MixedLevel(level, amounts)
