"""What light does to a state, in the dipole approximation: lines, the polarizability and photoionisation.

The last two come from one function of the energy, g(E) = <Psi d| (H - E)^-1 |d Psi>, where d = z1 + z2:

    alpha(omega) = g(E0 + omega) + g(E0 - omega),    sigma(omega) = (4 pi omega/c) Im g(E0 + omega).
"""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from fockext._generated.codata import LIGHT_SPEED
from fockext._series import floats
from fockext._series.sphere import Values
from fockext._states import solve
from fockext._states.cache import Known, reporter
from fockext._states.harmonics import overlap_weights
from fockext._states.linear import LinearSolver, ScaledHamiltonian, closed_reach, needed_reach
from fockext._states.problem import Problem
from fockext._states.radial import Field
from fockext._states.threads import one_thread

_ANGLES = 0.3, 0.36, 0.33  # of the complex scaling, on each grid in turn
_LONGEST = 1200  # over Z, of a grid, unless the state itself is longer
_MOST_SOLUTIONS, _RESIDUAL = 80, 3e-7  # g is wrong by about the residual's square


def times_dipole(values: Values, rho: Values) -> Values:
    """Multiplying by n.(r1 + r2) takes L to L + 1, and only adds neighbouring components."""
    padded = np.pad(values, [(0, 0), (1, 1), (0, 0), (0, 0)])
    return rho.reshape(-1, 1, 1, 1) * (padded[:, 1:] + padded[:, :-1])


def _dipole_in_bohr(problem: Problem) -> float:
    """The dipole about the centre of mass, over r1 + r2 in units of the reduced mass."""
    return (1 + (problem.Z - 2) / (problem.mass + 2)) / problem.reduced_mass


def _dipole_overlap(low: Field, high: Field, of_high: Problem) -> float:
    """On the grid of the smaller state. `high` has the higher L."""
    grid, sphere, _ = min(low, high, key=lambda field: field.grid.reach)
    rho, weights = floats.pack(grid.rho), overlap_weights(of_high.symmetry, of_high.kappa, sphere)
    raised = times_dipole(low.at(rho, sphere), rho)
    per_radius = np.einsum("abxy,raxy,rbxy->r", weights, raised, high.at(rho, sphere))
    return float(per_radius @ (rho * floats.pack(grid.scales)) ** 2)


def oscillator_strength(lower: Known, upper: Known) -> float:
    start, end = lower.problem.symmetry, upper.problem.symmetry
    if start.triplet != end.triplet or start.odd == end.odd or abs(start.L - end.L) > 1:
        return 0.0
    if start.crossed or end.crossed:
        raise ValueError("oscillator strengths are for states of the usual parity, which is that of L")
    low, high = (known.solution() for known in sorted([lower, upper], key=lambda known: known.problem.symmetry.L))
    L, gap = low.problem.symmetry.L, upper.solution().constants["energy"] - lower.solution().constants["energy"]
    components = (2 * L + 3) * (L + 1) / (2 * L + 1)  # the line strength over the square of that overlap
    factor = 2 / 3 * gap * components / (2 * start.L + 1) * _dipole_in_bohr(low.problem) ** 2
    with one_thread():
        value = factor * _dipole_overlap(low.field, high.field, high.problem) ** 2
        check = factor * _dipole_overlap(low.coarse, high.coarse, high.problem) ** 2
    if abs(value - check) > 1e-8 * max(abs(value), 1):
        warnings.warn(f"the oscillator strength changes by {abs(value - check):.1g} on a coarser grid", stacklevel=3)
    return value


