"""An operator, and the wave that it acts on.

Lay a triangle in a plane, and take all 2 L + 1 components of a state there. A sum over those components that is a
scalar needs no average over orientations. So an operator is a line or two of vector algebra, for any pair of states.
"""

from collections.abc import Callable
from functools import cached_property, partial
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from fockext._states.basis import orientation
from fockext._states.basis.triangles import Triangles
from fockext._states.sector import Sector, Symmetry
from fockext._waves.arrays import Floats

# The derivatives of a component that a wave is made of, each by its variables among ln rho, X and Y.
DERIVATIVES = [variables for order in range(3) for variables in combinations_with_replacement(range(3), order)]


class Operand:
    """Any state of one symmetry, on triangles with rho = 1.

    Psi and its derivatives are linear in the components f_a and in theirs. So each has the axes (term, m, point), where
    a term is one of those derivatives of one f_a. A vector has an axis of 3 in front.

    Attributes
    ----------
    x1, x2, x12, r1, r2, r12 : the electrons' positions and their difference, and the lengths of those.
    value, gradients, laplacians : of Psi. The last two have an axis for the electron in front of all others.
    """

    def __init__(self, symmetry: Symmetry, triangles: Triangles) -> None:
        self.x1, self.x2 = triangles.positions.transpose(1, 2, 0)[:, :, None, None]
        self.x12 = self.x1 - self.x2
        self.r1, self.r2, self.r12 = (np.sqrt(dot(x, x)) for x in (self.x1, self.x2, self.x12))
        factors, gradients = orientation.real_factors(symmetry, triangles.positions)
        self.value = factors.swapaxes(0, 1)
        self._factor_gradients = gradients.transpose(3, 4, 1, 0, 2)  # (electron, 3, a, m, point)
        # The variables' gradients and Laplacians, with an axis for the variable in front of those.
        self._slopes = np.moveaxis(triangles.gradients, 1, -1)[..., None, None, :]
        self._bends = np.moveaxis(triangles.laplacians, 1, -1)[..., None, None, :]

    @cached_property
    def gradients(self) -> Floats:
        return np.concatenate([self._factor_gradients, *self._slopes * self.value], axis=2)

    @cached_property
    def laplacians(self) -> Floats:
        """The factors are harmonic, so there is no term in the f_a themselves."""
        slopes = self._slopes
        first = 2 * (self._factor_gradients * slopes).sum(axis=2) + self._bends * self.value
        second = [(1 + (i != j)) * (slopes[i] * slopes[j]).sum(axis=1) * self.value for i, j in DERIVATIVES[4:]]
        return np.concatenate([0 * first[0], *first, *second], axis=1)


def dot(first: Floats, second: Floats) -> Floats:
    return (first * second).sum(axis=0)


cross = partial(np.cross, axis=0)


class Operator(NamedTuple):
    """Its element is the integral of on_bra(bra) times on_ket(ket), summed over any axes in front.

    That integrand must not change when the electrons are exchanged. With a rank above 0, the first axis of on_ket's
    result has the operator's components, in the order of `solid_harmonics`. They are coupled with the ket's to the
    bra's L.
    """

    degree: int  # the power of length that it goes as
    on_ket: Callable[[Operand], Floats]
    on_bra: Callable[[Operand], Floats] = lambda w: w.value
    rank: int = 0
    odd: bool = False  # under inversion
    antisymmetric: bool = False  # under exchange, so that it joins the singlets to the triplets
    times_logarithm: bool = False  # of rho in bohr

    def reaches(self, start: Sector) -> list[Sector]:
        own, found = start.symmetry, []
        for L in range(abs(own.L - self.rank), own.L + self.rank + 1):
            crossed = (own.odd + self.odd + L) % 2 == 1
            if L or not crossed:
                found.append(Sector(start.Z, Symmetry(L, own.triplet != self.antisymmetric, crossed), start.mass))
        return found


DIPOLE = Operator(1, lambda w: (w.x1 + w.x2) * w.value, rank=1, odd=True)
GRADIENT = Operator(-1, lambda w: w.gradients.sum(axis=0), rank=1, odd=True)  # i times the electrons' momentum
