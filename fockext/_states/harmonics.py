"""The angular basis of any symmetry and mass: the hyperspherical harmonics, found by Galerkin's method.

Each component f_a is expanded in products P_i(X) P_j(Y) of Legendre polynomials, with i^2 + j^2 < degree^2. Those are
combined to have the symmetry of the spin, and then to make the kinetic energy diagonal. The nodes themselves will not
do as a basis: for L > 0 the overlap vanishes where the triangle is flat, and they would give false levels.

The basis depends on neither Z nor n. hamiltonian.py describes its methods.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import product

import numpy as np
from numpy.polynomial import legendre

from fockext._series import floats
from fockext._series.sphere import Sphere, Values
from fockext._states import orientation
from fockext._states.problem import Symmetry

_MORE_NODES = 6  # than polynomials, along each angle
_PENALTY = 1e-8
_MOST_KEPT = 1600  # the size of the largest basis that is kept for the next state
_VALUE, _BY_X, _BY_Y = range(3)


def rounding_shows(symmetry: Symmetry, stretch: float) -> bool:
    """Whether the grid is stretched so far that the harmonics' rounding reaches the result. The limits are measured."""
    return stretch > (1.6 if symmetry.L < 2 else 1.1)


def _triangles(sphere: Sphere, kappa: float) -> tuple[Values, Values, Values]:
    """For each node: r/rho, the positions at rho = 1, and the gradients of X and Y there."""
    cos_x, cos_y = sphere.cosines[:, None], sphere.cosines
    cos_beta, sin_beta = 1 - sphere.xi**2, (cos_x + cos_y) / (2 * sphere.sin_alpha)
    cos_theta, sin_theta = cos_beta / sphere.sin_alpha, np.sqrt(cos_x * cos_y) / sphere.sin_alpha
    zero = np.zeros_like(cos_theta)
    unit1, unit2 = np.stack([zero + 1, zero, zero], axis=-1), np.stack([cos_theta, sin_theta, zero], axis=-1)
    r1, r2 = np.cos(sphere.alpha / 2)[..., None], np.sin(sphere.alpha / 2)[..., None]
    positions = np.stack([r1 * unit1, r2 * unit2], axis=-2)  # at r = 1
    of_alpha = 2 * np.stack([-r2 * unit1, r1 * unit2], axis=-2)
    of_beta = 2 * (cos_beta[..., None, None] * positions - positions[..., ::-1, :]) / sin_beta[..., None, None]
    r = np.sqrt((1 - kappa**2) / (1 - kappa * cos_beta))
    gradients = np.array([of_alpha - of_beta, of_alpha + of_beta]) / r[..., None, None]
    return floats.pack(r), floats.pack(positions * r[..., None, None]), floats.pack(gradients)


def _forms(symmetry: Symmetry, kappa: float, positions: Values, angle_gradients: Values) -> tuple[Values, Values]:
    """Averaged over orientations: the overlap (a, b, X, Y), and the kinetic energy (a, s, b, t, X, Y).

    The index s says whether f_a enters by its value, or by its slope in X or in Y.
    """
    of_rho = (positions - kappa * positions[..., ::-1, :]) / (1 - kappa**2)
    overlap, kinetic = np.zeros(()), np.zeros(())
    for weight, n in orientation.null_vectors(symmetry.L):
        values, gradients = orientation.factors(symmetry, n, positions)
        spread = values[..., None, None]
        # The gradient of f_a T_a/rho^degree has a term for each s.
        terms = np.stack(
            [gradients - symmetry.degree * spread * of_rho, *(spread * g for g in angle_gradients)], axis=1
        )
        momenta = terms + kappa * terms[..., ::-1, :]
        overlap = overlap + weight * (values.conj()[:, None] * values).real
        kinetic = kinetic + weight * np.einsum("asxyec,btxyec->asbtxy", terms.conj(), momenta).real
    return overlap, kinetic


