"""Independent positions from |Psi|^2, by rejection: first a triangle, and then its orientation."""

import numpy as np

from fockext import _core
from fockext._states.basis import orientation
from fockext._states.tabulated.integrals import Integrals, as_mesh, namings
from fockext._waves.arrays import Array

_CUTS = 8  # of a box along each axis, into bricks
_HEADROOM, _FLOOR = 1.3, 0.01  # a brick's bound is the first times its highest corner, plus the second times its box's
_AT_ONCE = 20_000  # samples, so that the work space stays small


class Sampler:
    def __init__(self, integrals: Integrals) -> None:
        self._integrals, self._boxes = integrals, integrals.boxes()
        sides, volume = self._boxes.sides(as_mesh([np.linspace(0, 1, _CUTS + 1)[None]] * 3))
        highest = np.array([volume * integrals.square(*named) for named in namings(sides)])  # (naming, box, b, t, c)
        of_box = highest.max(axis=(2, 3, 4), keepdims=True)
        for axis in (2, 3, 4):
            highest = np.maximum(np.delete(highest, 0, axis), np.delete(highest, -1, axis))
        self._bounds = _HEADROOM * highest + _FLOOR * of_box
        self._cumulative = np.cumsum(self._bounds)

    def _try_triangles(self, tries: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Triangles (3, tries) drawn under the bounds, and the density of each over its bound."""
        bricks = np.searchsorted(self._cumulative, rng.random(tries) * self._cumulative[-1])
        naming, box, *corner = np.unravel_index(bricks, self._bounds.shape)
        sides, volume = self._boxes.take(box).sides((np.array(corner) + rng.random((3, tries))) / _CUTS)
        triangles = np.choose(naming, np.array(namings(sides)))
        return triangles, volume * self._integrals.square(*triangles) / self._bounds.flat[bricks]

    def _triangles(self, count: int, rng: np.random.Generator) -> Array:
        found, missing, scale = [np.empty((3, 0))], count, 1.0
        while missing > 0:
            triangles, ratios = self._try_triangles(3 * missing + 100, rng)
            if ratios.max() > scale:  # a bound was too low, so start again under higher ones
                found, missing, scale = found[:1], count, 2 * ratios.max()
                continue
            found.append(triangles[:, scale * rng.random(len(ratios)) < ratios])
            missing -= found[-1].shape[1]
        return np.hstack(found)[:, :count]

    def __call__(self, count: int, rng: np.random.Generator) -> Array:
        positions = np.empty((count, 2, 3))
        for start in range(0, count, _AT_ONCE):
            positions[start : start + _AT_ONCE] = self._positions(min(_AT_ONCE, count - start), rng)
        return positions

    def _positions(self, count: int, rng: np.random.Generator) -> Array:
        triangles = self._triangles(count, rng)
        flat, stored = orientation.in_plane(*triangles), self._integrals.stored
        # No function of angular momentum L exceeds its mean square over orientations by more than 2 L + 1 times.
        L = stored.problem.symmetry.L
        bounds = (2 * L + 1) * self._integrals.square(*triangles)
        positions, waiting = np.empty_like(flat), np.arange(count)
        while len(waiting):
            positions[waiting] = flat[waiting] @ _random_rotations(len(waiting), rng)
            squares = _core._psi_at(stored.state, positions[waiting]) ** 2 if L else bounds[waiting]
            waiting = waiting[squares < bounds[waiting] * rng.random(len(waiting))]
        return np.where(rng.random((count, 1, 1)) < 0.5, positions, positions[:, ::-1])


def _random_rotations(count: int, rng: np.random.Generator) -> Array:
    first, other = rng.normal(size=(2, count, 3))
    third = np.cross(first, other)
    axes = np.stack([first, np.cross(third, first), third], axis=1)
    return axes / np.linalg.norm(axes, axis=-1, keepdims=True)
