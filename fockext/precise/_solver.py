"""Solves the Fock recurrence on a grid, at python-flint's current precision.

Codegen loads this file by its path before the package is built, so it imports nothing of fockext.

With cos(beta) = sin(alpha) cos(theta), X = alpha - beta and Y = alpha + beta - pi, the hypersphere is the square
|X|, |Y| <= pi/2 with the coalescences at its corners, and every coefficient is analytic on it. The equation separates:

    (M_X + M_Y) psi = -(cos X + cos Y) h/16,    M = d/dX cos X d/dX + k (k + 4)/16 cos X.

That idea is from the research notes of NAThompson/FockExpansion.jl. On Gauss-Legendre nodes M is a symmetric matrix
that needs no boundary condition. It is diagonalised once for each k, and a solution then costs four matrix products.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from flint import arb, ctx, fmpz_mat

Values = Any  # a NumPy array of arb; on the grid its shape is (n, n)
Index = tuple[int, int]
Parameter = tuple[Any, Any]  # a symbol or 1, and a number that multiplies it
Components = dict[Any, Values]  # of one coefficient: a function for each product of the symbols

_SOME = np.s_[::4, ::3]  # enough of the grid to tell the size of a function


def each(name: str, values: Values) -> Values:
    return np.frompyfunc(getattr(arb, name), 1, 1)(values)


def size(values: Values) -> arb:
    return max(map(arb.abs_upper, np.ravel(values)))


class Matrix:
    """Whole numbers times one unit, which FLINT multiplies several times as fast as balls.

    It drops the radii. Results are checked by other means, since ball arithmetic would be far too pessimistic.
    """

    def __init__(self, whole: fmpz_mat, unit: arb) -> None:
        self._whole, self._unit = whole, unit

    @classmethod
    def of(cls, values: Values) -> "Matrix":
        largest = size(values)
        scale = (arb(2) ** ctx.prec / (largest if largest > 0 else 1)).mid()
        entries = [(x * scale).mid().floor().unique_fmpz() for x in values.flat]
        return cls(fmpz_mat(*values.shape, entries), 1 / scale)

    def __matmul__(self, other: "Matrix") -> "Matrix":
        return Matrix(self._whole * other._whole, self._unit * other._unit)

    def transpose(self) -> "Matrix":
        return Matrix(self._whole.transpose(), self._unit)

    def values(self) -> Values:
        unit = self._unit.mid()
        return np.array([unit * x for x in self._whole.entries()], dtype=object).reshape(self._whole.nrows(), -1)


def harmonic_degrees(k: int, triplet: bool) -> range:
    """The l of the Y_kl that have the symmetry of the spin."""
    return range(0) if k % 2 else range((k // 2 + triplet) % 2, k // 2 + 1, 2)


def _gegenbauer(n: int, nu: arb, x: Values) -> Values:
    previous, current = 0 * x, 0 * x + 1
    for m in range(n):
        previous, current = current, x * current * (2 * (m + nu) / (m + 1)) - previous * ((m + 2 * nu - 1) / (m + 1))
    return current


def _diagonalise(symmetric: Values) -> tuple[Values, Values]:
    """LAPACK's eigenvectors, refined by Newton's method as in Ogita and Aishima (2018)."""
    matrix, one = Matrix.of(symmetric), np.eye(len(symmetric), dtype=int)
    vectors = np.frompyfunc(arb, 1, 1)(np.linalg.eigh(symmetric.astype(float))[1])
    for _ in range(ctx.prec.bit_length()):
        right = Matrix.of(vectors)
        rest, product = one - (right.transpose() @ right).values(), (right.transpose() @ matrix @ right).values()
        values = product.diagonal() / (1 - rest.diagonal())
        change = (product + values * rest) / (values - values[:, None] + one)
        np.fill_diagonal(change, rest.diagonal() / 2)
        vectors = vectors + (right @ Matrix.of(change)).values()
        if size(change) < arb(2) ** (-ctx.prec // 2):
            return values, vectors
    raise ArithmeticError("the eigenvectors did not converge")


class Sphere:
    """The grid, with an even number n of nodes along each side. Each node gains about 0.76 digits."""

    def __init__(self, n: int) -> None:
        roots, weights = np.array([arb.legendre_p_root(n, i, weight=True) for i in range(n)], dtype=object).T
        self.nodes = x = each("mid", roots * arb.pi() / 2)
        self._barycentric = each("sqrt", (1 - roots * roots) * weights) * (-1) ** np.arange(n)
        self._root_weights, self._cosines = each("sqrt", weights), each("cos", x)
        slopes = self._barycentric / self._barycentric[:, None] / (x[:, None] - x + np.eye(n, dtype=int))
        np.fill_diagonal(slopes, 1 - slopes.sum(axis=1))
        scaled = Matrix.of(each("sqrt", weights * self._cosines)[:, None] * slopes / self._root_weights)
        self._stiffness = (scaled.transpose() @ scaled).values()

        alpha, beta = (x[:, None] + x + arb.pi()) / 2, (x - x[:, None] + arb.pi()) / 2
        self.sin_alpha, self.cos_alpha = each("sin", alpha), each("cos", alpha)
        self.varsigma, self.xi = each("sqrt", 1 + self.sin_alpha), each("sin", beta / 2) * arb(2).sqrt()
        self.repulsion, self.attraction = 1 / self.xi, 2 * self.varsigma / self.sin_alpha
        self._source_factor = (self._cosines[:, None] + self._cosines) / -16
        self._measure = self._source_factor * weights[:, None] * weights
        self._order, self._harmonics = -1, dict[Index, tuple[Values, Matrix]]()

    def _harmonic(self, k: int, l: int) -> tuple[Values, Matrix]:
        """Y_kl, and the row that takes a function to its coefficient of Y_kl."""
        if (k, l) not in self._harmonics:
            legendre = _gegenbauer(l, arb(0.5), (1 - self.xi * self.xi) / self.sin_alpha)
            values = each("mid", self.sin_alpha**l * _gegenbauer(k // 2 - l, arb(l + 1), self.cos_alpha) * legendre)
            weighted = self._measure * values
            self._harmonics[k, l] = values, Matrix.of(weighted.reshape(1, -1) / (weighted * values).sum())
        return self._harmonics[k, l]

    def harmonic(self, k: int, l: int) -> Values:
        return self._harmonic(k, l)[0]

    def admixtures(self, values: Values, indices: list[Index]) -> list[arb]:
        """The coefficients of the unnormalised Y_kl in a function."""
        if not indices:
            return []
        column = Matrix.of(values.reshape(-1, 1))
        return [(self._harmonic(*index)[1] @ column).values().item() for index in indices]

    def _prepare(self, k: int) -> None:
        """Even and odd functions go apart, because their highest eigenvalues nearly coincide."""
        operator, half = np.diag(self._cosines * (k * (k + 4)) / 16) - self._stiffness, len(self.nodes) // 2
        parts = [_diagonalise(operator[:half, :half] + sign * operator[:half, : half - 1 : -1]) for sign in (1, -1)]
        (even_values, even), (odd_values, odd) = parts
        vectors = np.block([[even, odd], [even[::-1], -odd[::-1]]]) / arb(2).sqrt()
        self._forward, self._back = (
            Matrix.of(vectors.T * self._root_weights),
            Matrix.of(vectors / self._root_weights[:, None]),
        )
        values = np.r_[even_values, odd_values]
        sums = each("mid", values[:, None] + values)
        harmonics = np.argsort(abs(sums.astype(float)), axis=None)[: 0 if k % 2 else k // 2 + 1]
        sums.flat[harmonics] = arb(1)
        self._order, self._inverses = k, 1 / sums
        self._inverses.flat[harmonics] = arb(0)

    def solve(self, k: int, source: Values, triplet: bool = False) -> Values:
        """The psi with (Lambda^2 - k (k + 4)) psi = source that holds no Y_kl. The source must hold none."""
        if k != self._order:
            self._prepare(k)
        modes = (self._forward @ Matrix.of(self._source_factor * source) @ self._forward.transpose()).values()
        psi = (self._back @ Matrix.of(modes * self._inverses) @ self._back.transpose()).values()
        indices = [(k, l) for l in harmonic_degrees(k, triplet)]
        for index, amount in zip(indices, self.admixtures(psi, indices), strict=True):
            psi = psi - self.harmonic(*index) * amount
        return psi

    def forget(self) -> None:
        """Frees the harmonics, which at high orders take much memory."""
        self._harmonics.clear()

    def interpolation(self, x: arb) -> Values:
        """The weights that take values at the nodes to the value at x."""
        gaps = each("mid", x - self.nodes)
        weights = (gaps == 0).astype(int) * arb(1) if (gaps == 0).any() else self._barycentric / gaps
        return weights / weights.sum().mid()


def _add(total: Components, parameter: Parameter, components: Components, noise: float) -> None:
    """total += parameter * components, dropping a component that cancels."""
    symbol, number = parameter
    for monomial, values in components.items():
        key, term = monomial * symbol, values * number
        known = key in total
        total[key] = total[key] + term if known else term
        if known and noise and size(total[key][_SOME]) < noise * size(term[_SOME]):
            del total[key]


def solve_orders(
    sphere: Sphere,
    order: int,
    triplet: bool,
    Z: Parameter,
    E: Parameter,
    a: Mapping[Index, Parameter],
    noise: float = 0,
) -> Iterator[dict[Index, Components]]:
    """Every psi_kp, one k at a time. A sum that cancels to the fraction `noise` of its terms is zero."""
    lowest = 2 * triplet
    psi: dict[Index, Components] = {(lowest, 0): {1: sphere.cos_alpha if triplet else sphere.harmonic(0, 0)}}
    yield dict(psi)
    for k in range(lowest + 1, order + 1):
        indices = [(k, l) for l in harmonic_degrees(k, triplet)]
        psi = {index: value for index, value in psi.items() if index[0] >= k - 2}
        psi |= {(k, p): {} for p in range((k - lowest) // 2 + 1)}
        for p in reversed(range((k - lowest + 1) // 2)):
            source: Components = {}
            for parameter, index in (
                ((1, -2 * sphere.repulsion), (k - 1, p)),
                ((Z[0], sphere.attraction * (2 * Z[1])), (k - 1, p)),
                ((E[0], 2 * E[1]), (k - 2, p)),
                ((1, (p + 1) * (p + 2)), (k, p + 2)),
            ):
                _add(source, parameter, psi.get(index, {}), noise)
            # psi_k,p+1 takes the amount of each Y_kl that leaves none in this source.
            factor = 2 * (k + 2) * (p + 1)
            for monomial, values in source.items() if indices else ():
                floor = noise and noise * size(values[_SOME] / (sphere.repulsion[_SOME] + sphere.attraction[_SOME]))
                for index, amount in zip(indices, sphere.admixtures(values, indices), strict=True):
                    if abs(amount) > floor:
                        _add(psi[k, p + 1], (monomial, -amount / factor), {1: sphere.harmonic(*index)}, noise)
            _add(source, (1, factor), psi.get((k, p + 1), {}), noise)
            psi[k, p] = {monomial: sphere.solve(k, values, triplet) for monomial, values in source.items()}
        for index in filter(a.__contains__, indices):
            _add(psi[k, 0], a[index], {1: sphere.harmonic(*index)}, noise)
        yield {index: value for index, value in psi.items() if index[0] == k}
