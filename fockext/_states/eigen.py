"""One eigenvector of a `Space`, by Davidson's method.

Below the first threshold one electron stays in the 1s orbital. The subspace always holds every function of r times that
channel, and so all the lower states, roughly. The root is then found by counting, and what is left to find is far from
the spectrum, where the inverse without the potential is a good preconditioner. So the steps do not grow with n.
"""

import numpy as np

from fockext._series import floats
from fockext._series.sphere import Values, exchanged
from fockext._states.hamiltonian import Space

_MOST_VECTORS, _MOST_STEPS = 14, 120
_TOLERANCE, _ROUGH = 1e-15, 1e-11  # of the residual. Below the second it may stall at the rounding.


def _channel(space: Space) -> Values:
    inner = floats.pack(space.r[:, None, None] * np.sin(space.sphere.alpha / 2))
    orbital = np.exp(-np.minimum(space.Z * inner, 100))
    channel = space.from_u(orbital + space.sign * exchanged(orbital))
    return channel / np.linalg.norm(channel, axis=(1, 2), keepdims=True)


def eigenvector(space: Space, root: int, start: Values | None) -> Values:
    """The root counts from 0. The basis is orthonormal under M = A - shift B, which is positive and well scaled."""
    shift, channel, overlap = -2.2 * space.Z**2, _channel(space), space.overlap
    masses, radii = (overlap * channel**2).sum(axis=(1, 2)), len(channel)
    whiten = np.linalg.inv(np.linalg.cholesky(space.within(channel) - shift * np.diag(masses)))
    basis, count = np.empty((_MOST_VECTORS, channel.size)), 0
    small = np.zeros((radii + _MOST_VECTORS,) * 2)  # B in that basis
    small[:radii, :radii] = whiten * masses @ whiten.T

    def products(vector: Values) -> Values:
        return np.r_[whiten @ np.einsum("rxy,rxy->r", channel, vector), basis[:count] @ vector.ravel()]

    def combine(amounts: Values) -> Values:
        rest = (amounts[radii:] @ basis[:count]).reshape(channel.shape)
        return (amounts[:radii] @ whiten)[:, None, None] * channel + rest

    new, precondition, last = start, None, np.inf
    for _ in range(_MOST_STEPS):
        if new is not None:
            for _ in range(2):  # the second pass mends what cancelled in the first
                image = space.apply(new) - shift * overlap * new
                known = products(image)
                square, new = np.vdot(new, image) - known @ known, new - combine(known)
                if square > 0.1 * known @ known:
                    break
            basis[count], count = new.ravel() / np.sqrt(square), count + 1
            small[radii + count - 1, : radii + count] = products(overlap * new) / np.sqrt(square)
        inverses, vectors = np.linalg.eigh(small[: radii + count, : radii + count])
        energy, amounts = (shift + 1 / inverses[-1 - root]) / 2, vectors[:, -1 - root]
        vector = combine(amounts)
        precondition = precondition or space.free_inverse(min(energy, -(space.Z**2) / 2))
        residual = space.apply(vector) - 2 * energy * overlap * vector
        new = precondition(residual)
        size = np.sqrt(abs(np.vdot(new, residual)))
        if size < _TOLERANCE or last / 1.5 < size < _ROUGH:
            return vector
        last = size
        if count == _MOST_VECTORS:
            basis[0], count = amounts[radii:] @ basis / np.linalg.norm(amounts[radii:]), 1
            small[radii, : radii + 1] = products(overlap * basis[0].reshape(channel.shape))
    raise ArithmeticError(f"the state did not converge in {_MOST_STEPS} steps")