def _volume(sphere: Sphere, r: Values) -> Values:
    """Of each node. The area is (pi^2/4) (cos X + cos Y) dX dY, and a weight stands for pi/2 of an angle."""
    area = np.outer(sphere.weights, sphere.weights) * (sphere.cosines[:, None] + sphere.cosines)
    return np.pi**4 / 16 * floats.pack(area) * r**6


def overlap_weights(symmetry: Symmetry, kappa: float, sphere: Sphere) -> Values:
    """With the axes (a, b, X, Y), for an integral that needs no basis."""
    r, positions, angle_gradients = _triangles(sphere, kappa)
    return _volume(sphere, r) * _forms(symmetry, kappa, positions, angle_gradients)[0]


def _divide(triangle: Values, right: Values, lower: bool = True) -> Values:
    """Solves a triangular system in place, by halves. NumPy has no such solver, and an inverse would lose digits."""
    half = len(triangle) // 2
    if half < 24:
        right[:] = np.linalg.solve(triangle, right)
        return right
    first, second = (slice(half), slice(half, None))[:: 1 if lower else -1]
    right[second] -= triangle[second, first] @ _divide(triangle[first, first], right[first], lower)
    _divide(triangle[second, second], right[second], lower)
    return right


def _cholesky(matrix: Values) -> tuple[Values, Values]:
    """Of a matrix that is positive but for its rounding, and whose functions go by degree. With the lift that it adds.

    Some combinations of high degree all but vanish, and their energy is only rounding. Lifting the diagonal keeps them
    out. The lift grows with the degree far more slowly than a smooth function's coefficients fall.
    """
    diagonal, growth = matrix.diagonal().copy(), 1e10 ** np.sqrt(np.linspace(0, 1, len(matrix)))
    for lift in 1e-16, 1e-15, 1e-14:
        np.fill_diagonal(matrix, (1 + lift * growth) * diagonal)
        with suppress(np.linalg.LinAlgError):
            return np.linalg.cholesky(matrix), lift * growth * diagonal
    raise ArithmeticError("the kinetic energy of the angular basis is not positive")


def size_of(symmetry: Symmetry, degree: int) -> int:
    """Roughly how many harmonics there are."""
    return round(symmetry.components * np.pi * degree**2 / 8)


