"""The angular basis of any symmetry and mass: the hyperspherical harmonics, found by Galerkin's method.

Each component f_a is expanded in products P_i(X) P_j(Y) of Legendre polynomials, with i^2 + j^2 < degree^2. The middle
components, in which both electrons have angular momentum, may have a lower degree. The products are combined to have
the symmetry of the spin, and then to make the kinetic energy diagonal. The nodes themselves will not do as a basis: for
L > 0 the overlap vanishes where the triangle is flat, and they would give false levels.

The basis depends on neither Z nor n. A row holds a function's amounts of it, at one radius.
"""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import lru_cache
from itertools import product

import numpy as np
from numpy.polynomial import legendre

from fockext._package import progress
from fockext._series import floats
from fockext._series.sphere import Sphere
from fockext._states.basis import orientation
from fockext._states.basis.triangles import Triangles
from fockext._states.grids import harmonics_count
from fockext._states.sector import Sector, Symmetry
from fockext._states.threads import users_threads
from fockext._waves.arrays import Floats

_MORE_NODES = 6  # than polynomials, along each angle
_PENALTY = 1e-8
_MOST_KEPT = 1600  # the size of the largest basis that is kept for the next state
_LEAST_THREADED = 1000  # and that of the smallest whose factorisation gains from threads
_VALUE, _BY_X, _BY_Y = range(3)


def _forms(symmetry: Symmetry, kappa: float, triangles: Triangles) -> tuple[Floats, Floats]:
    """Averaged over orientations: the overlap (a, b, X, Y), and the kinetic energy (X, Y, a s, b t).

    The index s says whether f_a enters by its value, or by its slope in X or in Y.
    """
    values, gradients = orientation.real_factors(symmetry, triangles.positions)
    # The gradient of f_a T_a/rho^degree has a term for each s. The axes are (m, a, s, X, Y, electron, 3).
    terms = values[:, :, None, :, :, None, None] * triangles.gradients
    terms[:, :, _VALUE] = gradients - symmetry.degree * terms[:, :, _VALUE]
    terms = terms.transpose(3, 4, 1, 2, 0, 5, 6)
    momenta = terms + kappa * terms[..., ::-1, :]
    flat = *triangles.r.shape, 3 * symmetry.components, -1
    kinetic = terms.reshape(flat) @ momenta.reshape(flat).swapaxes(2, 3)
    return np.einsum("maxy,mbxy->abxy", values, values) / len(values), kinetic / len(values)


def _cholesky(matrix: Floats) -> tuple[Floats, Floats]:
    """Of a matrix that is positive but for its rounding, and whose functions go by degree. With the lift that it adds.

    Some combinations of high degree all but vanish, and their energy is only rounding. Lifting the diagonal keeps them
    out. The lift grows with the degree far more slowly than a smooth function's coefficients fall.
    """
    from scipy import linalg

    diagonal, growth = matrix.diagonal().copy(), 1e10 ** np.sqrt(np.linspace(0, 1, len(matrix)))
    for lift in 1e-16, 1e-15, 1e-14:
        np.fill_diagonal(matrix, (1 + lift * growth) * diagonal)
        with suppress(np.linalg.LinAlgError):
            return linalg.cholesky(matrix.T, lower=True, check_finite=False), lift * growth * diagonal
    raise ArithmeticError("the kinetic energy of the angular basis is not positive")


