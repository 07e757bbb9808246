"""What a PySCF molecule or cell means to PyQMC, and the cases in which the two disagree."""

import warnings
from typing import Any

import numpy as np


def _with_potential(mol: Any) -> set[int]:
    labelled = (i for i in range(mol.natm) if {mol.atom_symbol(i), mol.atom_pure_symbol(i)} & set(mol._pseudo))
    return {*labelled, *(int(row[0]) for row in mol._ecpbas)}


def bare_nuclei(mol: Any) -> list[int]:
    """Ghost atoms and atoms with a pseudopotential have no Coulomb singularity."""
    return sorted({i for i in range(mol.natm) if mol.atom_charge(i) > 0} - _with_potential(mol))


def _require_sound_ewald_sum(cell: Any) -> None:
    lattice = cell.lattice_vectors()
    if np.linalg.det(lattice) < 0:
        raise ValueError(
            "the lattice is left-handed, and PyQMC's Ewald sum would take its volume as negative and give wrong "
            "energies. Swap two of the cell's vectors, or two rows of the supercell's matrix"
        )
    places, overlaps = cell.atom_coords() @ np.linalg.inv(lattice), lattice @ lattice.T
    skewed = not np.allclose(overlaps, np.diag(overlaps.diagonal()), rtol=0, atol=1e-10)
    if skewed and abs(places - 0.5).max() > 1.5:
        warnings.warn(
            "a nucleus lies more than a whole cell outside the cell, where PyQMC's Ewald sum may miss it and give "
            "wrong energies. Move it in by lattice vectors",
            stacklevel=4,
        )


def require_same_hamiltonian(mol: Any) -> None:
    """PyQMC looks for a pseudopotential in `ecp`, under the atom's whole label, and goes on without one."""
    if hasattr(mol, "lattice_vectors"):
        _require_sound_ewald_sum(mol)
    for system in (mol, getattr(mol, "original_cell", mol)):
        for i in sorted(_with_potential(system)):
            if (label := system.atom_symbol(i)) not in system._ecp:
                element = system.atom_pure_symbol(i)
                raise ValueError(
                    f"PyQMC would drop the pseudopotential of the atom {label!r}, and its energies would be wrong. "
                    + (f"Call the atom {element!r}, or give" if label != element else "In place of `pseudo`, give")
                    + f" the potential under its label, as in ecp={{{label!r}: 'ccecp'}}"
                )


def require_same_spins(wave: Any) -> None:
    """A factor that treats two electrons of one determinant differently would break the antisymmetry."""
    counts = set()
    for factor in getattr(wave, "wf_factors", []):
        if hasattr(factor, "_det_occup"):
            counts |= {tuple(len(occupied[0]) for occupied in factor._det_occup), tuple(map(int, factor._nelec))}
        elif hasattr(factor, "_mol"):
            counts.add(tuple(map(int, factor._mol.nelec)))
        elif hasattr(factor, "core"):
            counts.add(factor.core.electrons)
    if len(counts) > 1:
        raise ValueError(
            f"the determinants and the Jastrow factors disagree on the electrons of each spin, with "
            f"{' and '.join(map(str, sorted(counts)))}, so Psi would not be antisymmetric. "
            "Build the molecule with the `spin` and `charge` of the determinants"
        )
