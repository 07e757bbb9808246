"""The hypersphere in angles that separate its equation, on a grid, in the arithmetic of `balls` or of `floats`.

With cos(beta) = sin(alpha) cos(theta), X = alpha - beta and Y = alpha + beta - pi, the hypersphere is the square
|X|, |Y| <= pi/2 with the coalescences at its corners, and every coefficient is analytic on it. The equation separates:

    (M_X + M_Y) psi = -(cos X + cos Y) h/16,    M = d/dX cos X d/dX + k (k + 4)/16 cos X.

That idea is from the research notes of NAThompson/FockExpansion.jl. On Gauss-Legendre nodes M is a symmetric matrix
that needs no boundary condition. It is diagonalised once for each k, and a solution then costs four matrix products.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fockext._series import harmonics
from fockext._series.harmonics import Index

Values = NDArray[Any]  # of real or complex floats, or of arb; on the grid its axes are X and Y


def exchanged(values: Values) -> Values:
    """With the electrons swapped."""
    return values[..., ::-1, ::-1].swapaxes(-1, -2)


def differentiation(nodes: Values, barycentric: Values) -> Values:
    slopes = barycentric / barycentric[:, None] / (nodes[:, None] - nodes + np.eye(len(nodes), dtype=int))
    np.fill_diagonal(slopes, 1 - slopes.sum(axis=1))
    return slopes


def _gegenbauer(n: int, nu: Any, x: Values) -> Values:
    previous, current = 0 * x, 0 * x + 1
    for m in range(n):
        previous, current = current, x * current * (2 * (m + nu) / (m + 1)) - previous * ((m + 2 * nu - 1) / (m + 1))
    return current


class Sphere:
    """The grid, with an even number n of nodes along each side. Each node gains about 0.76 digits.

    A `stretch` c draws them towards the corners, as X = tanh(c node)/tanh(c) pi/2.
    """

    def __init__(self, arithmetic: Any, n: int, stretch: float = 0) -> None:
        self.arithmetic, self.stretch = arithmetic, stretch
        each, pi, pack = arithmetic.each, arithmetic.pi(), arithmetic.pack_fully
        self.roots, weights = arithmetic.gauss(n)
        self.barycentric = each("sqrt", (1 - self.roots * self.roots) * weights) * (-1) ** np.arange(n)
        places, rates = self.roots, np.ones(n, dtype=int)
        if stretch:
            end, places = np.tanh(arithmetic.number(stretch)), np.tanh(stretch * self.roots)
            places, rates = places / end, stretch * (1 - places * places) / end
        self.nodes = x = each("mid", places * pi / 2)
        self.weights, self.cosines = weights * rates, each("cos", x)  # the weights add up to 2
        self._root_weights = each("sqrt", self.weights)
        self.slopes = differentiation(self.roots * pi / 2, self.barycentric) / rates[:, None]
        # The stiffness acts on values times the roots of the weights.
        self.root_stiffness = each("sqrt", self.weights * self.cosines)[:, None] * self.slopes / self._root_weights
        self.stiffness = arithmetic.unpack(pack(self.root_stiffness).transpose() @ pack(self.root_stiffness))

        self.alpha, beta = (x[:, None] + x + pi) / 2, (x - x[:, None] + pi) / 2
        self.sin_alpha, self.cos_alpha = each("sin", self.alpha), each("cos", self.alpha)
        self.varsigma = each("sqrt", 1 + self.sin_alpha)
        self.xi = each("sin", beta / 2) * each("sqrt", arithmetic.number(2))
        self.repulsion, self.attraction = 1 / self.xi, 2 * self.varsigma / self.sin_alpha
        self._source_factor = (self.cosines[:, None] + self.cosines) / -16
        self._measure = self._source_factor * self.weights[:, None] * self.weights
        self._order, self._harmonics = -1, dict[Index, tuple[Values, Any]]()

    def _harmonic(self, k: int, l: int) -> tuple[Values, Any]:
        """Y_kl, and the row that takes a function to its coefficient of Y_kl."""
        if (k, l) not in self._harmonics:
            number = self.arithmetic.number
            legendre = _gegenbauer(l, number(0.5), (1 - self.xi * self.xi) / self.sin_alpha)
            values = self.sin_alpha**l * _gegenbauer(k // 2 - l, number(l + 1), self.cos_alpha) * legendre
            values = self.arithmetic.each("mid", values)
            weighted = self._measure * values
            self._harmonics[k, l] = values, self.arithmetic.pack(weighted.reshape(1, -1) / (weighted * values).sum())
        return self._harmonics[k, l]

    def harmonic(self, k: int, l: int) -> Values:
        return self._harmonic(k, l)[0]

    def admixtures(self, values: Values, indices: list[Index]) -> list[Any]:
        """The coefficients of the unnormalised Y_kl in a function."""
        if not indices:
            return []
        column = self.arithmetic.pack(values.reshape(-1, 1))
        return [self.arithmetic.unpack(self._harmonic(*index)[1] @ column).item() for index in indices]

    def modes(self, shift: Any, diagonalise: Callable[[Values], tuple[Values, Values]]) -> tuple[Values, Values]:
        """The eigenvalues and eigenvectors of M, with `shift` in the place of k (k + 4).

        Even and odd functions go apart, because their highest eigenvalues nearly coincide.
        """
        operator, half = np.diag(self.cosines * shift / 16) - self.stiffness, len(self.nodes) // 2
        (even_values, even), (odd_values, odd) = (
            diagonalise(operator[:half, :half] + sign * operator[:half, : half - 1 : -1]) for sign in (1, -1)
        )
        root_two = self.arithmetic.each("sqrt", self.arithmetic.number(2))
        return np.r_[even_values, odd_values], np.block([[even, odd], [even[::-1], -odd[::-1]]]) / root_two

    def _diagonalise(self, symmetric: Values) -> tuple[Values, Values]:
        """LAPACK's eigenvectors, refined by Newton's method as in Ogita and Aishima (2018).

        Doubles need that too: the rounding of the largest eigenvalue would cost the lowest modes two digits.
        """
        pack, unpack, bits = self.arithmetic.pack_fully, self.arithmetic.unpack, self.arithmetic.bits()
        matrix, one = pack(symmetric), np.eye(len(symmetric), dtype=int)
        vectors = np.linalg.eigh(symmetric.astype(float))[1] * self.arithmetic.number(1)
        for _ in range(bits.bit_length()):
            right = pack(vectors)
            rest, product = one - unpack(right.transpose() @ right), unpack(right.transpose() @ matrix @ right)
            values = product.diagonal() / (1 - rest.diagonal())
            change = (product + values * rest) / (values - values[:, None] + one)
            np.fill_diagonal(change, rest.diagonal() / 2)
            vectors = vectors + unpack(right @ pack(change))
            if self.arithmetic.size(change) < self.arithmetic.number(2) ** (-bits // 2):
                return values, vectors
        raise ArithmeticError("the eigenvectors did not converge")

    def _prepare(self, k: int) -> None:
        pack, number = self.arithmetic.pack, self.arithmetic.number
        values, vectors = self.modes(k * (k + 4), self._diagonalise)
        self._forward, self._back = pack(vectors.T * self._root_weights), pack(vectors / self._root_weights[:, None])
        sums = self.arithmetic.each("mid", values[:, None] + values)
        null = np.argsort(abs(sums.astype(float)), axis=None)[: 0 if k % 2 else k // 2 + 1]
        sums.flat[null] = number(1)
        self._order, self._inverses = k, 1 / sums
        self._inverses.flat[null] = number(0)

    def solve(self, k: int, source: Values, triplet: bool = False) -> Values:
        """The psi with (Lambda^2 - k (k + 4)) psi = source that holds no Y_kl. The source must hold none."""
        if k != self._order:
            self._prepare(k)
        pack, unpack = self.arithmetic.pack, self.arithmetic.unpack
        modes = unpack(self._forward @ pack(self._source_factor * source) @ self._forward.transpose())
        psi = unpack(self._back @ pack(modes * self._inverses) @ self._back.transpose())
        indices = harmonics.of_order(k, triplet)
        for index, amount in zip(indices, self.admixtures(psi, indices), strict=True):
            psi = psi - self.harmonic(*index) * amount
        return psi
