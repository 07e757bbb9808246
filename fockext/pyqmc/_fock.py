"""The Fock Jastrow factor as a PyQMC wave function."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fockext._core_factor import shared_walkers
from fockext._waves.arrays import Array
from fockext._waves.jastrow import Jastrow
from fockext._waves.validate import FREE_INDICES
from fockext.pyqmc._factor import Factor
from fockext.pyqmc._molecule import bare_nuclei


def _squares(x: Array) -> Array:
    return np.einsum("...x,...x->...", x, x)


class FockJastrow(Factor):
    """exp of the sum of `fockext.Jastrow`'s U over nuclei and over pairs of electrons with opposite spins.

    Parameters
    ----------
    mol : pyscf.gto.Mole
        Ghost atoms and atoms with a pseudopotential have no Coulomb singularity, and are left out.
    cutoff : float or one for each nucleus that is kept, optional
        In bohr. The default is 1/Z.
    order : int
        From 2 to 8.

    Attributes
    ----------
    parameters : dict
        "cutoff", "E", "a21", ...: arrays with an entry for each nucleus. Changes take effect at `recompute`.

    Examples
    --------
    >>> import pyqmc.api as pyq
    >>> from pyscf import gto, scf
    >>> from fockext.pyqmc import FockJastrow, generate_wf
    >>> mol = gto.M(atom="He", basis="cc-pvdz", verbose=0)
    >>> host, _ = generate_wf(mol, scf.RHF(mol).run(), core=False)
    >>> wave = pyq.MultiplyWF(*host.wf_factors, FockJastrow(mol, order=4))
    >>> sign, log_psi = wave.recompute(pyq.initial_guess(mol, 10))
    >>> log_psi.shape
    (10,)
    """

    __module__ = "fockext.pyqmc"

    def __init__(self, mol: Any, cutoff: Any = None, order: int = 2) -> None:
        if hasattr(mol, "lattice_vectors"):
            raise ValueError("FockJastrow takes a molecule, not a periodic cell")
        kept = bare_nuclei(mol)
        if not kept:
            raise ValueError("the molecule has no nucleus without a pseudopotential, so it has no Fock terms")
        self._charges = mol.atom_charges()[kept].astype(float)
        self._nuclei = mol.atom_coords()[kept]
        self._up, self._order = int(mol.nelec[0]), order
        cutoffs = 1 / self._charges if cutoff is None else cutoff if np.ndim(cutoff) else [cutoff] * len(kept)
        if len(cutoffs) != len(kept):
            raise ValueError(f"cutoff must be one number or {len(kept)}, not {cutoff!r}")
        self._factors = [Jastrow(z, radius, order) for z, radius in zip(self._charges, cutoffs, strict=True)]
        self.parameters = {
            name: np.array([f.parameters[name] for f in self._factors]) for name in self._factors[0].parameters
        }

    def _read_parameters(self) -> None:
        # An optimiser's trial step may make a cutoff negative. U depends on its square alone.
        p = self.parameters
        self._cutoff_signs = np.sign(p["cutoff"])
        free = [(k, l) for k, l in FREE_INDICES if k <= self._order]
        self._factors = [
            Jastrow(z, abs(p["cutoff"][i]), self._order, p["E"][i], {(k, l): p[f"a{k}{l}"][i] for k, l in free})
            for i, z in enumerate(self._charges)
        ]

    def _pairs(
        self, e: int, position: Array, walkers: Array, walker_of: Any = None
    ) -> Iterator[tuple[int, Any, Array]]:
        """For each nucleus, the pairs (n, 2, 3) of electron e that are not beyond its cutoff, and their positions."""
        partners = walkers[:, self._up :] if e < self._up else walkers[:, : self._up]
        for i, (factor, nucleus) in enumerate(zip(self._factors, self._nuclei, strict=True)):
            room = factor.cutoff**2 - _squares(position - nucleus)
            near = np.flatnonzero(~(room < 0))  # so that a NaN stays
            others = partners[near if walker_of is None else walker_of[near]] - nucleus
            rows, columns = np.nonzero(~(_squares(others) > room[near, None]))
            if len(rows):
                yield i, near[rows], np.stack([position[near[rows]] - nucleus, others[rows, columns]], axis=1)

    def _terms(self, e: int, position: Array, walkers: Array) -> tuple[Array, Array, Array]:
        shape = position.shape[:-1]
        walkers, walker_of = shared_walkers(walkers, shape)
        total = np.zeros((walker_of.size, 5))
        for i, rows, pairs in self._pairs(e, position.reshape(-1, 3), walkers, walker_of.ravel()):
            value, gradient, laplacian = self._factors[i].vgl(pairs)
            np.add.at(total, rows, np.column_stack([value, gradient[:, 0], laplacian[:, 0] - _squares(gradient[:, 0])]))
        total = total.reshape(*shape, 5)
        return total[..., 0], total[..., 1:4], total[..., 4] + _squares(total[..., 1:4])

    def _exponent(self) -> Array:
        walkers = self._walkers
        total = sum((self._terms(e, walkers[:, e], walkers)[0] for e in range(self._up)), np.zeros(len(walkers)))
        return np.where(np.isfinite(walkers).all(axis=(1, 2)), total, np.nan)

    def pgradient(self) -> dict[str, Array]:
        """For each parameter, the derivative of U with shape (walker, nucleus)."""
        total = np.zeros((len(self._walkers), len(self._factors), len(self.parameters)))
        for e in range(self._up):
            for i, rows, pairs in self._pairs(e, self._walkers[:, e], self._walkers):
                sides = np.linalg.norm([pairs[:, 0], pairs[:, 1], pairs[:, 0] - pairs[:, 1]], axis=-1)
                np.add.at(total[:, i], rows, self._factors[i].parameter_derivatives(*sides))
        total[..., 0] *= self._cutoff_signs
        return {name: total[..., n] for n, name in enumerate(self._factors[0].parameters)}
