"""The form of the wave function that ships for each ion. It is an exponential, so it has no node:

    ln Psi = constant - Z (r1 + r2) + weight ln(cosh(rate r1) + cosh(rate r2)) + ln(1 + r12/2)
             + power (ln(1 + r/length) - r/(r + length)) + P,
    P = sum over p and n of R^(2 max(p, 1)) (ln R)^p (2R - 1)^n T_pn(x, y),    R = w/(w + length),

in the chart's variables. The terms before P hold both cusps and the exact decay. P is bounded and has no cusp.
Gradients are with respect to (r1, r2, r12), along the first axis.
"""

from math import perm, sqrt
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from codegen.solve import chart

Array = NDArray[np.float64]

# For each power p of the logarithm: how many n, and the total degree of T_pn.
FAMILIES = ((14, 12), (6, 6), (2, 4))

TERMS = [
    (p, n, *powers)
    for p, (count, degree) in enumerate(FAMILIES)
    for n in range(count)
    for powers in chart.monomials(degree)
]
_P, _N, _I, _J = np.array(TERMS).T
_ANIONS_WEIGHT = 1.25  # it rounds off the ridge at r1 = r2, as the repulsion does. The other ions fit best with 1.


def leading_power(p: int) -> int:
    return 2 * max(p, 1)


class Tail(NamedTuple):
    rate: float
    weight: float
    power: float
    length: float


def tail_of(z: int, energy: float) -> Tail:
    """With one electron far out, Psi is the ion's 1s times r^b exp(-kappa r). The factor 1 + r12/2 gives one power."""
    kappa = sqrt(-2 * energy - z * z)
    b = (z - 1) / kappa - 1
    weight = _ANIONS_WEIGHT if z == 1 else 1.0
    length = (6 if z <= 3 else 9) / z  # by trial; with 6, the tail of a higher charge drifts
    return Tail(rate=(z - kappa) / weight, weight=weight, power=b - 1, length=length)


class Points:
    """Triangles, with the chart's variables (w, x, y) and their gradients."""

    def __init__(self, r1: Array, r2: Array, r12: Array) -> None:
        self.r1, self.r2, self.r12 = r1, r2, r12
        self.r = r = np.hypot(r1, r2)
        self.w, a, b = self._linear_forms(r, r1 + r2, r12)
        self.x, self.y = a / self.w, b / self.w
        one, zero = np.ones_like(r), np.zeros_like(r)
        dw, da, db = self._linear_forms(*np.array([[r1 / r, r2 / r, zero], [one, one, zero], [zero, zero, one]]))
        self.gradients = dw, (da - self.x * dw) / self.w, (db - self.y * dw) / self.w

    @staticmethod
    def _linear_forms(r: Array, s: Array, u: Array) -> tuple[Array, Array, Array]:
        return (
            float(chart.W_R) * r + float(chart.W_S) * s + float(chart.W_U) * u,
            float(chart.X_SCALE) * (u - float(chart.XI_CENTRE) * r),
            float(chart.Y_SCALE) * (s - float(chart.VARSIGMA_CENTRE) * r),
        )

    def dot(self, f: Array, g: Array) -> Array:
        """The six-dimensional scalar product of two gradients."""
        r1, r2, u = self.r1, self.r2, self.r12
        cos1, cos2 = (r1**2 + u**2 - r2**2) / (2 * r1 * u), (r2**2 + u**2 - r1**2) / (2 * r2 * u)
        mixed = cos1 * (f[0] * g[2] + f[2] * g[0]) + cos2 * (f[1] * g[2] + f[2] * g[1])
        return f[0] * g[0] + f[1] * g[1] + 2 * f[2] * g[2] + mixed

    def laplacians(self) -> tuple[Array, Array, Array]:
        dw, dx, dy = self.gradients
        w, a, b = self._linear_forms(5 / self.r, 2 / self.r1 + 2 / self.r2, 4 / self.r12)
        return w, (a - self.x * w - 2 * self.dot(dx, dw)) / self.w, (b - self.y * w - 2 * self.dot(dy, dw)) / self.w

    def monomials(self, dx: int = 0, dy: int = 0) -> Array:
        """The angular factor of each term, or a derivative of it."""

        def table(variable: Array, order: int) -> Array:
            return np.array([perm(n, order) * variable ** max(n - order, 0) for n in range(_I.max() + 1)]).T

        return table(self.x, dx)[:, _I] * table(self.y, dy)[:, _J]


