"""The core factor as a PyQMC wave function."""

from typing import Any

import numpy as np

from fockext import _core
from fockext._core_factor import CoreJastrow
from fockext._waves.arrays import Array
from fockext.pyqmc._factor import Factor
from fockext.pyqmc._molecule import bare_nuclei


class CoreFactor(Factor):
    """`fockext.CoreJastrow` for the bare nuclei of a PySCF molecule or cell. The host must have the cusps.

    `cutoff` and `parameters` are those of `CoreJastrow`.

    Attributes
    ----------
    parameters : dict
        "coeff" is the array of `CoreJastrow.parameters`. Changes take effect at `recompute`.
    core : CoreJastrow
        The factor with those parameters, for use outside PyQMC.

    Examples
    --------
    >>> import pyqmc.api as pyq
    >>> from pyscf import gto, scf
    >>> from fockext.pyqmc import CoreFactor, generate_wf
    >>> mol = gto.M(atom="He", basis="cc-pvdz", verbose=0)
    >>> host, _ = generate_wf(mol, scf.RHF(mol).run(), core=False)
    >>> wave = pyq.MultiplyWF(*host.wf_factors, CoreFactor(mol, parameters="fitted"))
    >>> sign, log_psi = wave.recompute(pyq.initial_guess(mol, 10))
    >>> log_psi.shape
    (10,)
    """

    __module__ = "fockext.pyqmc"

    def __init__(self, mol: Any, cutoff: Any = None, parameters: Any = None) -> None:
        kept = bare_nuclei(mol)
        if not kept:
            raise ValueError("the molecule has no nucleus without a pseudopotential, so it has no core")
        if getattr(mol, "dimension", 3) != 3:
            raise ValueError(
                f"the core factor needs a cell that is periodic in three dimensions, not {mol.dimension}. "
                "Build it with dimension=3 and a vacuum, or give generate_wf core=False"
            )
        if (heaviest := mol.atom_charges()[kept].max()) > _core.CORE_MAX_CHARGE:
            raise ValueError(
                f"the core factor ends at Z = {_core.CORE_MAX_CHARGE}, and a bare nucleus has Z = {heaviest}. "
                "Give that atom a pseudopotential, or give generate_wf core=False"
            )
        lattice = mol.lattice_vectors() if hasattr(mol, "lattice_vectors") else None
        charges, nuclei = mol.atom_charges()[kept], mol.atom_coords()[kept]
        self._core = CoreJastrow(charges, nuclei, mol.nelec, cutoff, lattice, parameters)
        self.parameters = {"coeff": self._core.parameters.copy()}

    @property
    def core(self) -> CoreJastrow:
        if np.array_equal(self.parameters["coeff"], self._core.parameters):
            return self._core
        return self._core.replace(parameters=self.parameters["coeff"])

    def _read_parameters(self) -> None:
        self._core = self.core

    def _exponent(self) -> Array:
        return self._core._sum(self._walkers, derivatives=False)[0]

    def _terms(self, e: int, position: Array, walkers: Array) -> tuple[Array, Array, Array]:
        return self._core._move(e, walkers, position)

    def pgradient(self) -> dict[str, Array]:
        return {"coeff": self._core._sum(self._walkers, by_parameter=True, derivatives=False)[0]}