class Harmonics:
    rounding = 1e-10  # of a residual, below which an iteration may stall

    def __init__(self, symmetry: Symmetry, kappa: float, degree: int, stretch: float) -> None:
        self.symmetry, self._degree = symmetry, degree
        self.sphere = sphere = Sphere(floats, degree + degree % 2 + _MORE_NODES, stretch)
        # The stretch leaves the corners little weight. This factor gives it back, or else a function that lives in a
        # corner would lose its digits to the rounding of the matrices.
        polynomials = legendre.legvander(sphere.roots, degree - 1) * np.cosh(stretch * sphere.roots[:, None]) ** 2
        self._polynomials, self._slopes = floats.pack(polynomials), floats.pack(sphere.slopes @ polynomials)

        r, positions, angle_gradients = _triangles(sphere, kappa)
        self.r2, self.r2_along_r1 = np.linalg.norm(positions[..., 1, :], axis=-1), positions[..., 1, 0]
        self._repulsion, self._attraction = (floats.pack(v) / r for v in (sphere.repulsion, sphere.attraction))
        volume = _volume(sphere, r)
        self._overlap, self._kinetic = (volume * form for form in _forms(symmetry, kappa, positions, angle_gradients))

        # In a large state of high L, rounding would fill the combinations that vanish in flat triangles. A slight
        # penalty on each component's size holds them down. It spares the corners where the state lives.
        self._penalty = np.zeros((symmetry.components, *r.shape))
        if symmetry.L >= 2 and rounding_shows(symmetry, stretch):
            self._penalty[...] = _PENALTY / r.size
            self._penalty[[0, -1]] *= (np.linalg.norm(positions, axis=-1).transpose(2, 0, 1) / r) ** 4

        self._pair_up()
        self.levels, self._amounts = self._diagonalise()  # the amounts have the axes (harmonic, pair)
        self.overlap = np.ones(len(self.levels))

    def _pair_up(self) -> None:
        """Exchange takes the term (a, i, j) to (last - a, j, i). The basis has the sum of each pair, with a sign."""
        shape = self.symmetry.components, self._degree, self._degree
        a, i, j = np.indices(shape).reshape(3, -1)
        own, partner = np.arange(len(a)), np.ravel_multi_index((shape[0] - 1 - a, j, i), shape)
        signs = self.symmetry.exchange_sign * (-1) ** (i + j)
        kept = (i * i + j * j < self._degree**2) & ((own < partner) | ((own == partner) & (signs > 0)))
        # With the low degrees first, only the last and least important functions are nearly dependent on the others.
        kept = np.flatnonzero(kept)[np.argsort((i * i + j * j)[kept], kind="stable")]
        self._shape, self._own, self._partner, self._signs = shape, own[kept], partner[kept], signs[kept]

    def _block(self, form: Values) -> Values:
        """The integrals (i, i', j, j') of a form (s, t, X, Y) between two components, one angle at a time."""

        def products(left_slope: bool, right_slope: bool) -> Values:
            left, right = (self._slopes if slope else self._polynomials for slope in (left_slope, right_slope))
            return (left[:, :, None] * right[:, None]).reshape(len(left), -1)

        over_y: dict[tuple[bool, bool], Values] = {}
        for s, t in product(range(len(form)), repeat=2):
            kind = s == _BY_X, t == _BY_X
            over_y[kind] = over_y.get(kind, 0) + form[s, t] @ products(s == _BY_Y, t == _BY_Y)
        along_x = np.vstack([products(*kind) for kind in over_y])
        return (along_x.T @ np.vstack(list(over_y.values()))).reshape((self._degree,) * 4)

    def _matrix(self, form: Values) -> Values:
        """Between the pairs. The form is symmetric under exchange, so on the left one term of each is enough."""
        own, partner = (np.array(np.unravel_index(terms, self._shape)) for terms in (self._own, self._partner))
        matrix = np.zeros((len(self._own),) * 2)
        for a, b in product(np.unique(own[0]), range(self.symmetry.components)):
            block, rows = self._block(form[a, :, b]), np.flatnonzero(own[0] == a)
            _, i, j = own[:, rows, None]
            for terms, signs in ((own, np.full_like(self._signs, 2)), (partner, 2 * self._signs)):
                columns = np.flatnonzero(terms[0] == b)
                matrix[np.ix_(rows, columns)] += block[i, terms[1, columns], j, terms[2, columns]] * signs[columns]
        return matrix

    def _diagonalise(self) -> tuple[Values, Values]:
        """The overlap S is nearly singular, so this solves S v = (K + shift S) v/(level + shift)."""
        shift, shifted = self._degree**2, self._kinetic.copy()
        shifted[:, _VALUE, :, _VALUE] += shift * self._overlap
        for a, penalty in enumerate(self._penalty):
            shifted[a, _VALUE, a, _VALUE] += penalty
        lower, self._lift = _cholesky(self._matrix(shifted))
        half_done = _divide(lower, self._matrix(self._overlap[:, None, :, None])).T.copy()
        inverses, vectors = np.linalg.eigh(_divide(lower, half_done))
        kept = inverses * shift > 1e-9
        return 1 / inverses[kept] - shift, _divide(lower.T, vectors[:, kept] / np.sqrt(inverses[kept]), lower=False).T

    def _coefficients(self, rows: Values) -> Values:
        """Of the polynomials, with the axes (row, a, i, j)."""
        pairs = real_product(rows, self._amounts)
        terms = np.zeros((len(rows), np.prod(self._shape)), pairs.dtype)
        terms[:, self._own] = pairs
        terms[:, self._partner] += self._signs * pairs
        return terms.reshape(-1, *self._shape)

    def _weighted(self, values: Values) -> Values:
        return np.einsum("abxy,rbxy->raxy", self._overlap, values)

    def to_nodes(self, rows: Values) -> Values:
        return self._polynomials @ self._coefficients(rows) @ self._polynomials.T

    def _from_integrals(self, terms: Values) -> Values:
        """From a function's integrals with the polynomials, to those with the harmonics."""
        terms = terms.reshape(len(terms), -1)
        return real_product(terms[:, self._own] + self._signs * terms[:, self._partner], self._amounts.T)

    def from_nodes(self, values: Values) -> Values:
        return self._from_integrals(self._polynomials.T @ self._weighted(values) @ self._polynomials)

    def _with_slopes(self, rows: Values) -> tuple[Values, Values]:
        """The values and slopes (row, a, s, X, Y), and the kinetic form applied to them."""
        terms, plain, slopes = self._coefficients(rows), self._polynomials, self._slopes
        parts = np.stack([plain @ terms @ plain.T, slopes @ terms @ plain.T, plain @ terms @ slopes.T], axis=2)
        return parts, np.einsum("asbtxy,rbtxy->rasxy", self._kinetic, parts)

    def kinetic_by_nodes(self, rows: Values) -> Values:
        """Slower than `kinetic`, but free of the rounding of the matrices."""
        parts, images = self._with_slopes(rows)
        value, by_x, by_y = np.moveaxis(images, 2, 0)
        value = value + self._penalty * parts[:, :, _VALUE]
        plain, slopes = self._polynomials, self._slopes
        lifted = (rows @ self._amounts * self._lift) @ self._amounts.T
        return lifted + self._from_integrals((plain.T @ value + slopes.T @ by_x) @ plain + plain.T @ by_y @ slopes)

    def kinetic(self, rows: Values) -> Values:
        return rows * self.levels

    def potential(self, rows: Values, Z: float) -> Values:
        return self.from_nodes(self.to_nodes(rows) * (self._repulsion - Z * self._attraction))

    def potential_matrix(self, Z: float) -> Values:
        """For when `potential` would be applied to far more rows than there are harmonics."""
        blocks = np.array_split(np.eye(len(self.levels)), 1 + len(self.levels) // 200)
        matrix = np.vstack([self.potential(rows, Z) for rows in blocks])
        return (matrix + matrix.T) / 2

    def free_inverse(self, shifts: Values) -> Callable[[Values], Values]:
        inverses = 1 / (shifts[:, None] + self.levels)
        return lambda rows: rows * inverses

    def node_squares(self, values: Values) -> Values:
        return (values * self._weighted(values)).sum(axis=(1, 2, 3))

    def squares(self, rows: Values) -> Values:
        return self.node_squares(self.to_nodes(floats.pack(rows)))

    def energies(self, rows: Values, Z: float) -> tuple[Values, Values]:
        """From the forms themselves, so that the rounding of the harmonics enters only in second order."""
        parts, images = self._with_slopes(floats.pack(rows))
        kinetic = (parts * images).sum(axis=(1, 2, 3, 4))
        values, potential = parts[:, :, _VALUE], self._repulsion - Z * self._attraction
        return kinetic, (values * potential * self._weighted(values)).sum(axis=(1, 2, 3))


def real_product(rows: Values, matrix: Values) -> Values:
    """rows @ matrix, without making a real matrix complex."""
    if not np.iscomplexobj(rows):
        return rows @ matrix
    real, imaginary = np.split(np.concatenate([rows.real, rows.imag]) @ matrix, 2)
    return real + 1j * imaginary


_kept = lru_cache(maxsize=6)(Harmonics)


def harmonics(symmetry: Symmetry, kappa: float, degree: int, stretch: float) -> Harmonics:
    """The last few small ones are kept, so that a scan over Z makes them once."""
    return (_kept if size_of(symmetry, degree) <= _MOST_KEPT else Harmonics)(symmetry, kappa, degree, stretch)