class Harmonics:
    tolerance, rounding = 1e-13, 1e-10  # a residual not worth lowering, and one below which an iteration may stall
    number: type = float  # the longest floats that `squares` and `energies` gain from

    def __init__(self, symmetry: Symmetry, kappa: float, degree: int, middle_degree: int, stretch: float) -> None:
        self.symmetry, self._degree = symmetry, degree
        self.sphere = sphere = Sphere(floats, degree + degree % 2 + _MORE_NODES, stretch)
        # The stretch leaves the corners little weight. This factor gives it back, or else a function that lives in a
        # corner would lose its digits to the rounding of the matrices.
        polynomials = legendre.legvander(sphere.roots, degree - 1) * np.cosh(stretch * sphere.roots[:, None]) ** 2
        self._polynomials, self._slopes = floats.pack(polynomials), floats.pack(sphere.slopes @ polynomials)

        triangles = Triangles(sphere.nodes[:, None], sphere.nodes, kappa)
        r, positions = triangles.r, triangles.positions
        self.r2, self.r2_along_r1 = np.linalg.norm(positions[..., 1, :], axis=-1), positions[..., 1, 0]
        self._repulsion, self._attraction = (floats.pack(v) / r for v in (sphere.repulsion, sphere.attraction))
        volume = triangles.density * floats.pack(np.outer(sphere.weights, sphere.weights)) * (np.pi / 2) ** 2
        overlap, kinetic = _forms(symmetry, kappa, triangles)
        self._overlap, self._kinetic = volume * overlap, volume[..., None, None] * kinetic

        # Whether the grid is stretched so far that the harmonics' rounding reaches a result. The limits are measured.
        self.rounding_shows = stretch > (1.6 if symmetry.L < 2 else 1.1)
        # In a large state of high L, rounding would fill the combinations that vanish in flat triangles. A slight
        # penalty on each component's size holds them down. It spares the corners where the state lives.
        self._penalty = np.zeros((symmetry.components, *r.shape))
        if symmetry.L >= 2 and self.rounding_shows:
            self._penalty[...] = _PENALTY / r.size
            self._penalty[[0, -1]] *= (np.linalg.norm(positions, axis=-1).transpose(2, 0, 1) / r) ** 4

        self._pair_up(middle_degree)
        progress.step(f"finding {len(self._own)} harmonics")
        with users_threads() if len(self._own) >= _LEAST_THREADED else nullcontext():
            self.eigenvalues, self._amounts = self._diagonalise()  # the amounts have the axes (harmonic, pair)
        self.size = len(self.eigenvalues)

    def _pair_up(self, middle_degree: int) -> None:
        """Exchange takes the term (a, i, j) to (last - a, j, i). The basis has the sum of each pair, with a sign."""
        shape = self.symmetry.components, self._degree, self._degree
        a, i, j = np.indices(shape).reshape(3, -1)
        own, partner = np.arange(len(a)), np.ravel_multi_index((shape[0] - 1 - a, j, i), shape)
        signs = self.symmetry.exchange_sign * (-1) ** (i + j)
        degrees = np.where((a > 0) & (a < shape[0] - 1), middle_degree, self._degree)
        kept = (i * i + j * j < degrees**2) & ((own < partner) | ((own == partner) & (signs > 0)))
        # With the low degrees first, only the last and least important functions are nearly dependent on the others.
        kept = np.flatnonzero(kept)[np.argsort((i * i + j * j)[kept], kind="stable")]
        self._shape, self._own, self._partner, self._signs = shape, own[kept], partner[kept], signs[kept]
        self._pair_of_term, self._share_of_term = np.zeros(len(own), int), np.zeros(len(own))
        self._pair_of_term[self._own] = self._pair_of_term[self._partner] = np.arange(len(kept))
        self._share_of_term[self._own] = 1
        self._share_of_term[self._partner] += self._signs

    def _block(self, form: Floats) -> Floats:
        """The integrals (i, i', j, j') of a form (s, t, X, Y) between two components, one angle at a time."""

        def products(left_slope: bool, right_slope: bool) -> Floats:
            left, right = (self._slopes if slope else self._polynomials for slope in (left_slope, right_slope))
            return (left[:, :, None] * right[:, None]).reshape(len(left), -1)

        over_y: dict[tuple[bool, bool], Floats] = {}
        for s, t in product(range(len(form)), repeat=2):
            kind = s == _BY_X, t == _BY_X
            over_y[kind] = over_y.get(kind, 0) + form[s, t] @ products(s == _BY_Y, t == _BY_Y)
        along_x = np.vstack([products(*kind) for kind in over_y])
        return (along_x.T @ np.vstack(list(over_y.values()))).reshape((self._degree,) * 4)

    def _matrix(self, form: Floats) -> Floats:
        """Between the pairs. The form is symmetric under exchange, so on the left one term of each is enough."""
        squared, components = self._degree**2, self.symmetry.components
        owners, places = np.divmod(self._own, squared)
        matrix = np.empty((len(self._own),) * 2)
        for a in np.unique(owners):
            rows = np.flatnonzero(owners == a)
            i, j = np.divmod(places[rows], self._degree)
            terms = np.hstack([self._block(form[a, :, b])[i, :, j].reshape(-1, squared) for b in range(components)])
            matrix[rows] = 2 * (terms.take(self._own, axis=1) + self._signs * terms.take(self._partner, axis=1))
        return matrix

    def _diagonalise(self) -> tuple[Floats, Floats]:
        """The overlap S is nearly singular, so this solves S v = (K + shift S) v/(eigenvalue + shift)."""
        from scipy import linalg

        shift, components = self._degree**2, self.symmetry.components
        shifted = self._kinetic.transpose(2, 3, 0, 1).reshape(components, 3, components, 3, *self.r2.shape).copy()
        shifted[:, _VALUE, :, _VALUE] += shift * self._overlap
        for a, penalty in enumerate(self._penalty):
            shifted[a, _VALUE, a, _VALUE] += penalty
        lower, self._lift = _cholesky(self._matrix(shifted))
        reduced, _ = linalg.lapack.dsygst(self._matrix(self._overlap[:, None, :, None]).T, lower, 1, 1, 1)
        inverses, vectors = linalg.eigh(reduced, overwrite_a=True, check_finite=False, driver="evd")
        first = np.searchsorted(inverses, 1e-9 / shift)
        inverses, vectors = inverses[first:], vectors[:, first:]
        vectors /= np.sqrt(inverses)
        amounts = linalg.solve_triangular(lower, vectors, trans="T", lower=True, overwrite_b=True, check_finite=False)
        return 1 / inverses - shift, amounts.T

    def to_pairs(self, rows: Floats) -> Floats:
        return real_product(rows, self._amounts)

    def from_pairs(self, integrals: Floats) -> Floats:
        """From a function's integrals with the pairs, to those with the harmonics."""
        return real_product(integrals, self._amounts.T)

    def _coefficients(self, rows: Floats) -> Floats:
        """Of the polynomials, with the axes (row, a, i, j)."""
        terms = self.to_pairs(rows).take(self._pair_of_term, axis=1) * self._share_of_term
        return terms.reshape(-1, *self._shape)

    def _weighted(self, values: Floats) -> Floats:
        return np.einsum("abxy,rbxy->raxy", self._overlap, values)

    def to_nodes(self, rows: Floats) -> Floats:
        """The values (row, component, X, Y) on the sphere."""
        return _sandwich(self._polynomials, self._coefficients(rows), self._polynomials)

    def _from_integrals(self, terms: Floats) -> Floats:
        """From a function's integrals with the polynomials, to those with the harmonics."""
        terms = terms.reshape(len(terms), -1)
        return self.from_pairs(terms.take(self._own, axis=1) + self._signs * terms.take(self._partner, axis=1))

    def from_loads(self, loads: Floats) -> Floats:
        """The integrals of a function with the harmonics, from its weights (row, a, X, Y) on their values."""
        return self._from_integrals(_sandwich(self._polynomials.T, loads, self._polynomials.T))

    def from_nodes(self, values: Floats) -> Floats:
        return self.from_loads(self._weighted(values))

    def _with_slopes(self, rows: Floats) -> tuple[Floats, Floats]:
        """The values and slopes (row, a, s, X, Y), and the kinetic form applied to them."""
        terms, plain, slopes = self._coefficients(rows), self._polynomials, self._slopes
        factors = (plain, plain), (slopes, plain), (plain, slopes)
        parts = np.stack([_sandwich(x, terms, y) for x, y in factors], axis=2)
        by_node = np.ascontiguousarray(parts.reshape(len(rows), -1, *self.r2.shape).T)
        images = (self._kinetic.swapaxes(0, 1) @ by_node.view(float)).view(parts.dtype)
        return parts, images.T.reshape(parts.shape)

    def overlap(self, rows: Floats) -> Floats:
        """Applied to each row, as are Lambda^2 and the potential at rho = 1 by the next two."""
        return rows

    def kinetic(self, rows: Floats) -> Floats:
        return rows * self.eigenvalues

    def potential(self, rows: Floats, Z: float) -> Floats:
        return self.from_nodes(self.to_nodes(rows) * (self._repulsion - Z * self._attraction))

    def potential_matrix(self, Z: float) -> Floats:
        """For when `potential` would be applied to far more rows than there are harmonics."""
        between_pairs = self._matrix((self._overlap * (self._repulsion - Z * self._attraction))[:, None, :, None])
        matrix = self._amounts @ between_pairs @ self._amounts.T
        return (matrix + matrix.T) / 2

    def as_pairs(self) -> "Harmonics":
        twin = _Pairs.__new__(_Pairs)
        vars(twin).update(vars(self))
        return twin

    def free_inverse(self, shifts: Floats) -> Callable[[Floats], Floats]:
        """Of Lambda^2 + shift, with a shift for each row."""
        inverses = 1 / (shifts[:, None] + self.eigenvalues)
        return lambda rows: rows * inverses

    def node_squares(self, values: Floats) -> Floats:
        """The squared norm of each row, from its values."""
        return (values * self._weighted(values)).sum(axis=(1, 2, 3))

    def squares(self, rows: Floats) -> Floats:
        return self.node_squares(self.to_nodes(rows))

    def energies(self, rows: Floats, Z: float) -> tuple[Floats, Floats]:
        """The means of Lambda^2 and the potential, from the forms, so that the harmonics' rounding is squared."""
        parts, images = self._with_slopes(rows)
        kinetic = (parts * images).sum(axis=(1, 2, 3, 4))
        values, potential = parts[:, :, _VALUE], self._repulsion - Z * self._attraction
        return kinetic, (values * potential * self._weighted(values)).sum(axis=(1, 2, 3))


