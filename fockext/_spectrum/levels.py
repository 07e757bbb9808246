"""The levels, from the terms' constants. Each part of an energy is counted from that of the one-electron ion."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fockext._generated.codata import BOHR_IN_M, NUCLEI
from fockext._spectrum.results import ALPHA, Level
from fockext._spectrum.terms import GROUND, Constants, Term
from fockext._states.properties.bethe import of_lone_electron

# Charge radii in fm. That of 4He is from CODATA 2022. The others, and the fit for all the rest, are as commonly quoted;
# we have not traced them to their papers.
_RADII = {"4He": 1.6785, "3He": 1.970, "6Li": 2.589, "7Li": 2.444}
_RADIUS_SLOPE, _RADIUS_OFFSET = 0.836, 0.57
_GROUND_SCREENING = 0.58  # of one 1s electron by the other, for the estimate of higher orders; likewise untraced
# The size of what is left out, in alpha^4 Z^5/n^3. It is about twice the largest miss of NIST's levels.
_HELIUMS_OMISSION, _IONS_OMISSION = 0.2, 1.2


class Nucleus(NamedTuple):
    Z: int
    mass: float
    radius: float  # in bohr

    @classmethod
    def of(cls, isotope: str) -> "Nucleus":
        mass_number = int("".join(filter(str.isdigit, isotope)))
        radius = _RADII.get(isotope, _RADIUS_SLOPE * mass_number ** (1 / 3) + _RADIUS_OFFSET)
        return cls(*NUCLEI[isotope], radius * 1e-15 / BOHR_IN_M)

    @property
    def mu(self) -> float:
        return self.mass / (self.mass + 1)


class MixedLevel(NamedTuple):
    level: Level
    amounts: dict[Term, float]  # of each term in it


def _lone_electron(nucleus: Nucleus) -> dict[str, float]:
    """The constants of a term, for the one-electron ion. Those of one electron are halved, as if there were two."""
    Z, mass, _ = nucleus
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
    Z, mass, _ = nucleus
    contact, log_alpha = 2 * means["delta(r1)"], math.log(ALPHA)
    bethe = of_lone_electron(Z, nucleus.mu) + means["bethe"]
    with_nucleus = 4 * Z / 3 * (19 / 30 - 2 * log_alpha - (1 + Z / mass) ** 2 * bethe) * contact
    between = (164 / 15 + 14 / 3 * log_alpha) * means["delta(r12)"] - 7 * means["araki-sucher"] / (6 * math.pi)
    recoil = 2 / 3 * (31 / 3 - log_alpha) * contact - 7 * 2 * means["araki-sucher(r1)"] / (6 * math.pi)
    return ALPHA**3 * (with_nucleus + between + Z * Z / mass * recoil)


def _higher_qed(Z: int) -> float:
    """Times the density at the nucleus.

    The coefficients are hydrogen's, from memory of the standard theory. We have not traced them to their papers, and
    only the agreement with NIST's levels confirms them.
    """
    x, ln2 = Z * ALPHA, math.log(2)
    lam = -2 * math.log(x)
    first = math.pi * (427 / 96 - 2 * ln2)
    second = -(lam**2) + (28 / 3 * ln2 - 21 / 20 - 2 / 15) * lam - 31.49
    third = math.pi * (139 / 64 - ln2) * lam + 44
    two_loops = ALPHA / math.pi * (0.53894 - 21.55 * x)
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
    other = term._replace(triplet=not term.triplet)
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
        for J in range(abs(term.L - term.triplet), term.L + term.triplet + 1):
            parts, amounts = _mixed(nucleus, term, J, constants)
            binding = -math.fsum(parts.values())
            uncertainty = (_HELIUMS_OMISSION if Z == 2 else _IONS_OMISSION) * ALPHA**4 * Z**5 / term.n**3
            spin, mixing = "triplet" if term.triplet else "singlet", sum(x * x for t, x in amounts.items() if t != term)
            level = Level(
                Z, term.n, spin, term.L, J, limit - binding, binding, uncertainty, parts, float(mixing), math.nan
            )
            yield MixedLevel(level, amounts)
