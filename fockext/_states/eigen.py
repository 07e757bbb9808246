"""One eigenvector of a `Hamiltonian`, by Davidson's method.

The method improves a vector within a small subspace, to which each step adds the preconditioned residual. It may then
converge to the wrong root, and the choice of the subspace prevents that. In a bound state the inner electron stays near
one orbital, 1s or 2p. Call that orbital, with the outer electron's angular factor, the channel. The subspace always
holds the channel times every function of the radius. So it holds a rough copy of every lower state, and the wanted root
is found by counting. What is left to find lies far from the spectrum, where the inverse without the potential is a good
preconditioner, so the steps do not grow with n.
"""

import numpy as np

from fockext._series.sphere import Values
from fockext._states.hamiltonian import Hamiltonian

_MOST_VECTORS, _MOST_STEPS = 14, 120
_TOLERANCE = 1e-15  # of the residual


def lowest_channel(hamiltonian: Hamiltonian) -> Values:
    symmetry = hamiltonian.angles.symmetry
    exponent = hamiltonian.Z / symmetry.inner_n * hamiltonian.rho[..., None] * hamiltonian.angles.r2
    channel = hamiltonian.channel(np.exp(-np.minimum(exponent, 100)), symmetry.components - 1)
    return channel / np.linalg.norm(channel, axis=1, keepdims=True)


class _Subspace:
    """Its basis is orthonormal under M = A - shift B, which is positive and well scaled.

    The channel's functions come first, and then the vectors that were added.
    """

    def __init__(self, hamiltonian: Hamiltonian) -> None:
        self._hamiltonian, self._shift = hamiltonian, -2.2 * hamiltonian.Z**2
        self._channel = channel = lowest_channel(hamiltonian)
        self._radii, masses = len(channel), (hamiltonian.weighted(channel) * channel).sum(axis=1)
        self._whiten = np.linalg.inv(
            np.linalg.cholesky(hamiltonian.within(channel[None]) - self._shift * np.diag(masses))
        )
        self._added, self.count = np.empty((_MOST_VECTORS, channel.size)), 0
        self._overlap = np.zeros((self._radii + _MOST_VECTORS,) * 2)  # the lower triangle of B in the basis
        self._overlap[: self._radii, : self._radii] = self._whiten * masses @ self._whiten.T

    def _products(self, vector: Values) -> Values:
        with_channel = self._whiten @ np.einsum("rh,rh->r", self._channel, vector)
        return np.r_[with_channel, self._added[: self.count] @ vector.ravel()]

    def _added_part(self, amounts: Values) -> Values:
        return (amounts[self._radii :] @ self._added[: self.count]).reshape(self._channel.shape)

    def combine(self, amounts: Values) -> Values:
        return (amounts[: self._radii] @ self._whiten)[:, None] * self._channel + self._added_part(amounts)

    def _append(self, vector: Values) -> None:
        self._added[self.count] = vector.ravel()
        self.count += 1
        size = self._radii + self.count
        self._overlap[size - 1, :size] = self._products(self._hamiltonian.weighted(vector))

    def add(self, vector: Values) -> None:
        for _ in range(2):  # the second pass mends what cancelled in the first
            image = self._hamiltonian.apply(vector) - self._shift * self._hamiltonian.weighted(vector)
            known = self._products(image)
            square = np.vdot(vector, image) - known @ known
            vector = vector - self.combine(known)
            if square > 0.1 * known @ known:
                break
        self._append(vector / np.sqrt(square))

    def restart(self, amounts: Values) -> None:
        """Keeps of the added vectors only their part in this combination."""
        part = self._added_part(amounts) / np.linalg.norm(amounts[self._radii :])
        self.count = 0
        self._append(part)

    def best(self, root: int) -> tuple[float, Values]:
        """The energy of that root within the subspace, and its amounts."""
        size = self._radii + self.count
        inverses, vectors = np.linalg.eigh(self._overlap[:size, :size])
        return (self._shift + 1 / inverses[-1 - root]) / 2, vectors[:, -1 - root]


def eigenvector(hamiltonian: Hamiltonian, root: int, threshold: float, start: Values | None) -> Values:
    """The root counts from 0."""
    subspace, precondition, sizes = _Subspace(hamiltonian), None, [np.inf] * 3
    if start is not None:
        subspace.add(start)
    for _ in range(_MOST_STEPS):
        energy, amounts = subspace.best(root)
        vector = subspace.combine(amounts)
        precondition = precondition or hamiltonian.free_inverse(min(energy, threshold))
        residual = hamiltonian.apply(vector) - 2 * energy * hamiltonian.weighted(vector)
        correction = precondition(residual)
        size = np.sqrt(abs(np.vdot(correction, residual)))
        sizes.append(size)
        slowing = sizes[-2] / 1.5 < size < hamiltonian.angles.rounding
        stuck = sizes[-4] / 1.5 < size < 10 * hamiltonian.angles.rounding
        if size < _TOLERANCE or slowing or stuck:
            return vector
        if subspace.count == _MOST_VECTORS:
            subspace.restart(amounts)
        subspace.add(correction)
    raise ArithmeticError(f"the state did not converge in {_MOST_STEPS} steps")
