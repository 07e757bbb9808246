"""Solves (A - 2 E B) x = b at any energy, which is all that responses and resonances need.

To reach the continuum the radius is scaled, rho -> rho exp(i angle). An outgoing wave then dies away, so it fits on the
grid, and A stays symmetric though it is complex. Products are therefore taken without conjugation.
"""

import math
from itertools import product

import numpy as np

from fockext._series.sphere import Values
from fockext._states import solve
from fockext._states.hamiltonian import Hamiltonian
from fockext._states.harmonics import Harmonics, harmonics, real_product
from fockext._states.problem import Problem
from fockext._states.radial import RadialGrid

MOST_LEVEL = 3  # of the ion, whose channels the preconditioner holds
_MOST_STEPS = 600
_DECAY = 11  # e-folds of a wave across the grid. What the wall reflects is the square of that.


def ion_level(Z: float, energy: float) -> int:
    """The first level of the one-electron ion that lies above the energy."""
    return math.floor(Z / math.sqrt(-2 * energy)) + 1


def closed_reach(problem: Problem, energy: float, angle: float) -> float:
    """Where an electron that is bound below the next level of the ion has died away."""
    binding = -((problem.Z / ion_level(problem.Z, energy)) ** 2) / 2 - energy
    return solve.reach(problem, binding, _DECAY / math.cos(angle))


def needed_reach(problem: Problem, energy: float, angle: float) -> float:
    """Of a grid for that energy: the next closed channel must die away on it, and so must the slowest open one."""
    level, Z, closed = ion_level(problem.Z, energy), problem.Z, closed_reach(problem, energy, angle)
    if level == 1:
        return closed
    # The Coulomb field speeds the wave up, but near a threshold that falls off too slowly to count on.
    wavenumber = math.sqrt(2 * energy + (Z / (level - 1)) ** 2)
    return max(closed, _DECAY / max(wavenumber * math.sin(angle), 1e-9))


class ScaledHamiltonian(Hamiltonian):
    """On a grid of that reach. Each `fineness` makes it longer and finer."""

    angles: Harmonics

    def __init__(self, problem: Problem, reach: float, fineness: int, angle: float) -> None:
        size = max(round(4 * math.log(problem.Z * reach / 70)) / 4, -0.5)
        radii = round(52 + 14 * max(size, 0) + 2.5 * problem.n + 40 * angle * max(size + 1, 1)) + 12 * fineness
        grid = RadialGrid(
            problem.Z, radii, max(problem.outer_charge, problem.Z * angle, 0.01) / 2, reach * 1.15**fineness
        )
        degree = math.ceil(19 + 8 * max(size, 0)) + 4 * fineness
        super().__init__(problem.Z, harmonics(problem.symmetry, problem.kappa, degree, 0.3 + 0.4 * size), grid)
        self._potential_matrix = self.angles.potential_matrix(problem.Z)
        if angle:
            self.rho = self.rho * np.exp(1j * angle)
            self.overlap = self.rho**2 * self.angles.overlap

    def potential(self, vector: Values) -> Values:
        return real_product(vector, self._potential_matrix)

    def channels(self, last_level: int) -> Values:
        """They span the ion's orbitals through that level. The axes are (channel, radius, harmonic)."""
        r2, along = (self.Z * self.rho[..., None] * x for x in (self.angles.r2, self.angles.r2_along_r1))
        last, found = self.angles.symmetry.components - 1, []
        for level in range(1, last_level + 1):
            for own, radial, angular in product(range(min(level, last + 1)), range(level), range(level)):
                if own + radial + angular < level:  # the powers of r2 in the T_a, alone, and along r1
                    found.append(self.channel(r2**radial * along**angular * np.exp(-r2 / level), last - own))
        return np.linalg.qr(np.transpose(found, (1, 2, 0)))[0].transpose(2, 0, 1).copy()


class LinearSolver:
    """Conjugate gradients, for energies up to `highest`.

    The part of the solution within the channels is found exactly, by a dense inverse. That takes in all the open
    channels and all the nearby poles. For the rest, the inverse without the potential is a good preconditioner.
    """

    def __init__(self, hamiltonian: ScaledHamiltonian, highest: float) -> None:
        self.hamiltonian = hamiltonian
        self._channels = channels = hamiltonian.channels(min(ion_level(hamiltonian.Z, highest), MOST_LEVEL))
        self._images = np.array([hamiltonian.angular_part(channel) for channel in channels])
        self._within = hamiltonian.within(channels)
        self._masses = np.einsum("krh,lrh->rkl", channels * hamiltonian.overlap, channels)

    def set_energy(self, energy: complex) -> None:
        self._energy, (count, radii, _) = energy, self._channels.shape
        matrix, each = (
            self._within.astype(np.result_type(self._within, energy)).reshape(count, radii, count, radii),
            np.arange(radii),
        )
        matrix[:, each, :, each] -= 2 * energy * self._masses
        self._inverse = np.linalg.inv(matrix.reshape(count * radii, -1))
        self._free_inverse = self.hamiltonian.free_inverse(energy)

    def apply(self, vector: Values) -> Values:
        return self.hamiltonian.apply(vector) - 2 * self._energy * self.hamiltonian.overlap * vector

    def _precondition(self, residual: Values, guess: Values) -> Values:
        """The guess, with its part in the channels corrected."""
        rest = residual - self.hamiltonian.radial_part(guess) + 2 * self._energy * self.hamiltonian.overlap * guess
        misses = np.einsum("krh,rh->kr", self._channels, rest) - np.einsum("krh,rh->kr", self._images, guess)
        return guess + np.einsum("kr,krh->rh", (self._inverse @ misses.ravel()).reshape(misses.shape), self._channels)

    def __call__(self, right: Values, tolerance: float) -> Values:
        """Until the preconditioned residual has fallen by the tolerance. Its callers check what it reaches."""
        wanted = tolerance * np.linalg.norm(self._free_inverse(right))
        solution = self._precondition(right, np.zeros_like(right))
        residual, direction, last_product = right - self.apply(solution), 0, 1
        for _ in range(_MOST_STEPS):
            smoothed = self._free_inverse(residual)
            if not np.linalg.norm(smoothed) > wanted:
                break
            correction = self._precondition(residual, smoothed)
            own_product = dot(residual, correction)
            direction = correction + own_product / last_product * direction
            image = self.apply(direction)
            step = own_product / dot(direction, image)
            solution, residual, last_product = solution + step * direction, residual - step * image, own_product
        return solution

    def polish(self, vector: Values, near: complex, tolerance: float) -> tuple[complex, Values]:
        """The eigenvalue next to an energy, and its vector from a rough one, by residual inverse iteration."""
        self.set_energy(near)
        overlap = self.hamiltonian.overlap
        for _ in range(12):
            vector = vector / np.sqrt(dot(vector, overlap * vector))
            image = self.hamiltonian.apply(vector)
            energy = dot(vector, image) / 2
            residual = image - 2 * energy * overlap * vector
            if np.linalg.norm(self._free_inverse(residual)) < tolerance * np.linalg.norm(vector):
                break
            vector = vector - self(residual, 2e-3)
        return energy, vector


def dot(first: Values, second: Values) -> Values:
    return first.ravel() @ second.ravel()
