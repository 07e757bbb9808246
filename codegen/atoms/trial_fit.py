"""Fits an ion's shipped wave function by making its local energy flat: Gauss-Newton steps in double precision."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss

from codegen.atoms import trial_basis
from codegen.atoms.trial_basis import Array, Points, Tail
from codegen.checks import require

_NEAR_WEIGHT = 1.0  # for the neighbourhood of the nucleus, which has almost no volume
_INNERMOST = (1e-16, 1e-8, 1e-5, 1e-4)  # more radii there, as R; without them an error would grow like ln r
_FAR_WEIGHT = 1e-13  # keeps the function tame where the density says nothing
_TAIL_DECAYS = np.geomspace(10, 1e4, 16)  # the kappa r at which the tail is held to its asymptotic form
_DRIFT_WEIGHT = 0.02
_RIDGES = (1e-7, 1e-8, *[1e-10] * 4)  # one for each step; they keep the coefficients, and so the rounding, small


@dataclass(frozen=True)
class Trial:
    tail: Tail
    coefficients: Array
    log_origin: float  # ln Psi(0), for a norm of 1
    deviation: float  # of the local energy under Psi^2
    mean_energy: float


class _Sample:
    """The basis on a Gauss grid that covers all space."""

    def __init__(self, z: int, tail: Tail, counts: tuple[int, int, int]) -> None:
        length = tail.length
        rules = [((x + 1) / 2, weight / 2) for x, weight in map(leggauss, counts[:2])]
        rules[0] = np.r_[_INNERMOST, rules[0][0]], np.r_[np.zeros(len(_INNERMOST)), rules[0][1]]
        nodes, weights = leggauss(2 * counts[2])
        rules.append((nodes[counts[2] :], weights[counts[2] :]))
        ratio, along, across = (axis.ravel() for axis in np.meshgrid(*(x for x, _ in rules), indexing="ij"))
        weights = np.einsum("i,j,k", *(weight for _, weight in rules)).ravel()
        s = length * ratio / (1 - ratio)
        u = s * along
        t = u * across
        self.volume = 2 * np.pi**2 * weights * length / (1 - ratio) ** 2 * s * u * u * (s * s - t * t)
        self.spheres = len(rules[0][0])
        self.area = np.tile(np.outer(rules[1][1], rules[2][1]).ravel(), self.spheres) * along**2 * (1 - (t / s) ** 2)
        self.points = Points((s - t) / 2, (s + t) / 2, u)
        self.envelope = trial_basis.envelope(z, tail, self.points)
        self.values, self.derivatives, self.laplacians = trial_basis.correction(length, self.points)

    def evaluate(self, coefficients: Array) -> tuple[Array, Array, Array]:
        """ln Psi, its gradient, and the local energy."""
        value, gradient, laplacian = self.envelope
        for variable, derivative in zip(self.points.gradients, self.derivatives, strict=True):
            gradient = gradient + variable * (derivative @ coefficients)
        energy = -(laplacian + self.laplacians @ coefficients + self.points.dot(gradient, gradient)) / 2
        return value + self.values @ coefficients, gradient, energy

    def on_spheres(self, log_psi: Array) -> Array:
        """The probability of each point, if every sphere were as likely as any other."""
        rows = log_psi.reshape(self.spheres, -1)
        shares = self.area.reshape(rows.shape) * np.exp(2 * (rows - rows.max(axis=1, keepdims=True)))
        return np.ravel(shares / shares.sum(axis=1, keepdims=True)) / self.spheres

    def energy_jacobian(self, gradient: Array) -> Array:
        jacobian = -self.laplacians / 2
        for variable, derivative in zip(self.points.gradients, self.derivatives, strict=True):
            jacobian -= derivative * self.points.dot(gradient, variable)[:, None]
        return jacobian


def _null_space(matrix: Array) -> Array:
    _, singular, rows = np.linalg.svd(matrix)
    return np.asarray(rows[np.count_nonzero(singular > 1e-12 * singular[0]) :].T)


def _tail_weight(z: int) -> float:
    """Of Psi^2 normalised on each sphere, which follows one electron out to any distance.

    It competes with the variance of the local energy, which falls by that much from H- to the positive ions.
    """
    return max(1e-5 / z**9, 5e-12)


def _drift(z: int, tail: Tail) -> tuple[Array, Array]:
    """How far ln Psi moves from its asymptotic form along the tail: the factors of the coefficients, and the rest.

    The local energy alone would leave that free, since a slow drift hardly changes it.
    """
    kappa = z - tail.weight * tail.rate
    r = _TAIL_DECAYS / kappa
    points = Points(r, np.full_like(r, 1 / z), np.hypot(r, 1 / z))
    nu = tail.power + 2
    asymptotic = (nu - 1) * np.log(r) - kappa * r - nu * (nu - 1) / (2 * kappa * r)  # of Whittaker's function over r
    rest = trial_basis.envelope(z, tail, points)[0] - asymptotic
    factors = trial_basis.correction(tail.length, points)[0]
    return factors[1:] - factors[0], rest[1:] - rest[0]


def _minimise(z: int, energy: float, tail: Tail, sample: _Sample) -> Array:
    free = _null_space(trial_basis.cusp_conditions())
    count = free.shape[1]
    factors, rest = _drift(z, tail)
    drift = _DRIFT_WEIGHT * np.sqrt(_tail_weight(z)) * np.column_stack([factors @ free, -rest])
    coefficients = np.zeros(len(trial_basis.TERMS))
    for ridge in _RIDGES:
        log_psi, gradient, local = sample.evaluate(coefficients)
        density = np.exp(2 * (log_psi - log_psi.max()))
        probability = sample.volume * density / (sample.volume @ density)
        everywhere = (_NEAR_WEIGHT * density + _FAR_WEIGHT) / len(density)
        weight = np.sqrt(probability + everywhere + _tail_weight(z) * sample.on_spheres(log_psi))
        jacobian = sample.energy_jacobian(gradient)
        system = np.column_stack([jacobian @ free, jacobian @ coefficients - (local - energy)]) * weight[:, None]
        system = np.vstack([system, drift, ridge * z * np.eye(count, count + 1)])
        triangle = np.asarray(np.linalg.qr(system, mode="r"))
        coefficients = free @ np.linalg.solve(triangle[:count, :count], triangle[:count, count])
    return coefficients


def fit(z: int, energy: float) -> Trial:
    tail = trial_basis.tail_of(z, energy)
    coefficients = _minimise(z, energy, tail, _Sample(z, tail, (44, 22, 15)))

    sample = _Sample(z, tail, (64, 25, 18))  # other points, so that overfitting would show
    log_psi, gradient, local = sample.evaluate(coefficients)
    outward = (gradient * np.array([sample.points.r1, sample.points.r2, sample.points.r12])).sum(axis=0)
    require(np.all(outward < 0), f"The wave function of Z = {z} does not fall along every ray from the nucleus.")
    probability = sample.volume * np.exp(2 * log_psi)
    norm = probability.sum()
    mean = probability @ local / norm
    deviation = np.sqrt(probability @ (local - mean) ** 2 / norm)
    return Trial(tail, coefficients, float(-np.log(norm) / 2), float(deviation), float(mean))
