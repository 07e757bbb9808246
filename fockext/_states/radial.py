"""The grid in the hyperradius, and a function that is known on it and on a sphere."""

from typing import NamedTuple

import numpy as np

from fockext._series import floats
from fockext._series.sphere import Sphere, Values, differentiation

_SHIFT = 0.5  # over Z


def _interpolation(nodes: Values, barycentric: Values, points: Values) -> Values:
    """The weights (point, node) of the polynomial through the nodes."""
    gaps = floats.pack(points)[..., None] - floats.pack(nodes)
    weights = floats.pack(barycentric) / np.where(gaps == 0, 1e-100, gaps)
    return weights / weights.sum(axis=-1, keepdims=True)


def across(sphere: Sphere, angles: Values) -> Values:
    """The weights that take values at the nodes of X or Y to those at the angles."""
    places, c = floats.pack(angles) / (np.pi / 2), sphere.stretch
    return _interpolation(sphere.roots, sphere.barycentric, np.arctanh(places * np.tanh(c)) / c if c else places)


class RadialGrid:
    """Gauss-Lobatto nodes in t = ln q + 2 sqrt(charge q), where q = rho + SHIFT/Z. A function is 0 at both ends.

    The variable t follows the phase of a Coulomb wave of that charge, so each lobe gets about as many nodes.

    Attributes
    ----------
    rho : the inner nodes, in the longest floats.
    scales : the roots of the weights for an integral over s = ln rho. A vector holds a function times these.
    slopes : the matrix whose square, slopes.T @ slopes, is -d^2/ds^2 for such a vector.
    """

    def __init__(self, Z: float, count: int, charge: float, reach: float) -> None:
        self.reach, self._shift, self._charge = reach, _SHIFT / Z, charge
        self._ends = self._t(np.array([0, reach], floats.number))
        self._roots, weights = floats.lobatto(count + 2)
        self._barycentric = np.sqrt(weights) * (-1) ** np.arange(len(weights))
        half_width = np.diff(self._ends) / 2
        wanted, q = self._ends[0] + half_width * (self._roots + 1), np.full(len(weights), floats.number(2 * reach))
        for _ in range(60):  # Newton's method in ln q, from above
            rho, by_log_q = q - self._shift, 1 + np.sqrt(charge * q)
            q = q * np.exp((wanted - self._t(rho)) / by_log_q)
        by_s = np.r_[0, (by_log_q * rho / q)[1:]]  # dt/ds
        self.rho, self.scales = rho[1:-1], np.sqrt(weights[1:-1] * half_width / by_s[1:-1])
        by_node = differentiation(self._roots, self._barycentric)[:, 1:-1]
        self.slopes = np.sqrt(weights * by_s / half_width)[:, None] * by_node / self.scales

    def _t(self, rho: Values) -> Values:
        q = rho + self._shift
        return np.log(q) + 2 * np.sqrt(self._charge * q)

    def weights_at(self, rho: Values) -> Values:
        """They take a function's values at the nodes to those at other radii. Beyond the reach it is 0."""
        places = 2 * (self._t(np.minimum(rho, self.reach)) - self._ends[0]) / np.diff(self._ends) - 1
        return _interpolation(self._roots, self._barycentric, places)[:, 1:-1]


class Field(NamedTuple):
    """The function u = rho^2 Psi, by its components' values with the axes (radius, component, X, Y)."""

    grid: RadialGrid
    sphere: Sphere
    values: Values

    def at(self, rho: Values, sphere: Sphere | None = None) -> Values:
        values = np.tensordot(self.grid.weights_at(rho), self.values, 1)
        if sphere is None:
            return values
        weights = across(self.sphere, sphere.nodes)
        return weights @ values @ weights.T
