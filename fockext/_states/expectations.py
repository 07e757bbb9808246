"""The expectation values that are tabulated for two-electron ions, from the table's Psi and its derivatives.

Each is found twice: from the solution with the finer Gauss rule, and from the grid before it with the coarser rule.
"""

from typing import NamedTuple

import numpy as np

from fockext import _core
from fockext._states import orientation
from fockext._states.integrals import CHECK, GAUSS, Boxes, Integrals, Rule, namings
from fockext._waves.arrays import Array

_NEGLIGIBLE = 1e-17  # the probability of a box that is left out
_BOXES_AT_ONCE = 12  # so that the arrays stay in the cache
_TABLE_ERROR = 2e-11  # of a value's natural size. Both calculations may share that much.


class Estimate(NamedTuple):
    value: float
    uncertainty: float


Estimate.__module__ = "fockext"  # pickles name it


def _dot(first: Array, second: Array) -> Array:
    return np.einsum("...c,...c->...", first, second)


def _local_values(state: Array, sides: tuple[Array, ...], x: Array) -> dict[str, Array]:
    """Each operator between Psi and Psi, at the positions x. One for a single electron is the average over both."""
    psi, gradient, laplacian = _core._plain_vgl(state, x)
    r1, r2, r12 = sides
    square, g1, g2, apart = psi * psi, gradient[:, 0], gradient[:, 1], (x[:, 0] - x[:, 1]) / r12[:, None]
    both = _dot(g1, g2)
    return {
        "r1": square * (r1 + r2) / 2,
        "r1^2": square * (r1 * r1 + r2 * r2) / 2,
        "1/r1": square * (1 / r1 + 1 / r2) / 2,
        "1/r1^2": square * (1 / (r1 * r1) + 1 / (r2 * r2)) / 2,
        "r12": square * r12,
        "r12^2": square * r12 * r12,
        "1/r12": square / r12,
        "1/r12^2": square / (r12 * r12),
        "r1.r2": square * _dot(x[:, 0], x[:, 1]),
        "p1^2": (_dot(g1, g1) + _dot(g2, g2)) / 2,
        "p1.p2": both,
        "p1^4": _dot(laplacian, laplacian) / 2,
        "orbit-orbit": -(both + _dot(g1, apart) * _dot(g2, apart)) / (2 * r12),
    }


def _over_space(integrals: Integrals, boxes: Boxes, rule: Rule) -> dict[str, float]:
    totals: dict[str, float] = {}
    for start in range(0, len(boxes.limits), _BOXES_AT_ONCE):
        sides, volume = boxes.take(slice(start, start + _BOXES_AT_ONCE)).points(rule)
        for named in namings([side.ravel() for side in sides]):
            flat = orientation.in_plane(*named)
            for weight, frame in orientation.frames(integrals.stored.problem.symmetry.L):
                for name, values in _local_values(integrals.stored.state, named, orientation.turn(flat, frame)).items():
                    totals[name] = totals.get(name, 0.0) + 2 * weight * float(volume.ravel() @ values)
    return totals


def _araki_sucher(integrals: Integrals, contact: float) -> float:
    """The limit of <1/r12^3> beyond r12 = a, plus 4 pi (gamma + ln a) <delta(r12)>, as a goes to 0.

    With the pair density D that is 4 pi times the integral of (D(r) - D(0) exp(-2 Z r))/r, less D(0) ln(2 Z).
    """
    Z, (r, weights) = integrals.stored.problem.Z, integrals.over_pair_distance()
    densities = np.array([integrals.density_at(True, distance) for distance in r])
    return 4 * np.pi * (weights @ ((densities - contact * np.exp(-2 * Z * r)) / r) - contact * np.log(2 * Z))


def _all_values(integrals: Integrals, boxes: Boxes, rule: Rule) -> dict[str, float]:
    problem, found = integrals.stored.problem, _over_space(integrals, boxes, rule)
    # Pauli's principle keeps a triplet's electrons apart, and r1 x r2 vanishes at every coalescence.
    crossed = problem.symmetry.crossed
    found["delta(r1)"] = 0.0 if crossed else integrals.density_at(False, 0)
    found["delta(r12)"] = 0.0 if crossed or problem.symmetry.triplet else integrals.density_at(True, 0)
    found["araki-sucher"] = _araki_sucher(integrals, found["delta(r12)"])
    if problem.mass == np.inf:
        contacts = np.pi * (problem.Z * found["delta(r1)"] + found["delta(r12)"])
        found["relativistic"] = -found["p1^4"] / 4 + contacts + found["orbit-orbit"]
    return found


def expectations(fine: Integrals, coarse: Integrals) -> dict[str, Estimate]:
    boxes = fine.boxes()
    sides, volume = boxes.points(Rule(np.array([0.1, 0.5, 0.9]), np.full(3, 1 / 3)))
    rough = sum((volume * fine.square(*named)).sum(axis=(1, 2, 3)) for named in namings(sides))
    boxes = boxes.take(rough > _NEGLIGIBLE)
    values, checks = _all_values(fine, boxes, GAUSS), _all_values(coarse, boxes, CHECK)
    # A value that is small by cancellation has the error of the terms that cancel.
    inverse = values["1/r1"]
    sizes = {
        "r1.r2": values["r1"] / inverse,
        "p1.p2": values["p1^2"],
        "orbit-orbit": values["p1^2"] * values["1/r12"],
        "delta(r1)": 20 * values["delta(r1)"],  # at the corner of a cell, where its error is largest
        "delta(r12)": 20 * values["delta(r12)"],
        "p1^4": 10 * values["p1^4"],
        "relativistic": 3 * values["p1^4"],
        "araki-sucher": 100 * values["delta(r12)"] + values["1/r12^2"] * inverse,
    }
    return {
        name: Estimate(
            float(value), float(2 * abs(value - checks[name]) + _TABLE_ERROR * max(abs(value), sizes.get(name, 0)))
        )
        for name, value in values.items()
    }
