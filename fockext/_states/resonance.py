"""Autoionising states, as eigenvalues E - i width/2 of the Hamiltonian with a complex radius.

The scaled continuum has eigenvalues too, which turn about their threshold as the angle grows. A resonance stays put.
"""

import warnings
from typing import Any, NamedTuple

import numpy as np

from fockext._series.sphere import Values
from fockext._states import names
from fockext._states.cache import reporter
from fockext._states.linear import MOST_LEVEL, LinearSolver, ScaledHamiltonian, dot, ion_level, needed_reach
from fockext._states.problem import Problem, Symmetry
from fockext._states.threads import one_thread
from fockext._waves import validate

_ANGLES = 0.33, 0.3, 0.36, 0.33  # of the search, and then of each finer grid
_LONGEST = 900  # over Z, of a grid
_MOST_L, _MOST_STEPS = 2, 40
_NEAR = 0.5  # of a resonance's distance below its threshold: how far from it a guess may be


class Resonance(NamedTuple):
    """In hartree. The width is the full one at half maximum, and the uncertainty is that of both."""

    energy: float
    width: float
    uncertainty: float


Resonance.__module__ = "fockext"  # pickles name it


def _threshold(Z: float, level: int) -> float:
    return -((Z / level) ** 2) / 2


def _stays_put(hamiltonian: ScaledHamiltonian, energy: complex, vector: Values) -> bool:
    """dE/d(angle) is -i (2 T + V). In the continuum its size is twice the distance to a threshold."""
    potential = dot(vector, hamiltonian.rho * hamiltonian.potential(vector)) / dot(vector, hamiltonian.overlap * vector)
    distance = min(abs(energy - _threshold(hamiltonian.Z, level)) for level in range(1, MOST_LEVEL + 2))
    return bool(abs(2 * energy - potential) < 0.1 * distance)


def _search(hamiltonian: ScaledHamiltonian, guess: float, most_distance: float) -> tuple[complex, Values] | None:
    """By Arnoldi's method on the inverse at the guess, which finds the nearest eigenvalues first."""
    solver = LinearSolver(hamiltonian, guess)
    solver.set_energy(guess)
    channels = hamiltonian.channels(ion_level(hamiltonian.Z, guess))
    shape = hamiltonian.overlap.shape
    start = np.einsum("kr,krh->rh", np.random.default_rng(0).normal(size=channels.shape[:2]), channels)
    start = solver(start, 1e-3).ravel()
    basis, projected = start[None] / np.linalg.norm(start), np.zeros((_MOST_STEPS + 1, _MOST_STEPS), complex)
    for step in range(1, _MOST_STEPS + 1):
        image = solver(2 * hamiltonian.overlap * basis[-1].reshape(shape), 1e-6).ravel()
        for _ in range(2):
            amounts = basis.conj() @ image
            image = image - amounts @ basis
            projected[:step, step - 1] += amounts
        projected[step, step - 1] = np.linalg.norm(image)
        inverses, vectors = np.linalg.eig(projected[:step, :step])
        for n in np.argsort(-abs(inverses)):  # outwards from the guess, for as long as they have converged
            if abs(projected[step, step - 1] * vectors[-1, n]) > 1e-3 * abs(inverses[n]):
                break
            energy, vector = guess + 1 / inverses[n], (vectors[:, n] @ basis).reshape(shape)
            is_bound = energy.real < _threshold(hamiltonian.Z, 1)  # such a state stays put too
            if not is_bound and _stays_put(hamiltonian, energy, vector):
                return energy, vector
            if abs(energy - guess) > most_distance:
                return None
        basis = np.vstack([basis, image / projected[step, step - 1]])
    return None


def _find(problem: Problem, guess: float, label: str) -> tuple[complex, float]:
    """The eigenvalue, and how much it changes between the last two grids."""
    level, report = ion_level(problem.Z, guess), reporter(label)
    ceiling = _threshold(problem.Z, level)

    def scaled(energy: float, fineness: int) -> ScaledHamiltonian:
        reach = min(needed_reach(problem, energy, _ANGLES[fineness]), _LONGEST / problem.Z)
        return ScaledHamiltonian(problem, reach, fineness - 1, _ANGLES[fineness])

    hamiltonian = scaled(guess, 0)
    found = _search(hamiltonian, guess, ceiling - guess)
    if found is None or abs(found[0].real - guess) > _NEAR * (ceiling - found[0].real) + 2 * abs(found[0].imag):
        nearest = "" if found is None else f"; the nearest is at about {found[0].real * problem.reduced_mass:.4g}"
        raise ValueError(f"the search for {label} found none{nearest}")
    (energy, vector), place, change = found, found[0].real, np.inf
    for fineness in range(1, len(_ANGLES)):
        report(f"refining {energy.real * problem.reduced_mass:.9g} on grid {fineness}")
        field, hamiltonian = hamiltonian.to_field(vector), scaled(place, fineness)
        start, near = hamiltonian.from_values(hamiltonian.values_of(field)), energy - 1e-5 * (ceiling - place)
        before, (energy, vector) = energy, LinearSolver(hamiltonian, guess).polish(start, near, 1e-7)
        if (change := abs(energy - before)) < 2e-10 * max(problem.Z / 2, 1):
            break
    if not _stays_put(hamiltonian, energy, vector) or not change < 1e-3 * abs(ceiling - place):
        raise ValueError(f"the search for {label} found none that stays put; it may be too close to a threshold")
    return energy, change


def resonance(ion: float | str, near: float, L: int | str = 0, spin: str = "singlet", mass: Any = None) -> Resonance:
    """The autoionising state that is nearest to an energy, with the parity of L.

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
    problem, near = Problem(Z, 2, symmetry, mass), validate.finite("near", near)
    mu = problem.reduced_mass
    lowest, highest = (mu * _threshold(Z, level) for level in (1, MOST_LEVEL))
    if not lowest < near < highest:
        raise ValueError(
            f"resonances are found between the ion's levels {lowest:.6g} and {highest:.6g}, not near {near}"
        )
    label = f"a {symmetry.term(2)[1:]} resonance of {names.name_of(Z, mass)} near {near}"
    with one_thread():
        energy, change = _find(problem, near / mu, label)
    uncertainty = mu * max(2 * change, 1e-12 * Z * Z)
    if uncertainty > 1e-9 * max(Z / 2, 1):
        warnings.warn(f"{label} is good to only {uncertainty:.1g}; it may be close to a threshold", stacklevel=2)
    return Resonance(float(mu * energy.real), float(max(-2 * mu * energy.imag, 0)), float(uncertainty))
