"""The eigenvalues of a scaled `Space` that lie nearest to an energy."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fockext._states.basis.space import inner
from fockext._states.solvers.resolvent import Resolvent
from fockext._waves.arrays import Floats

_MOST_CORRECTIONS, _MOST_VECTORS = 30, 80
_INNER_RESIDUAL, _ROUGH_RESIDUAL = 1e-6, 1e-3


class Eigenpair(NamedTuple):
    energy: complex
    vector: Floats
    residual: float


def polished(resolvent: Resolvent, vector: Floats, near: complex, tolerance: float) -> Eigenpair:
    """From a rough vector, by residual inverse iteration. The result is normalised."""
    space, inverse, history = resolvent.space.careful(), resolvent.at(near), [np.inf] * 2
    for corrections_left in range(_MOST_CORRECTIONS, -1, -1):
        weighted = space.weighted(vector)
        norm = np.sqrt(inner(vector, weighted))
        vector, weighted = vector / norm, weighted / norm
        image = space.apply(vector)
        energy = inner(vector, image) / 2
        residual = image - 2 * energy * weighted
        history.append(float(np.linalg.norm(inverse.free(residual)) / np.linalg.norm(vector)))
        is_rounding = history[-2] / 2 < history[-1] < space.basis.rounding
        if not history[-1] > tolerance or is_rounding or not corrections_left:
            break
        correction = inverse(residual, 2e-3)
        if not correction.residual < 0.5:
            break
        vector = vector - correction.vector
    return Eigenpair(complex(energy), vector, float(history[-1]))


def outward_from(resolvent: Resolvent, guess: float) -> Iterator[list[Eigenpair]]:
    """Rough eigenpairs, by Arnoldi's method on the inverse at the guess. Each step gives all those within a circle.

    It ends when it has no more room, or when an inner solution fails.
    """
    space, inverse = resolvent.space, resolvent.at(guess)
    amounts = np.random.default_rng(0).normal(size=len(resolvent.channels.a))
    basis = np.empty((_MOST_VECTORS + 1, np.prod(space.shape)), complex)
    basis[0] = inverse(resolvent.channels.vector(amounts), _ROUGH_RESIDUAL).vector.ravel()  # any start would do
    basis[0] /= np.linalg.norm(basis[0])
    projected = np.zeros((_MOST_VECTORS + 1, _MOST_VECTORS), complex)
    for count in range(1, _MOST_VECTORS + 1):
        image, inner_residual = inverse(2 * space.weighted(basis[count - 1].reshape(space.shape)), _INNER_RESIDUAL)
        if not inner_residual <= _INNER_RESIDUAL:
            return
        image = image.ravel()
        for _ in range(2):
            overlaps = (basis[:count] @ image.conj()).conj()
            image = image - overlaps @ basis[:count]
            projected[:count, count - 1] += overlaps
        projected[count, count - 1] = np.linalg.norm(image)
        basis[count] = image / projected[count, count - 1]

        inverses, vectors = np.linalg.eig(projected[:count, :count])
        residuals = abs(projected[count, count - 1] * vectors[-1] / inverses)
        order = np.argsort(-abs(inverses))
        converged = order[np.cumprod(residuals[order] < _ROUGH_RESIDUAL, dtype=bool)]
        rough = (vectors[:, converged].T @ basis[:count]).reshape(-1, *space.shape)
        yield list(map(Eigenpair, guess + 1 / inverses[converged], rough, residuals[converged]))
