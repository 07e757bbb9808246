"""Autoionising states, as eigenvalues E - i width/2 of the Hamiltonian with a complex radius.

The scaled continuum has eigenvalues too, which turn about their threshold as the angle grows. A resonance stays put.
"""

import math
from typing import Any, NamedTuple

from fockext._package import progress
from fockext._states import grids, names, threads
from fockext._states.basis.radial import Field
from fockext._states.basis.space import Space, inner
from fockext._states.sector import Sector, Symmetry
from fockext._states.solvers.nearest import Eigenpair, outward_from, polished
from fockext._states.solvers.refine import Named, converged
from fockext._states.solvers.resolvent import Resolvent
from fockext._waves import validate
from fockext._waves.arrays import without_unit

_MOST_L, _LAST_SHELL = 2, 3
_SHARES = 0.2, 0.6, 0.9  # of the way from the guess to the threshold above, up to which each search can see
_WIDEST = 0.04  # half a width, over the distance to a threshold, for which a search looks on
_TOLERANCE = 1e-9  # times Z/2 from helium on


class Resonance(NamedTuple):
    """In hartree. The width is the full one at half maximum, and the uncertainty is that of both."""

    energy: float
    width: float
    uncertainty: float


class _OutOfSight(Exception):
    """The search could not tell which resonance is nearest."""


def _to_threshold(sector: Sector, energy: complex) -> float:
    return min(abs(energy - sector.shell_energy(shell)) for shell in range(1, _LAST_SHELL + 2))


def _is_resonance(space: Space, pair: Eigenpair) -> bool:
    """dE/d(angle) is -i (2 T + V). In the continuum its size is at least twice the distance to a threshold."""
    vector = pair.vector
    potential = inner(vector, space.rho * space.potential(vector)) / inner(vector, space.weighted(vector))
    stays_put = abs(2 * pair.energy - potential) < 0.6 * _to_threshold(space.sector, pair.energy)
    return bool(stays_put and pair.energy.real > space.sector.threshold)


def _resolvent(sector: Sector, energy: complex, highest: float, grid: int) -> Resolvent:
    try:
        return Resolvent(sector, grids.box_for_resonance(sector, energy, highest, grid))
    except grids.TooLarge:
        distance = sector.reduced_mass * min(_to_threshold(sector, E) for E in (energy.real, highest))
        raise _OutOfSight(f"no grid is long enough for a state within {distance:.1g} of a threshold") from None


def _nearest_within(sector: Sector, guess: float, radius: float) -> tuple[complex, Field] | None:
    """The resonance whose energy is nearest, or None if there is none within that radius."""
    resolvent, widest = _resolvent(sector, guess, guess + radius, 0), _WIDEST * _to_threshold(sector, guess)
    seen = 0.0
    for pairs in outward_from(resolvent, guess):
        progress.step(f"searching among {len(pairs)} eigenvalues")
        seen = abs(pairs[-1].energy - guess) if pairs else 0.0
        by_energy = sorted(pairs, key=lambda pair: abs(pair.energy.real - guess))
        best = next((pair for pair in by_energy if _is_resonance(resolvent.space, pair)), None)
        distance = radius if best is None else min(abs(best.energy.real - guess), radius)
        if seen >= math.hypot(distance, widest):
            return (best.energy, resolvent.space.to_field(best.vector)) if best and distance < radius else None
    raise _OutOfSight(f"the search sees only {sector.reduced_mass * seen:.1g} around the guess; give a nearer one")


def _search(sector: Sector, guess: float) -> tuple[complex, Field]:
    guess = max(guess, 2 * sector.shell_energy(2))  # none lies below two electrons of that shell with no repulsion
    shell, mu = sector.shell_above(guess), sector.reduced_mass
    floor, ceiling = sector.shell_energy(shell - 1), sector.shell_energy(shell)
    for share in _SHARES:
        radius = share * (ceiling - guess)
        if meets_floor := shell > 2 and radius > guess - floor:
            radius = guess - floor
        if found := _nearest_within(sector, guess, radius):
            return found
        if meets_floor:
            break
    raise _OutOfSight(
        f"there is none within {mu * radius:.2g}, and further off are any that crowd below the threshold at "
        f"{mu * (floor if meets_floor else ceiling):.6g}; give a guess nearer to the one that you want"
    )


def _refined(label: str, sector: Sector, rough: complex, field: Field) -> Resonance:
    latest, scale, mu = rough, _to_threshold(sector, rough), sector.reduced_mass

    def on_grid(grid: int) -> Named[str]:
        nonlocal latest, field
        resolvent = _resolvent(sector, rough, rough.real, 1 + grid)
        pair = polished(resolvent, resolvent.space.from_field(field), latest - 1e-5 * scale, 1e-8)
        if not (_is_resonance(resolvent.space, pair) and abs(pair.energy - rough) < 0.02 * scale):
            raise _OutOfSight("the nearest eigenvalue does not stay put; it may be too broad, or too near a threshold")
        latest, field = pair.energy, resolvent.space.to_field(pair.vector)
        limits = mu * max(1e3 * pair.residual**2, 1e-12 * sector.Z**2), mu * _TOLERANCE * max(sector.Z / 2, 1)
        return {"energy": (mu * latest.real, *limits), "width": (-2 * mu * latest.imag, *limits)}

    energy, width = converged(label, "It may be close to a threshold", on_grid, len(grids.RESONANCE_GRIDS) - 1).values()
    return Resonance(energy.value, max(width.value, 0.0), max(energy.uncertainty, width.uncertainty))


def resonance(ion: float | str, near: float, L: int | str = 0, spin: str = "singlet", mass: Any = None) -> Resonance:
    """The autoionising state that is nearest to an energy, with the parity of L.

    Where the search cannot tell which that is, a ValueError says how far it sees.

    Parameters
    ----------
    ion, spin, mass
        As for `atom`.
    near : float
        The total energy in hartree, between the first and the third level of the one-electron ion.
    L : int or str
        From 0 to 2, or "S", "P" or "D".

    Examples
    --------
    >>> import fockext
    >>> found = fockext.resonance("He", -0.78)  # 2s^2
    >>> print(f"{found.energy:.8f} {found.width:.8f}")
    -0.77786764 0.00454131
    """
    Z, mass = names.nucleus_of(ion, mass)
    symmetry = Symmetry(validate.integer("L", names.angular_momentum(L), 0, _MOST_L), validate.is_triplet(spin))
    sector, near = Sector(Z, symmetry, mass), validate.finite("near", without_unit(near, "hartree"))
    mu = sector.reduced_mass
    if not sector.threshold < near / mu < sector.shell_energy(_LAST_SHELL):
        ends = f"{mu * sector.threshold:.6g} and {mu * sector.shell_energy(_LAST_SHELL):.6g}"
        raise ValueError(f"resonances are found between the ion's levels {ends}, not near {near}")
    label = f"the {symmetry.term(2)[1:]} resonance of {names.name_of(Z, mass)} nearest to {near}"
    try:
        with threads.job(names.name_of(Z, mass)):
            return _refined(label, sector, *_search(sector, near / mu))
    except _OutOfSight as limit:
        raise ValueError(f"{label} is out of reach: {limit}") from None