class _Pairs(Harmonics):
    """The pairs of polynomials themselves, with every product taken through the nodes.

    In a large state, the rounding of the harmonics' matrices is enough to mix neighbouring levels.
    """

    def to_pairs(self, rows: Floats) -> Floats:
        return rows

    def from_pairs(self, integrals: Floats) -> Floats:
        return integrals

    def overlap(self, rows: Floats) -> Floats:
        return self.from_nodes(self.to_nodes(rows))

    def kinetic(self, rows: Floats) -> Floats:
        parts, images = self._with_slopes(rows)
        value, by_x, by_y = np.moveaxis(images, 2, 0)
        value = value + self._penalty * parts[:, :, _VALUE]
        plain, slopes = self._polynomials.T, self._slopes.T
        integrals = _sandwich(plain, value, plain) + _sandwich(slopes, by_x, plain) + _sandwich(plain, by_y, slopes)
        return self._lift * rows + self._from_integrals(integrals)


def _sandwich(along_x: Floats, squares: Floats, along_y: Floats) -> Floats:
    """Applies a matrix along each of the last two axes."""
    half_done = squares.reshape(-1, squares.shape[-1]) @ along_y.T
    return along_x @ half_done.reshape(*squares.shape[:-1], -1)


def real_product(rows: Floats, matrix: Floats) -> Floats:
    """rows @ matrix, without making a real matrix complex."""
    if not np.iscomplexobj(rows):
        return rows @ matrix
    real, imaginary = np.split(np.concatenate([rows.real, rows.imag]) @ matrix, 2)
    return real + 1j * imaginary


_kept = lru_cache(maxsize=6)(Harmonics)


def harmonics(sector: Sector, degree: int, middle_degree: int, stretch: float) -> Harmonics:
    """The last few small ones are kept, so that a scan over Z makes them once."""
    make = _kept if harmonics_count(sector.symmetry, degree) <= _MOST_KEPT else Harmonics
    return make(sector.symmetry, sector.kappa, degree, middle_degree, stretch)