class _SharedSolutions:
    """g at many energies from exact solutions at a few. The others are solved within the space of those few.

    The next to be solved exactly is always the energy with the largest residual.
    """

    def __init__(self, solver: LinearSolver, dipole: Values) -> None:
        self._solver, self._hamiltonian = solver, solver.hamiltonian
        self._source = (self._hamiltonian.overlap * dipole).ravel()
        self._smooth = self._hamiltonian.free_inverse(-(self._hamiltonian.Z**2) / 2)
        self._basis = np.empty((0, dipole.size), self._source.dtype)
        self._a = np.empty((0, 0), self._source.dtype)  # A within the basis
        # A residual is a combination of the source, and of A and B times each vector of the basis.
        self._terms = self._smoothed(self._source)[None]

    def _smoothed(self, vector: Values) -> Values:
        return self._smooth(vector.reshape(self._hamiltonian.overlap.shape)).ravel()

    def _add(self, vector: Values) -> None:
        vector, size = vector.ravel(), np.linalg.norm(vector)
        for _ in range(2):
            vector = vector - (self._basis @ vector.conj()).conj() @ self._basis
        if np.linalg.norm(vector) <= 1e-10 * size:
            return
        vector = vector / np.linalg.norm(vector)
        image = self._hamiltonian.apply(vector.reshape(self._hamiltonian.overlap.shape)).ravel()
        self._basis, self._a = np.vstack([self._basis, vector]), np.pad(self._a, (0, 1))
        self._a[-1] = self._a[:, -1] = self._basis @ image
        self._terms = np.vstack(
            [self._terms, *map(self._smoothed, (image, self._hamiltonian.overlap.ravel() * vector))]
        )

    def _within(self, energies: Values) -> tuple[Values, Values, Values]:
        """At each energy: g, the amounts of the basis, and the relative size of the residual."""
        b, source = self._basis * self._hamiltonian.overlap.ravel() @ self._basis.T, self._basis @ self._source
        blocks = np.array_split(energies[:, None, None], 1 + len(energies) // 1000)
        amounts = np.vstack(
            [np.linalg.solve(self._a - 2 * block * b, source[None, :, None])[..., 0] for block in blocks]
        )
        factors = np.stack([-amounts, 2 * energies[:, None] * amounts], axis=-1).reshape(len(energies), -1)
        factors, products = np.c_[np.ones(len(energies)), factors], self._terms.conj() @ self._terms.T
        squares = abs((factors.conj() @ products * factors).sum(axis=1))
        return 2 * amounts @ source, amounts, np.sqrt(squares / (abs(factors) ** 2 @ products.diagonal().real))

    def __call__(self, energies: Values, report: solve.Report) -> Values:
        chosen, guess, done = len(energies) // 2, np.zeros_like(self._source), np.zeros(len(energies), bool)
        size = 1.0
        for count in range(1, _MOST_SOLUTIONS + 1):
            energy = energies[chosen] if energies[chosen].imag else energies[chosen].real
            self._solver.set_energy(energy)
            source, guess = (x.reshape(self._hamiltonian.overlap.shape) for x in (self._source, guess))
            correction = self._solver(source - self._solver.apply(guess), min(0.1 * _RESIDUAL / size, 0.01))
            for part in [correction] if np.iscomplexobj(self._source) else [correction.real, correction.imag]:
                self._add(part)
            values, amounts, sizes = self._within(energies)
            done[chosen] = True
            chosen = int(np.argmax(np.where(done, 0, sizes)))
            if done[chosen] or sizes[chosen] < _RESIDUAL:
                break
            guess, size = amounts[chosen] @ self._basis, sizes[chosen]
            guess = guess if np.iscomplexobj(self._source) or energies[chosen].imag else guess.real
            report(f"{count} energies solved, and {np.sum(~done & (sizes >= _RESIDUAL))} not yet settled")
        return np.where(done | (sizes < 30 * _RESIDUAL), values, np.nan)


def _g(known: Known, energies: Values, reach: float, fineness: int, angle: float, report: solve.Report) -> Values:
    """In bohr and hartree, for energies in units of the reduced mass."""
    solution, problem = known.solution(), known.problem
    excited = ScaledHamiltonian(problem._replace(symmetry=problem.symmetry._replace(L=1)), reach, fineness, angle)
    values = excited.values_of(solution.field)
    if angle:  # the state must be scaled too, so it is found again
        own = ScaledHamiltonian(problem, reach, fineness, angle)
        near = solution.energy - 1e-3 * (problem.threshold - solution.energy) / problem.n
        _, vector = LinearSolver(own, near).polish(own.from_values(values), near, 1e-9)
        values = own.to_field(vector).values
    dipole = excited.from_values(times_dipole(values, excited.rho))
    found = _SharedSolutions(LinearSolver(excited, energies.real.max()), dipole)(energies, report)
    return found * _dipole_in_bohr(problem) ** 2 / problem.reduced_mass


def _checked(
    known: Known,
    what: str,
    omega: Values,
    reaches: Values,
    on_grid: Callable[..., tuple[Values, Values]],
    tolerance: float,
) -> Values:
    """Frequencies that need a like reach share their grids. Each gets finer ones until two agree.

    on_grid(omega, reach, fineness, report) returns the values, and the sizes that their errors are measured by.
    """
    least = 0.6 * known.solution().field.grid.reach
    steps = np.ceil(np.log2(np.clip(reaches, least, max(least, _LONGEST / known.problem.Z)) / least) - 0.15)
    values, errors = np.full(len(omega), np.inf), np.full(len(omega), np.inf)
    report = reporter(f"the {what} of {known.problem}")
    for step in np.unique(steps):
        waiting = np.flatnonzero(steps == step)
        reach = float(np.clip(reaches[waiting].max(), least, max(least, _LONGEST / known.problem.Z)))
        for fineness in range(len(_ANGLES)):
            report(f"{len(waiting)} frequencies on grid {fineness + 1}, out to {reach:.0f} bohr")
            with one_thread():
                found, sizes = on_grid(omega[waiting], reach, fineness, report)
            errors[waiting], values[waiting] = abs(found - values[waiting]) / np.maximum(sizes, 1e-300), found
            if not len(waiting := waiting[~(errors[waiting] < tolerance)]):
                break
    if not (errors < tolerance).all():
        worst = np.argmax(np.nan_to_num(errors, nan=np.inf))
        warnings.warn(
            f"the {what} has not converged at {np.sum(~(errors < tolerance))} of the frequencies. At omega = "
            f"{omega[worst]:.9g} it changes by {errors[worst]:.1g} of itself between two grids. The likely cause is a "
            "pole or a threshold nearby",
            stacklevel=2,
        )
    return values


def _frequencies(known: Known, what: str, omega: Any, kind: type) -> tuple[Values, Values]:
    """The distinct ones, and the place of each among them."""
    if known.problem.symmetry.L:
        raise ValueError(f"the {what} is for S states, and this one has L = {known.problem.symmetry.L}")
    numbers: Values = np.asarray(omega).astype(kind, casting="same_kind")
    distinct, places = np.unique(numbers.ravel(), return_inverse=True)
    return distinct, places.reshape(np.shape(omega))


def polarizability(known: Known, omega: Any) -> Values:
    distinct, places = _frequencies(known, "polarizability", omega, complex)
    problem, energy, valid = known.problem, known.solution().energy, abs(distinct) < 1e100
    mu, given = problem.reduced_mass, distinct[valid]
    if np.any((given.real != 0) & (given.imag != 0)):
        raise ValueError("omega must be real or imaginary")
    if np.any(abs(given.real) >= (threshold := mu * (problem.threshold - energy))):
        raise ValueError(f"a real omega must be below the threshold, {threshold:.9g}; above it see cross_section")

    def on_grid(frequencies: Values, reach: float, fineness: int, report: solve.Report) -> tuple[Values, Values]:
        # g takes conjugate values at conjugate energies, so an imaginary frequency needs one solution.
        upward, downward = (energy + sign * frequencies.real / mu + 1j * abs(frequencies.imag) / mu for sign in (1, -1))
        energies, where = np.unique(np.r_[upward, downward], return_inverse=True)
        halves = _g(known, energies, reach, fineness, 0, report).real[where].reshape(2, -1)
        return halves.sum(axis=0), abs(halves).sum(axis=0)

    reaches = np.array([needed_reach(problem, energy + abs(x) / mu, 0) for x in given.real])
    result = np.full(len(distinct), np.nan)
    result[valid] = _checked(known, "polarizability", given if given.imag.any() else given.real, reaches, on_grid, 1e-9)
    return result[places][()]


def cross_section(known: Known, omega: Any) -> Values:
    distinct, places = _frequencies(known, "cross section", omega, float)
    problem, energy, valid = known.problem, known.solution().energy, np.isfinite(distinct) & (distinct >= 0)
    mu = problem.reduced_mass
    if np.any(distinct[valid] >= -mu * energy):
        raise ValueError(f"omega must be below the threshold of double ionisation, {-mu * energy:.9g}")

    def on_grid(frequencies: Values, reach: float, fineness: int, report: solve.Report) -> tuple[Values, Values]:
        g = _g(known, energy + frequencies / mu + 0j, reach, fineness, _ANGLES[fineness], report)
        factor = 4 * math.pi * frequencies / LIGHT_SPEED
        return factor * np.maximum(g.imag, 0), factor * np.maximum(g.imag, 0.01 * abs(g))  # a Fano profile touches 0

    ionising = valid & (distinct >= mu * (problem.threshold - energy))
    reaches = np.array([needed_reach(problem, energy + x / mu, min(_ANGLES)) for x in distinct[ionising]])
    # Scaled grids that are too short for a resonance may yet agree, since they give the average over many.
    crowded = [x for x in distinct[ionising] if closed_reach(problem, energy + x / mu, 0) > 1.2 * _LONGEST / problem.Z]
    if crowded:
        warnings.warn(
            f"omega = {crowded[0]:.9g} is so close below a threshold that the resonances there cannot be resolved. "
            "The cross section is their average",
            stacklevel=2,
        )
    result = np.where(valid, 0.0, np.nan)
    result[ionising] = _checked(known, "cross section", distinct[ionising], reaches, on_grid, 1e-6)
    return result[places][()]
