"""The low eigenvectors of a real `Space`, by Davidson's method.

The method improves vectors within a small subspace, to which each step adds their preconditioned residuals. It may then
converge to the wrong root, and the choice of the subspace prevents that. In a bound state the inner electron stays near
one orbital, 1s or 2p, and the subspace always holds that channel times every function of the radius. So it holds a
rough copy of every lower state, and the wanted roots are found by counting. What is left to find lies far from the
spectrum, where the inverse without the potential is a good preconditioner, so the steps do not grow with n.
"""

from collections.abc import Sequence

import numpy as np

from fockext._package import progress
from fockext._states.basis.space import Channels, Solved, Space, inner
from fockext._waves.arrays import Floats

_MOST_STEPS = 120
_SPARE_VECTORS, _VECTORS_A_ROOT = 10, 4


class _Subspace:
    """Its basis is orthonormal under M = A - 2 shift B, which is positive and well scaled.

    The channel's functions come first, and then the vectors that were added.
    """

    def __init__(self, space: Space, most_added: int) -> None:
        self._space = space
        self._shift = space.sector.below_all
        self._channels = Channels(space, space.sector.symmetry.inner_n)
        self._radii = space.shape[0]
        self._whiten = np.linalg.inv(np.linalg.cholesky(self._channels.a - 2 * self._shift * self._channels.b))
        self.count = 0
        self._added = np.empty((most_added, np.prod(space.shape)))
        self._images = np.empty_like(self._added)  # M times each
        self._b = np.zeros((self._radii + most_added,) * 2)  # B in the basis
        self._b[: self._radii, : self._radii] = self._whiten @ self._channels.b @ self._whiten.T

    def _split(self, amounts: Floats) -> tuple[Floats, Floats]:
        return amounts[: self._radii] @ self._whiten, amounts[self._radii :]

    def vector(self, amounts: Floats) -> Floats:
        in_channel, added = self._split(amounts)
        return self._channels.vector(in_channel) + (added @ self._added[: self.count]).reshape(self._space.shape)

    def residual(self, amounts: Floats, energy: float) -> Floats:
        in_channel, added = self._split(amounts)
        added_part = (added @ self._added[: self.count]).reshape(self._space.shape)
        added_image = (added @ self._images[: self.count]).reshape(self._space.shape)
        added_image -= 2 * (energy - self._shift) * self._space.weighted(added_part)
        return self._channels.image(in_channel, energy) + added_image

    def add(self, vector: Floats) -> None:
        for _ in range(2):  # the second pass mends what cancelled in the first
            with_channel = self._whiten @ self._channels.products_with_image(vector, self._shift)
            size = np.linalg.norm(vector)
            vector = vector - self.vector(np.r_[with_channel, self._images[: self.count] @ vector.ravel()])
            if np.linalg.norm(vector) > 0.3 * size:
                break
        image = self._space.apply(vector, self._shift)
        size = np.sqrt(float(inner(vector, image)))
        self._added[self.count] = vector.ravel() / size
        self._images[self.count] = image.ravel() / size
        self.count += 1
        weighted = self._space.weighted(vector) / size
        row = np.r_[self._whiten @ self._channels.products(weighted), self._added[: self.count] @ weighted.ravel()]
        self._b[len(row) - 1, : len(row)] = self._b[: len(row), len(row) - 1] = row

    def restart(self, amounts: Floats) -> None:
        """Keeps of the added vectors only their parts in these combinations (basis, root)."""
        from scipy import linalg

        kept = np.linalg.qr(amounts[self._radii :])[0]
        for stored in (self._added, self._images):
            stored[: kept.shape[1]] = kept.T @ stored[: self.count]
        change = linalg.block_diag(np.eye(self._radii), kept)
        old, new = change.shape
        self._b[:new, :new] = change.T @ self._b[:old, :old] @ change
        self.count = kept.shape[1]

    def best(self, roots: Sequence[int]) -> tuple[Floats, Floats]:
        """The energies of those roots within the subspace, and their amounts (basis, root)."""
        size = self._radii + self.count
        inverses, amounts = np.linalg.eigh(self._b[:size, :size])
        chosen = -1 - np.array(roots)
        return self._shift + 0.5 / inverses[chosen], amounts[:, chosen]

    def signed(self, vector: Floats) -> Floats:
        amplitudes = self._channels.products(vector)
        first = np.argmax(np.abs(amplitudes) > 1e-6 * np.abs(amplitudes).max())
        return vector * np.sign(amplitudes[first])


def _has_ended(history: list[float], tolerance: float, rounding: float) -> bool:
    """From the sizes of a root's residuals so far."""
    size = history[-1]
    slowing = len(history) > 1 and history[-2] / 1.5 < size < rounding
    stuck = len(history) > 3 and history[-4] / 1.5 < size < 10 * rounding
    return size < tolerance or slowing or stuck


def lowest_roots(space: Space, roots: Sequence[int], starts: Sequence[Floats], tolerance: float) -> list[Solved]:
    """The roots count from 0, and the starts are rough copies of any. The first lobe of each channel is positive."""
    most_added = _SPARE_VECTORS + _VECTORS_A_ROOT * len(roots)
    subspace = _Subspace(space, most_added)
    for start in starts:
        subspace.add(start)
    energies, amounts = subspace.best(roots)
    precondition = space.free_inverse(min(energies.mean(), space.sector.threshold))
    histories: dict[int, list[float]] = {place: [] for place in range(len(roots))}
    found: dict[int, Solved] = {}
    for steps_left in range(_MOST_STEPS, -1, -1):
        progress.step(f"solving on {space.shape[0]} radii and {space.shape[1]} angular functions")
        corrections = []
        for place in histories.keys() - found.keys():
            residual = subspace.residual(amounts[:, place], energies[place])
            correction = precondition(residual)
            histories[place].append(float(np.sqrt(np.abs(inner(correction, residual)))))
            if steps_left and not _has_ended(histories[place], tolerance, space.basis.rounding):
                corrections.append(correction)
            else:
                found[place] = Solved(subspace.signed(subspace.vector(amounts[:, place])), histories[place][-1])
        if not corrections:
            break
        if subspace.count + len(corrections) > most_added:
            subspace.restart(amounts)
        for correction in corrections:
            subspace.add(correction)
        energies, amounts = subspace.best(roots)
    return [found[place] for place in histories]
