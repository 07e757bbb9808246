"""The arithmetic of `Sphere` at python-flint's current precision. Arrays are NumPy's, of arb."""

import numpy as np
from flint import arb, ctx, fmpz_mat

from fockext._series.sphere import Values

number, pi = arb, arb.pi


def bits() -> int:
    return int(ctx.prec)


def each(name: str, values: Values) -> Values:
    return np.frompyfunc(getattr(arb, name), 1, 1)(values)


def size(values: Values) -> arb:
    return max(map(arb.abs_upper, np.ravel(values)))


def gauss(n: int) -> tuple[Values, Values]:
    """Gauss-Legendre nodes and weights, the largest node first."""
    roots, weights = np.array([arb.legendre_p_root(n, i, weight=True) for i in range(n)], dtype=object).T
    return roots, weights


class Matrix:
    """Whole numbers times one unit, which FLINT multiplies several times as fast as balls.

    It drops the radii. Results are checked by other means, since ball arithmetic would be far too pessimistic.
    """

    def __init__(self, whole: fmpz_mat, unit: arb) -> None:
        self.whole, self.unit = whole, unit

    def __matmul__(self, other: "Matrix") -> "Matrix":
        return Matrix(self.whole * other.whole, self.unit * other.unit)

    def transpose(self) -> "Matrix":
        return Matrix(self.whole.transpose(), self.unit)


def pack(values: Values) -> Matrix:
    largest = size(values)
    scale = (arb(2) ** ctx.prec / (largest if largest > 0 else 1)).mid()
    entries = [(x * scale).mid().floor().unique_fmpz() for x in values.flat]
    return Matrix(fmpz_mat(*values.shape, entries), 1 / scale)


def unpack(matrix: Matrix) -> Values:
    unit = matrix.unit.mid()
    return np.array([unit * x for x in matrix.whole.entries()], dtype=object).reshape(matrix.whole.nrows(), -1)


pack_fully = pack
