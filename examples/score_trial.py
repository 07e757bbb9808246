"""Scores a simple trial function for helium's 2 3P state against the exact one: its overlap, and its error in energy.

The samples come from the exact |Psi|^2, so they are independent and need no warm-up. With the ratio w = trial/Psi,

    overlap = <w>/sqrt(<w^2>),    E_trial = <w (H trial)/Psi>/<w^2>.
"""

import numpy as np
from numpy.typing import NDArray

import fockext

INNER, OUTER = 1.99, 0.545  # the exponents of the 1s and the 2p orbital
BATCHES, SAMPLES = 20, 10_000

Array = NDArray[np.float64]


def trial(x: Array) -> tuple[Array, Array]:
    """An antisymmetrised product of two hydrogen-like orbitals, and H applied to it."""
    r, r12 = np.linalg.norm(x, axis=-1), np.linalg.norm(x[:, 0] - x[:, 1], axis=-1)
    value, applied = np.zeros(len(x)), np.zeros(len(x))
    for p, s, sign in ((0, 1, 1), (1, 0, -1)):
        product = sign * x[:, p, 2] * np.exp(-OUTER * r[:, p] - INNER * r[:, s])
        energy = -(INNER**2 + OUTER**2) / 2 + (INNER - 2) / r[:, s] + (2 * OUTER - 2) / r[:, p] + 1 / r12
        value, applied = value + product, applied + energy * product
    return value, applied


def main() -> None:
    state, rng, scores = fockext.atom("He", "2 3P"), np.random.default_rng(1), []
    for _ in range(BATCHES):
        x = state.sample(SAMPLES, rng)
        ratio, applied = np.array(trial(x)) / state.psi_at(x)
        norm = np.mean(ratio**2)
        scores.append([ratio.mean() / np.sqrt(norm), np.mean(ratio * applied) / norm - state.energy])
    means, errors = np.mean(scores, axis=0), np.std(scores, axis=0, ddof=1) / np.sqrt(BATCHES)
    print(f"overlap {means[0]:.6f} +- {errors[0]:.6f}")
    print(f"error in energy {means[1]:.5f} +- {errors[1]:.5f} hartree")


if __name__ == "__main__":
    main()
