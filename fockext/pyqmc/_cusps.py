"""Gives Gaussian basis functions the cusps, and the smooth local energy, of real orbitals.

In a cell the basis functions are Bloch sums, so the change about an image of a nucleus is that about the nucleus times
a phase. A molecule is the case with one image and one k-point. Stored functions name the classes of this module.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy.linalg import block_diag

from fockext import _core
from fockext._waves.arrays import Array
from fockext.pyqmc import _radial
from fockext.pyqmc._images import translations, whole_cells
from fockext.pyqmc._molecule import bare_nuclei

_REACH = 7.0  # Z times the radius of a sphere
_SHARE = 0.55  # of the way to the nearest atom, which is as far as a sphere may go
_KNOTS = 200
_ORIGIN = np.zeros((1, 3))


def _directions() -> tuple[Array, Array]:
    """Unit vectors, and weights that average over them."""
    heights, weights = np.polynomial.legendre.leggauss(10)
    z, turn = (axis.ravel() for axis in np.meshgrid(heights, np.arange(20) * np.pi / 10, indexing="ij"))
    width = np.sqrt(1 - z * z)
    return np.column_stack([width * np.cos(turn), width * np.sin(turn), z]), np.repeat(weights / 40, 20)


class _Sphere:
    """The change of all the basis functions about one nucleus, and what it does to some orbitals."""

    def __init__(self, values_at: Callable[[Array], Any], mol: Any, lattice: Array | None, atom: int, orbitals: Any):
        Z, inside = float(mol.atom_charge(atom)), mol.atom_coords() - whole_cells(lattice, mol.atom_coords())
        self.centre = inside[atom]
        images = translations(lattice, self.centre, _REACH / Z / _SHARE)
        distances = np.linalg.norm(inside[:, None] - self.centre - images, axis=-1)
        others = distances[mol.atom_charges() > 0]  # a ghost has no cusp to keep clear of
        radius = min([_REACH / Z, *_SHARE * others[others > 1e-8]])
        self.images = translations(lattice, self.centre, radius)
        shells = [shell for shell in range(mol.nbas) if distances[mol.bas_atom(shell)].min() < 0.1 / Z]
        narrowest = max([Z * Z, *(mol.bas_exp(shell).max() for shell in shells)]) ** -0.5
        self.knots = r = narrowest * np.sinh(np.linspace(0, np.arcsinh(radius / narrowest), _KNOTS))

        directions, weights = _directions()
        parts = np.array([
            np.vstack([weights, 3 * weights * directions.T / distance]) @ values_at(self.centre + distance * directions)
            for distance in np.maximum(r, 1e-2 * r[1])
        ])  # fmt: skip
        parts[0, 0] = values_at(self.centre[None])[0]
        self.s, s_amounts = _radial.change(Z, 0, r, parts[:, 0])
        self.p, p_amounts = _radial.change(Z, 1, r, parts[:, 1:].reshape(_KNOTS, -1))
        self.amounts = np.vstack([s_amounts, *np.split(p_amounts, 3, axis=1)]).T.copy()

        before, added = parts @ orbitals, np.pad(self.table(orbitals)[:, 0], [(0, 1), (0, 0), (0, 0)])
        (norm, energy), (new_norm, new_energy) = (_radial.norm_and_energy(Z, r, x) for x in (before, before + added))
        self.rise = (new_energy - new_norm * energy / np.maximum(norm, 1e-100)) / Z**2
        self.square_change = _radial.norm_and_energy(Z, r, added)[0]

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "knots" not in state:  # version 2 held SciPy's polynomials, with their derivatives
            splines = {name: state[name].c[::-1, :, 0].swapaxes(0, 1) for name in "sp"}
            state = state | splines | {"knots": np.array(state["s"].x), "images": _ORIGIN}
        vars(self).update(state)

    def table(self, combinations: Any) -> Any:
        """The splines (interval, power, channel, column) for some combinations of the basis functions."""
        s, p = np.split(self.amounts.T @ combinations, [self.s.shape[-1]])
        return np.stack([self.s @ s, *(self.p @ part for part in np.split(p, 3))], axis=2)


class RepairedBasis:
    """Stands in for the `eval_gto` of PyQMC's orbitals, whose axes are [k-point,] [derivative,] point, function."""

    _lattice: Array | None = None
    _kpts = _ORIGIN

    def __init__(self, evaluator: Any, mol: Any, orbitals: Any) -> None:
        """Of a primitive cell or a molecule. The spheres measure their harm to the columns of `orbitals`."""
        self._gaussians = evaluator.eval_gto
        if hasattr(mol, "lattice_vectors"):
            self._lattice, self._kpts = mol.lattice_vectors(), evaluator._kpts
        name = "GTOval_cart" if mol.cart else "GTOval_sph"
        values_at = partial(self._anywhere, name)
        self._spheres = [_Sphere(values_at, mol, self._lattice, atom, orbitals) for atom in bare_nuclei(mol)]

    def _anywhere(self, name: str, points: Array) -> Any:
        """The Gaussians of all k-points side by side. PyQMC's images serve only the points inside the cell."""
        cells = whole_cells(self._lattice, points)
        values, phases = self._plain(name, points - cells)[:, 0], np.exp(1j * self._kpts @ cells.T)[..., None]
        return np.hstack(list(values * (phases if values.dtype.kind == "c" else phases.real)))

    def _plain(self, name: str, points: Array) -> Any:
        """With all four axes."""
        values = np.asarray(self._gaussians(name, points))
        values = values[None] if self._lattice is None else values
        return values if values.ndim == 4 else values[:, None]

    def harm(self) -> tuple[Array, Array]:
        """For each orbital: the rise of its one-electron energy over Z^2, and the squared norm of its change."""
        return np.sum([s.rise for s in self._spheres], axis=0), np.sum([s.square_change for s in self._spheres], axis=0)

    def combined(self, blocks: Sequence[Any] | None) -> Callable[[str, Array], Any]:
        """Evaluates orbitals as (derivative, point, orbital), from a block of coefficients for each k-point.

        With no blocks, the orbitals are the basis functions themselves.
        """
        matrix = np.eye(len(self._spheres[0].amounts)) if blocks is None else block_diag(*blocks)
        counts = len(matrix) // len(self._kpts) if blocks is None else [block.shape[1] for block in blocks]
        tables, kpts = [sphere.table(matrix) for sphere in self._spheres], np.repeat(self._kpts, counts, axis=0)
        kind = tables[0].dtype

        def phases(shifts: Array) -> Any:
            angles = shifts @ kpts.T
            return np.exp(1j * angles) if kind.kind == "c" else np.cos(angles)

        changes = [
            (s.centre + s.images, phases(s.images), s.knots, t) for s, t in zip(self._spheres, tables, strict=True)
        ]

        def evaluate(name: str, points: Array) -> Any:
            cells = whole_cells(self._lattice, points)
            inside = np.ascontiguousarray(points - cells, dtype=float)
            plain = self._plain(name, inside)
            values = list(plain) if blocks is None else list(map(np.matmul, plain, blocks))
            out = np.ascontiguousarray(values[0] if len(values) == 1 else np.concatenate(values, axis=-1), dtype=kind)
            for change in changes:
                _core.add_sphere(inside, *change, out)
            return out * phases(cells) if kpts.any() else out

        return evaluate

    @cached_property
    def _functions(self) -> Callable[[str, Array], Any]:
        return self.combined(None)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_functions"}

    def __call__(self, name: str, points: Array) -> Any:
        values = np.stack(np.split(self._functions(name, points), len(self._kpts), axis=-1))
        values = values if "deriv" in name else values[:, 0]
        return values[0] if self._lattice is None else values
