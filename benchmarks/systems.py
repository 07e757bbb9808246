"""The atoms, molecules and solids of variance.py, as mean fields. Lengths are in bohr."""

from typing import Any

import numpy as np
import pyqmc.api as pyq
from pyqmc.pbc.supercell import get_supercell_kpts
from pyscf import gto, scf
from pyscf.pbc import gto as cell_gto
from pyscf.pbc import scf as cell_scf

# With the Hartree-Fock limit and the exact non-relativistic energy, as commonly quoted.
TABLE = {
    "He": ("He", -2.86168, -2.90372),
    "Li": ("Li", -7.43273, -7.47806),
    "Be": ("Be", -14.57302, -14.66736),
    "LiH": ("Li 0 0 0; H 0 0 3.015", -7.98735, -8.07055),
    "Ne": ("Ne", -128.54710, -128.9376),
    "H2O": ("O 0 0 0; H 0 1.43 1.11; H 0 -1.43 1.11", -76.0675, -76.438),
}

# Neither these molecules nor their basis sets are in codegen/cores/systems.py. With the charge and the spin.
UNSEEN = {
    "He2+": ("He 0 0 0; He 0 0 2.04", 1, 1),
    "Li2H+": ("H 0 0 0; Li 0 0 3.1; Li 0 0 -3.1", 1, 0),
    "BeH": ("Be 0 0 0; H 0 0 2.54", 0, 1),
    "BH": ("B 0 0 0; H 0 0 2.33", 0, 0),
    "CH3": ("C 0 0 0; H 2.04 0 0; H -1.02 1.767 0; H -1.02 -1.767 0", 0, 1),
    "NH2": ("N 0 0 0; H 0 1.52 1.21; H 0 -1.52 1.21", 0, 1),
    "OH": ("O 0 0 0; H 0 0 1.83", 0, 1),
    "H2F+": ("F 0 0 0; H 0 1.53 1; H 0 -1.53 1", 1, 0),
    "HeNe": ("Ne 0 0 0; He 0 0 5.7", 0, 0),
    "LiF": ("Li 0 0 0; F 0 0 2.96", 0, 0),
    "CO": ("C 0 0 0; O 0 0 2.13", 0, 0),
    "NaH2+": ("Na 0 0 0; H 0 0.7 4.6; H 0 -0.7 4.6", 1, 0),
    "MgH": ("Mg 0 0 0; H 0 0 3.27", 0, 1),
    "AlH2": ("Al 0 0 0; H 0 2.58 1.53; H 0 -2.58 1.53", 0, 1),
    "SiH2": ("Si 0 0 0; H 0 2.06 1.99; H 0 -2.06 1.99", 0, 0),
    "PH2": ("P 0 0 0; H 0 1.92 1.87; H 0 -1.92 1.87", 0, 1),
    "SH": ("S 0 0 0; H 0 0 2.53", 0, 1),
    "H2Cl+": ("Cl 0 0 0; H 0 1.81 1.68; H 0 -1.81 1.68", 1, 0),
    "ArHe": ("Ar 0 0 0; He 0 0 6.6", 0, 0),
}

SOLIDS = ["rock-salt LiH", "solid H2"]


def _solid(name: str) -> tuple[Any, Any]:
    """The cubic cell of each, at its centre of the Brillouin zone: 16 electrons of LiH, and 8 of hydrogen."""
    sites = np.array([[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]) / 2
    if name == "rock-salt LiH":
        lattice, atoms, copies = 7.72 * sites[1:], [("Li", (0, 0, 0)), ("H", (3.86, 0, 0))], 1 - 2 * np.eye(3)
    else:  # the Pa3 structure at r_s = 2
        bonds = 0.7 / 3**0.5 * np.array([[1, 1, 1], [-1, 1, -1], [-1, -1, 1], [1, -1, -1]])
        atoms = [("H", tuple(x)) for sign in (1, -1) for x in 6.45 * sites + sign * bonds]
        lattice, copies = 6.45 * np.eye(3), np.eye(3)
    cell = cell_gto.Cell(atom=atoms, a=lattice, unit="bohr", basis="6-311g", precision=1e-7, verbose=0)
    cell.exp_to_discard = 0.06
    supercell = pyq.get_supercell(cell.build(), copies)
    return supercell, cell_scf.KRHF(cell, get_supercell_kpts(supercell)).density_fit(auxbasis="weigend").run()


def mean_field(name: str, basis: str | None = None) -> tuple[Any, Any]:
    if name in SOLIDS:
        return _solid(name)
    atom, charge, spin = UNSEEN.get(name) or (TABLE[name][0], 0, None)
    basis = basis or ("pcseg-2" if name in UNSEEN else "cc-pvtz")
    mol = gto.M(atom=atom, basis=basis, charge=charge, spin=spin, unit="bohr", verbose=0)
    return mol, scf.RHF(mol).run()
