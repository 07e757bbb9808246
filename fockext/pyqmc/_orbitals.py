"""Repaired orbitals, in the place of the evaluator of PyQMC's determinants."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from pyqmc import gpu
from scipy.linalg import block_diag

from fockext._waves.arrays import Array
from fockext.pyqmc._cusps import RepairedBasis

_MOST_RISE = 5e-4  # of an orbital's one-electron energy, over Z^2
_MOST_CHANGE = 0.02  # the squared norm of what is added to an orbital


class RepairedOrbitals:
    """A determinant passes what `aos` returns to `mos` or `pgradient`, and does not look into it.

    So `aos` returns only the points, each with the order of the derivatives wanted, and a step repairs just the few
    orbitals of one spin. Every basis function is repaired for the derivatives by the orbitals' coefficients alone.
    """

    def __init__(self, evaluator: Any, mol: Any) -> None:
        self._evaluator, self._name = evaluator, "GTOval_cart" if mol.cart else "GTOval_sph"
        self._known: dict[int, tuple[Any, Callable[[str, Array], Any]]] = {}
        orbitals = np.hstack([block_diag(*self._blocks(spin)) for spin in (0, 1)])
        self.eval_gto = RepairedBasis(evaluator, getattr(evaluator, "_cell", mol), orbitals)
        rise, change = self.eval_gto.harm()
        if len(spoiled := np.flatnonzero(~((rise <= _MOST_RISE) & (change <= _MOST_CHANGE)))):
            spin = int(spoiled[0] >= self.nmo()[0])
            warnings.warn(
                f"the cusp repair has spoiled orbital {spoiled[0] - spin * self.nmo()[0]} of spin {spin}: its energy "
                f"changed by {rise[spoiled[0]]:+.2g} Z^2, and its shape by {change[spoiled[0]] ** 0.5:.1%}. Near a "
                "nucleus it is unlike an all-electron orbital; check the basis, or give repair_cusps=False",
                stacklevel=3,
            )

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or name == "_evaluator":
            raise AttributeError(name)
        return getattr(self._evaluator, name)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_known": {}}

    def _coefficients(self, spin: int) -> Any:
        return gpu.asnumpy(self.parameters[self.parm_names[spin]])

    def _blocks(self, spin: int) -> list[Any]:
        ends = self.param_split[spin][:-1] if hasattr(self._evaluator, "param_split") else []
        return np.split(self._coefficients(spin).copy(), ends, axis=1)

    def aos(self, name: str, configs: Any, mask: Any = None) -> Any:
        points = configs.configs + configs.wrap @ (self.S @ self.Lprim) if hasattr(configs, "wrap") else configs.configs
        points = (points if mask is None else points[mask]).reshape(-1, 3)
        found = np.zeros((2, len(points), 4))  # the values' row, and one for all the derivatives
        found[..., :3], found[1, :, 3] = points, int(name[-1]) if "deriv" in name else 0
        return gpu.cp.asarray(found[None] if "deriv" in name else found[:1])

    def mos(self, ao: Any, spin: int) -> Any:
        coefficients, ao = self._coefficients(spin), gpu.asnumpy(ao)
        order = int(ao.flat[-1]) if ao.size else 0
        points = ao[0, 0, :, :3] if order else ao[0, ..., :3]
        shape = *[(), (4,), (5,)][order], *points.shape[:-1], coefficients.shape[1]
        if 0 in shape:
            return gpu.cp.zeros(shape, self.mo_dtype)
        if spin not in self._known or not np.array_equal(self._known[spin][0], coefficients):
            self._known[spin] = coefficients.copy(), self.eval_gto.combined(self._blocks(spin))
        values = self._known[spin][1](f"{self._name}_deriv{order}" if order else self._name, points.reshape(-1, 3))
        return gpu.cp.asarray((values if self.mo_dtype is complex else values.real).reshape(shape))

    def pgradient(self, ao: Any, spin: int) -> Any:
        functions = len(self._coefficients(spin))
        values = self.eval_gto(self._name, gpu.asnumpy(ao).reshape(-1, 4)[:, :3]) if ao.size else np.empty(0)
        shape = len(self._blocks(spin)), *ao.shape[1:-1], functions
        return self._evaluator.pgradient(gpu.cp.asarray(values.reshape(shape)), spin)
