"""The values that every other language must reproduce, bit for bit."""

import numpy as np

import fockext

HELIUM = fockext.atom("He")
WAVES = (
    HELIUM.expansion(8, "exponential"),
    fockext.Jastrow(2, 1, 4),
    HELIUM,
    fockext.Expansion(2, -2, None, 8, spin="triplet"),
)
CORE = fockext.CoreJastrow([2], [[0, 0, 0]], (1, 1), parameters=np.arange(37) / 32)
POSITIONS = np.array([[2, 4, -2], [-4, 1, 6]]) / 16
TRIANGLE = 0.25, 0.5, 0.375


def numpy_values():
    parts = [fockext.psi30(1.25, 1, 2, -3, 0.5), fockext.paper.tau(10, 1.25), HELIUM.local_energy(*TRIANGLE)]
    for wave in WAVES:
        parts += [wave.log_derivatives(*TRIANGLE), *wave.vgl(POSITIONS)]
    parts += CORE.vgl(POSITIONS)
    return np.concatenate([np.ravel(part) for part in parts]).tolist()
