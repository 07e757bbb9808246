"""Makes a crystal's wave function independent of where its origin is.

PyQMC sums each Gaussian over the lattice translations from `cell.get_lattice_Ls`. That list serves pairs of atoms, and
lacks images that points elsewhere in the cell need. Its Jastrow factors in turn look for a nucleus's nearest image in
the neighbouring cells alone.
"""

from itertools import product
from typing import Any

import numpy as np
from pyscf import gto

from fockext._waves.arrays import Array

_NEGLIGIBLE = 1e-9  # the value of a Gaussian at which its images may be left out
_SAMPLES = 6  # along each edge of the cell, to tell how far an image is from it


def whole_cells(lattice: Array | None, points: Array) -> Array:
    """The translations that take the cell to each point."""
    return np.zeros_like(points) if lattice is None else np.floor(points @ np.linalg.inv(lattice)) @ lattice


def translations(lattice: Array | None, centre: Array, radius: float) -> Array:
    """All those, and a few more, that bring a sphere into touch with the cell."""
    if lattice is None:
        return np.zeros((1, 3))
    across = np.linalg.inv(lattice)
    place, margin = centre @ across, radius * np.linalg.norm(across, axis=0) + 1e-9
    low, high = np.ceil(-place - margin).astype(int), np.floor(1 - place + margin).astype(int)
    return np.array(list(product(*map(range, low, high + 1)))) @ lattice


def _gaussians_reach(cell: Any) -> float:
    """Beyond it every primitive Gaussian is negligible."""
    reach = 0.0
    for shell in range(cell.nbas):
        l, exponents = cell.bas_angular(shell), cell.bas_exp(shell)
        heights = abs(cell.bas_ctr_coeff(shell)).max(axis=1) * gto.gto_norm(l, exponents)
        r = np.ones_like(exponents)
        for _ in range(3):
            r = np.sqrt(np.log1p(heights * r**l / _NEGLIGIBLE) / exponents)
        reach = max(reach, r.max())
    return reach


def _images_within(cell: Any, reach: float) -> Array:
    """The translations that bring any atom within reach of the cell, the shortest first."""
    lattice = cell.lattice_vectors()
    samples = (np.array(list(product(range(_SAMPLES), repeat=3))) + 0.5) / _SAMPLES @ lattice
    half_diagonals = np.array(list(product((-0.5, 0.5), repeat=3))) @ lattice
    spacing = np.linalg.norm(half_diagonals, axis=1).max() / _SAMPLES
    needed = []
    for atom in cell.atom_coords():
        candidates = translations(lattice, atom, reach)
        distances = np.linalg.norm(atom + candidates[:, None] - samples, axis=-1).min(axis=1)
        needed.append(candidates[distances < reach + spacing])
    images = np.unique(np.rint(np.vstack(needed) @ np.linalg.inv(lattice)), axis=0) @ lattice
    return images[np.argsort(np.linalg.norm(images, axis=1), kind="stable")]


def complete_images(evaluator: Any) -> None:
    """Gives PyQMC's evaluator of a cell's orbitals every image that it needs, in place. A molecule's has none."""
    if not hasattr(evaluator, "Ls"):
        return
    compiled = getattr(evaluator.eval_gto, "__self__", None)  # with evaluate_orbitals_with="numba"
    if compiled is None:
        evaluator.Ls = _images_within(evaluator._cell, max(_gaussians_reach(evaluator._cell), evaluator.rcut.max()))
        return
    compiled.Ls = _images_within(evaluator._cell, compiled.atom_cutoff.max() ** 0.5)
    compiled.Lmax = len(compiled.Ls)
    compiled.num_Ls = np.full_like(compiled.num_Ls, compiled.Lmax)
    phases = np.exp(1j * compiled.Ls @ compiled.kpts.T)
    compiled.phases = phases if compiled.dtype == complex else phases.real.copy()


def bring_nuclei_inside(factor: Any) -> None:
    """Gives one of PyQMC's Jastrow factors its own copy of the cell, with every nucleus in it."""
    cell = getattr(factor, "_mol", None)
    if cell is None or not hasattr(cell, "lattice_vectors") or not hasattr(factor, "a_basis"):
        return
    shifts = whole_cells(cell.lattice_vectors(), cell.atom_coords())
    if shifts.any():
        factor._mol = cell.copy()
        for start, shift in zip(cell._atm[:, gto.PTR_COORD], shifts, strict=True):
            factor._mol._env[start : start + 3] -= shift
    if hasattr(factor, "atom_coords"):  # the two-body factor keeps a copy
        factor.atom_coords = factor._mol.atom_coords()[np.newaxis]
