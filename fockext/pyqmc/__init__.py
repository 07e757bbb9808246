"""The Fock Jastrow factor as a PyQMC wave function, to multiply into another with `pyqmc.api.MultiplyWF`."""

from typing import Any

import numpy as np

from fockext._package import extras as _extras
from fockext._waves.arrays import Array
from fockext._waves.jastrow import Jastrow
from fockext._waves.validate import FREE_INDICES

_extras.require("pyqmc", "pyqmc")

__all__ = ["FockJastrow"]


class FockJastrow:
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
    """

    dtype = float

    def __init__(self, mol: Any, cutoff: Any = None, order: int = 2) -> None:
        if hasattr(mol, "lattice_vectors"):
            raise ValueError("FockJastrow takes a molecule, not a periodic cell")
        with_potential = {row[0] for row in mol._ecpbas} | {
            i for i in range(mol.natm) if mol.atom_symbol(i) in mol._pseudo
        }
        kept = [i for i in range(mol.natm) if mol.atom_charge(i) > 0 and i not in with_potential]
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

    def _pairs(self, e: int, position: Array, walkers: Array) -> Array:
        """Shape (walker, ..., partner, 2, 3): electron e at `position`, with each electron of the other spin."""
        partners = walkers[:, self._up :] if e < self._up else walkers[:, : self._up]
        partners = np.expand_dims(partners, tuple(range(1, position.ndim - 1)))
        return np.stack(np.broadcast_arrays(position[..., None, :], partners), axis=-2)

    def _distances(self, pairs: Array, nucleus: Array) -> list[Array]:
        first, second = pairs[..., 0, :] - nucleus, pairs[..., 1, :] - nucleus
        return [np.linalg.norm(vector, axis=-1) for vector in (first, second, first - second)]

    def _exponent(self, e: int, position: Array, walkers: Array) -> Array:
        """The part of U that involves electron e."""
        pairs = self._pairs(e, position, walkers)
        terms = [f.vgl(pairs - nucleus)[0] for f, nucleus in zip(self._factors, self._nuclei, strict=True)]
        return np.sum(terms, axis=(0, -1))

    def _derivatives(self, e: int, position: Array) -> tuple[Array, Array, Array]:
        """The part of U that involves electron e, with its gradient and Laplacian."""
        pairs = self._pairs(e, position, self._walkers)
        results = [f.vgl(pairs - nucleus) for f, nucleus in zip(self._factors, self._nuclei, strict=True)]
        value, gradient, laplacian = (np.array(part) for part in zip(*results, strict=True))
        gradient = gradient[..., 0, :]
        laplacian = laplacian[..., 0] - (gradient**2).sum(axis=-1)
        return value.sum(axis=(0, 2)), gradient.sum(axis=(0, 2)).T, laplacian.sum(axis=(0, 2))

    def recompute(self, configs: Any) -> tuple[Array, Array]:
        self._read_parameters()
        self._walkers = np.array(configs.configs, dtype=float)
        return self.value()

    def updateinternals(self, e: int, epos: Any, configs: Any, mask: Any = None, saved_values: Any = None) -> None:
        moved = slice(None) if mask is None else np.asarray(mask)
        self._walkers[moved, e] = epos.configs[moved]

    def value(self) -> tuple[Array, Array]:
        """The sign and the logarithm."""
        walkers = self._walkers
        return np.ones(len(walkers)), sum(
            (self._exponent(e, walkers[:, e], walkers) for e in range(self._up)), np.zeros(len(walkers))
        )

    def testvalue(self, e: int, epos: Any, mask: Any = None) -> tuple[Array, None]:
        """The ratio for moving electron e to epos, which may hold several positions for each walker."""
        chosen = slice(None) if mask is None else np.asarray(mask)
        walkers = self._walkers[chosen]
        new, old = self._exponent(e, epos.configs[chosen], walkers), self._exponent(e, walkers[:, e], walkers)
        return np.exp(new.T - old).T, None

    def testvalue_many(self, e: Any, epos: Any, mask: Any = None) -> Array:
        walkers = len(self._walkers if mask is None else self._walkers[np.asarray(mask)])
        return np.reshape([self.testvalue(electron, epos, mask)[0] for electron in e], (len(e), walkers)).T

    def gradient(self, e: int, epos: Any) -> Array:
        return self._derivatives(e, epos.configs)[1]

    def gradient_value(self, e: int, epos: Any) -> tuple[Array, Array, None]:
        value, gradient, _ = self._derivatives(e, epos.configs)
        return gradient, np.exp(value - self._exponent(e, self._walkers[:, e], self._walkers)), None

    def gradient_laplacian(self, e: int, epos: Any) -> tuple[Array, Array]:
        _, gradient, laplacian = self._derivatives(e, epos.configs)
        return gradient, laplacian + (gradient**2).sum(axis=0)

    def laplacian(self, e: int, epos: Any) -> Array:
        return self.gradient_laplacian(e, epos)[1]

    def pgradient(self) -> dict[str, Array]:
        """For each parameter, the derivative of U with shape (walker, nucleus)."""
        walkers = self._walkers
        total = np.zeros((len(walkers), len(self._factors), len(self.parameters)))
        for e in range(self._up):
            pairs = self._pairs(e, walkers[:, e], walkers)
            for i, (factor, nucleus) in enumerate(zip(self._factors, self._nuclei, strict=True)):
                total[:, i] += factor.parameter_derivatives(*self._distances(pairs, nucleus)).sum(axis=1)
        total[..., 0] *= self._cutoff_signs
        return {name: total[..., n] for n, name in enumerate(self._factors[0].parameters)}
