"""What a PySCF molecule or cell means to PyQMC, and the cases in which the two disagree."""

from typing import Any


def _with_potential(mol: Any) -> set[int]:
    labelled = (i for i in range(mol.natm) if {mol.atom_symbol(i), mol.atom_pure_symbol(i)} & set(mol._pseudo))
    return {*labelled, *(int(row[0]) for row in mol._ecpbas)}


def bare_nuclei(mol: Any) -> list[int]:
    """Ghost atoms and atoms with a pseudopotential have no Coulomb singularity."""
    return sorted({i for i in range(mol.natm) if mol.atom_charge(i) > 0} - _with_potential(mol))


def require_same_hamiltonian(mol: Any) -> None:
    """PyQMC looks for a pseudopotential in `ecp`, under the atom's whole label, and goes on without one."""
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
