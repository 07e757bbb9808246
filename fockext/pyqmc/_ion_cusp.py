"""A nuclear cusp in a Jastrow factor, which would double the one that the orbitals have."""

from typing import Any

import numpy as np
from pyqmc.configurations.coord import OpenConfigs, PeriodicConfigs
from pyqmc.wf.func3d import CutoffCuspFunction

_STEP = 1e-7  # bohr, to either side of a nucleus
_LEAST_SLOPE = 1e-3  # of ln(factor), that counts as a cusp


def remove_ion_cusp(factor: Any) -> None:
    """Switches off the cusp function of PyQMC's two-body factor, whose coefficients no optimiser moves."""
    if "acoeff" in factor.parameters and hasattr(factor, "a_basis"):
        is_cusp = [isinstance(function, CutoffCuspFunction) for function in factor.a_basis.basis_functions]
        factor.parameters["acoeff"][:, is_cusp] = 0


def has_ion_cusp(factor: Any, mol: Any, atoms: list[int]) -> bool:
    """Whether the gradient of any kind of factor jumps, as an electron of either spin crosses one of those nuclei."""
    nuclei, electrons = mol.atom_coords()[atoms], sum(mol.nelec)
    scatter = np.random.default_rng(0).normal(size=(electrons, 3))
    positions = np.array([nuclei[np.arange(electrons) % len(nuclei)] + scatter] * 2)  # a walker for each side
    periodic = hasattr(mol, "lattice_vectors")
    configs = PeriodicConfigs(positions, mol.lattice_vectors()) if periodic else OpenConfigs(positions)
    factor.recompute(configs)
    for e in {0, electrons - 1}:
        for nucleus in nuclei:
            sides = configs.make_irreducible(e, nucleus + np.outer([_STEP, -_STEP], [1, 0, 0]))
            right, left = factor.gradient(e, sides)[0]
            if abs(right - left) / 2 > _LEAST_SLOPE:
                return True
    return False