def envelope(z: int, tail: Tail, points: Points) -> tuple[Array, Array, Array]:
    """The terms before P: value, gradient, and Laplacian less the poles that cancel the potential."""
    rate, weight, power, length = tail
    radii, u = np.array([points.r1, points.r2]), points.r12
    outer = rate * radii.max(axis=0)
    rising, falling = np.exp(rate * radii - outer), np.exp(-rate * radii - outer)
    total = (rising + falling).sum(axis=0)
    slopes = -rate * rising * np.expm1(-2 * rate * radii) / total
    value = -z * radii.sum(axis=0) + weight * (outer + np.log(total / 4)) + np.log1p(u / 2)
    laplacian = weight * (rate**2 + (2 * slopes / radii - slopes**2).sum(axis=0)) - 2 / (2 + u) ** 2 - 2 / (2 + u)
    slopes *= weight
    share = points.r / (points.r + length)
    bend = power / (points.r + length) ** 2
    value += power * (np.log1p(points.r / length) - share)
    slopes += bend * radii
    laplacian += bend * (6 - 2 * share)
    return value, np.array([*(slopes - z), 1 / (2 + u)]), laplacian


def _radial(length: float, w: Array) -> Array:
    """The radial factor of each term, with two derivatives with respect to w."""
    ratio = w / (w + length)
    slope = (1 - ratio) ** 2 / length

    def power(base: Array, exponent: int, first: Array | float, second: Array | float = 0.0) -> Array:
        below = [perm(exponent, order) * base ** max(exponent - order, 0) for order in range(3)]
        return np.array([below[0], below[1] * first, below[2] * first**2 + below[1] * second])

    def times(f: Array, g: Array) -> Array:
        return np.array([f[0] * g[0], f[1] * g[0] + f[0] * g[1], f[2] * g[0] + 2 * f[1] * g[1] + f[0] * g[2]])

    result = np.empty((3, len(w), len(TERMS)))
    for p, (count, _) in enumerate(FAMILIES):
        family = times(power(ratio, leading_power(p), 1.0), power(np.log(ratio), p, 1 / ratio, -1 / ratio**2))
        for n in range(count):
            f = times(family, power(2 * ratio - 1, n, 2.0))
            by_w = np.array([f[0], f[1] * slope, f[2] * slope**2 - 2 * f[1] * slope * (1 - ratio) / length])
            result[:, :, (p == _P) & (n == _N)] = by_w[:, :, None]
    return result


def correction(length: float, points: Points) -> tuple[Array, list[Array], Array]:
    """For each term of P: its value, its derivatives with respect to (w, x, y), and its Laplacian."""
    radial = _radial(length, points.w)
    angular = {powers: points.monomials(*powers) for powers in chart.monomials(2)}

    def derivative(*variables: int) -> Array:
        return np.multiply(radial[variables.count(0)], angular[variables.count(1), variables.count(2)])

    first = [derivative(i) for i in range(3)]
    laplacian = np.zeros_like(first[0])
    for i, variable_laplacian in enumerate(points.laplacians()):
        laplacian += first[i] * variable_laplacian[:, None]
        for j in range(i, 3):
            weight = (1 if i == j else 2) * points.dot(points.gradients[i], points.gradients[j])
            laplacian += derivative(i, j) * weight[:, None]
    return derivative(), first, laplacian


def cusp_conditions() -> Array:
    """Rows that annihilate the coefficients when dP/dr1 = 0 at r1 = 0 and dP/dr12 = 0 at r12 = 0, for every R."""
    centred = Polynomial([0, 1])
    ratio = (centred + 1) / 2
    length = FAMILIES[0][0] + 1
    rows = np.zeros((2, len(FAMILIES), length, len(TERMS)))
    for conditions, triangle, axis in zip(rows, ((0.0, 1.0, 1.0), (1.0, 1.0, 0.0)), (0, 2), strict=True):
        point = Points(*np.array(triangle)[:, None])
        dw, dx, dy = (gradient[axis, 0] for gradient in point.gradients)
        radial = point.monomials()[0] * dw
        angular = point.w * (point.monomials(1, 0)[0] * dx + point.monomials(0, 1)[0] * dy)
        for column, (p, n, _, _) in enumerate(TERMS):
            # w d/dw is R (1 - R) d/dR. Each power of ln R has its own polynomial, which must vanish.
            f = centred**n
            parts = {
                p: (1 - ratio) * (leading_power(p) * f + 2 * ratio * f.deriv()) * radial[column] + f * angular[column]
            }
            if p:
                parts[p - 1] = p * (1 - ratio) * ratio ** (leading_power(p) - leading_power(p - 1)) * f * radial[column]
            for logs, part in parts.items():
                conditions[logs, : len(part.coef), column] = part.coef
    return rows.reshape(-1, len(TERMS))
