"""How angular momentum enters. A state is a sum over components,

    Psi = sum over a of T_a(r1, r2) f_a(shape and size of the triangle),    T_a = (n.r1)^a (n.r2)^(L - a),

where n is a complex vector with n.n = 0. For the other parity, one factor n.r2 becomes n.(r1 x r2). Each T_a has the
angular momentum L and is harmonic, so the f_a are as smooth as an S state. Positions have the axes (..., 2, 3).
"""

import math
from functools import cache, reduce
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from fockext._states.sector import Symmetry
from fockext._waves.arrays import Floats

# A rotation with no symmetry. Where a picture needs one orientation of the triangle, it is the xy plane turned by this.
TILT = np.array([[2, 3, 6], [3, -6, 2], [6, 2, -3]]) / 7


def factors(symmetry: Symmetry, n: Floats, positions: Floats) -> tuple[Floats, Floats]:
    """The T_a (a, ...), and their gradients (a, ..., 2, 3)."""
    first, second = positions[..., 0, :], positions[..., 1, :]
    z1, z2, last = first @ n, second @ n, symmetry.components - 1
    values = np.array([z1**a * z2 ** (last - a) for a in range(last + 1)])
    by_z1 = np.array([a * z1 ** max(a - 1, 0) * z2 ** (last - a) for a in range(last + 1)])
    by_z2 = np.array([(last - a) * z1**a * z2 ** max(last - a - 1, 0) for a in range(last + 1)])
    gradients = np.stack([by_z1, by_z2], axis=-1)[..., None] * n
    if not symmetry.crossed:
        return values, gradients
    cross = np.cross(first, second) @ n
    cross_gradient = np.stack([np.cross(second, n), np.cross(n, first)], axis=-2)
    return values * cross, gradients * cross[..., None, None] + values[..., None, None] * cross_gradient


@cache
def _to_real_components(L: int) -> tuple[Floats, Floats]:
    """Vectors n around a circle, and the matrix that takes a polynomial of degree L in n to its real components.

    The components go as cos(m phi) and sin(m phi) for m = 1 to L, and the last has m = 0. So for L = 1 they are x, y,
    z.
    """
    angles = 2 * np.pi * np.arange(2 * L + 1) / (2 * L + 1)
    rows = []
    for m in range(1, L + 1):
        size = math.sqrt(2 * math.factorial(L + m) * math.factorial(L - m)) / math.factorial(L)
        rows += [size / 1j**m * wave(m * angles) for wave in (np.cos, np.sin)]
    vectors = np.column_stack([1j * np.cos(angles), 1j * np.sin(angles), np.ones_like(angles)])
    return vectors, np.array([*rows, np.ones_like(angles)]) / len(angles)


def real_factors(symmetry: Symmetry, positions: Floats) -> tuple[Floats, Floats]:
    """All 2 L + 1 real components of the T_a (m, a, ...), and their gradients. The last has no momentum about z."""
    vectors, matrix = _to_real_components(symmetry.L)
    values, gradients = zip(*(factors(symmetry, n, positions) for n in vectors), strict=True)
    return np.tensordot(matrix, values, 1).real, np.tensordot(matrix, gradients, 1).real


def solid_harmonics(L: int, vectors: Floats) -> Floats:
    """Those components of one vector (3, ...). The last is r^L P_L(cos theta)."""
    circle, matrix = _to_real_components(L)
    return np.tensordot(matrix, np.tensordot(circle, vectors, 1) ** L, 1).real


@cache
def coupling(L_after: int, rank: int, L_before: int) -> Floats:
    """The Clebsch-Gordan coefficients (after, operator, before) of the real components, up to one sign.

    They are the one tensor that rotations leave alone, and two rotations with no symmetry are enough to fix it.
    """
    points, conditions = np.random.default_rng(0).normal(size=(3, 30)), []
    for rotation in (TILT * np.linalg.det(TILT), np.array([[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]])):
        pairs = ((solid_harmonics(L, points), solid_harmonics(L, rotation @ points)) for L in (L_after, rank, L_before))
        turns: list[Any] = [after @ np.linalg.pinv(before) for before, after in pairs]
        together = reduce(np.kron, turns)
        conditions.append(together - np.eye(len(together)))
    tensor = np.linalg.svd(np.vstack(conditions))[2][-1]
    sign = np.sign(tensor[abs(tensor) > 1e-6][-1])
    return sign * math.sqrt(2 * L_after + 1) * tensor.reshape(2 * L_after + 1, 2 * rank + 1, 2 * L_before + 1)


@cache
def frames(L: int) -> list[tuple[float, Floats]]:
    """Weights and rotations that average any product of two functions of angular momentum L over orientations.

    It is a Gauss rule for the direction of the z axis, which is a rotation's last row. The triangle must lie in the xy
    plane, since the rule leaves out each axis's mirror image in that plane, and its opposite.
    """
    found: list[tuple[float, Floats]] = []
    for height, weight in zip(*legendre.leggauss(L + 1), strict=True):
        for angle in np.pi * (np.arange(L + 1) + 0.3) / (L + 1) if height > -1e-9 else ():
            outward, across = np.array([np.cos(angle), np.sin(angle), 0]), np.array([-np.sin(angle), np.cos(angle), 0])
            axis = np.sqrt(1 - height**2) * outward + [0, 0, height]
            share = weight / (L + 1) / (1 if height > 1e-9 else 2)
            found.append((share, np.array([np.cross(across, axis), across, axis])))
    return found


def in_plane(r1: Floats, r2: Floats, r12: Floats) -> Floats:
    """Positions in the xy plane with those distances. A short side keeps its relative accuracy, as far as it can."""
    r1, r2, r12 = np.broadcast_arrays(r1, r2, r12)
    outer, inner = np.maximum(r1, r2), np.minimum(r1, r2)
    gap, product = outer - inner, np.maximum(2 * outer * inner, 1e-300)
    versine = np.clip((r12 - gap) * (r12 + gap) / product, 0, 2)
    positions = np.zeros((*r1.shape, 2, 3))
    positions[..., 0, 0] = r1
    positions[..., 1, 0], positions[..., 1, 1] = r2 * (1 - versine), r2 * np.sqrt(versine * (2 - versine))
    return positions
