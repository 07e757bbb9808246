"""Repaired orbitals, in the place of the evaluator of PyQMC's determinants."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from pyqmc import gpu
from scipy.linalg import block_diag

from fockext._waves.arrays import Array
from fockext.pyqmc._cusps import RepairedBasis
from fockext.pyqmc._images import complete_images

_MOST_RISE = 5e-4  # of an orbital's one-electron energy, over Z^2
_MOST_CHANGE = 0.02  # the squared norm of what is added to an orbital
_DERIVATIVE_AXIS = (), (4,), (5,)  # by order: none; the value and the gradient; and the Laplacian too

_Orbitals = Callable[[str, Array], Any]  # of PySCF's name for what is wanted, and of the points


class RepairedOrbitals:
    """Evaluates the repaired orbitals for a determinant, and leaves all else to PyQMC's own evaluator.

    A determinant gets its orbitals in two calls, `mos(aos(name, configs), spin)`, and never looks at what passes
    between them. PyQMC passes the values of all the basis functions. To repair them all would be slow, so our `aos`
    passes a request in an array of the same layout: for each point (x, y, z, the order of the derivatives wanted).
    `mos` then evaluates and repairs just the few orbitals of one spin.
    """

    def __init__(self, evaluator: Any, mol: Any) -> None:
        self._evaluator = evaluator
        self._name = "GTOval_cart" if mol.cart else "GTOval_sph"
        self._known: dict[int, tuple[Array, _Orbitals]] = {}  # by spin, with the coefficients that they were made from
        self._repair(getattr(evaluator, "_cell", mol))
        self._warn_of_harm()

    def _repair(self, mol: Any) -> None:
        complete_images(self._evaluator)
        self._has_all_images = True
        orbitals = np.hstack([block_diag(*self._blocks(spin)) for spin in (0, 1)])
        self.eval_gto = RepairedBasis(self._evaluator, mol, orbitals)

    def _warn_of_harm(self) -> None:
        rise, change = self.eval_gto.harm()
        spoiled = np.flatnonzero(~((rise <= _MOST_RISE) & (change <= _MOST_CHANGE)))
        if len(spoiled):
            first, up = spoiled[0], self.nmo()[0]
            spin = int(first >= up)
            warnings.warn(
                f"the cusp repair has spoiled orbital {first - spin * up} of spin {spin}: its energy "
                f"changed by {rise[first]:+.2g} Z^2, and its shape by {change[first] ** 0.5:.1%}. Near a "
                "nucleus it is unlike an all-electron orbital; check the basis, or give repair_cusps=False",
                stacklevel=4,
            )

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_has_all_images" not in state and hasattr(self._evaluator, "_cell"):
            self._repair(self._evaluator._cell)  # version 3 fitted a cell's repair to orbitals that lacked images

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or name == "_evaluator":
            raise AttributeError(name)
        return getattr(self._evaluator, name)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_known": {}}

    def _coefficients(self, spin: int) -> Any:
        return gpu.asnumpy(self.parameters[self.parm_names[spin]])

    def _blocks(self, spin: int) -> list[Any]:
        """The coefficients of each k-point."""
        ends = self.param_split[spin][:-1] if hasattr(self._evaluator, "param_split") else []
        return np.split(self._coefficients(spin).copy(), ends, axis=1)

    def _orbitals(self, spin: int) -> _Orbitals:
        """It is made again whenever an optimiser has changed the coefficients."""
        coefficients = self._coefficients(spin)
        if spin not in self._known or not np.array_equal(self._known[spin][0], coefficients):
            self._known[spin] = coefficients.copy(), self.eval_gto.combined(self._blocks(spin))
        return self._known[spin][1]

    def aos(self, name: str, configs: Any, mask: Any = None) -> Any:
        """The request: (1, point, 4) for values, and (1, 2, point, 4) with derivatives.

        A determinant keeps row 0 of the latter as a request for values, so only row 1 names the order.
        """
        points = configs.configs
        if hasattr(configs, "wrap"):
            points = points + configs.wrap @ (self.S @ self.Lprim)
        points = (points if mask is None else points[mask]).reshape(-1, 3)
        request = np.zeros((2, len(points), 4))
        request[..., :3] = points
        if "deriv" not in name:
            return gpu.cp.asarray(request[:1])
        request[1, :, 3] = int(name[-1])
        return gpu.cp.asarray(request[None])

    def mos(self, ao: Any, spin: int) -> Any:
        request = gpu.asnumpy(ao)
        order = int(request.flat[-1]) if request.size else 0
        points = request[0, 0, :, :3] if order else request[0, ..., :3]
        shape = *_DERIVATIVE_AXIS[order], *points.shape[:-1], self.nmo()[spin]
        if 0 in shape:
            return gpu.cp.zeros(shape, self.mo_dtype)
        name = f"{self._name}_deriv{order}" if order else self._name
        values = self._orbitals(spin)(name, points.reshape(-1, 3))
        return gpu.cp.asarray((values if self.mo_dtype is complex else values.real).reshape(shape))

    def pgradient(self, ao: Any, spin: int) -> Any:
        """The derivatives by the coefficients are the one use for every repaired basis function."""
        functions = len(self._coefficients(spin))
        values = self.eval_gto(self._name, gpu.asnumpy(ao).reshape(-1, 4)[:, :3]) if ao.size else np.empty(0)
        shape = len(self._blocks(spin)), *ao.shape[1:-1], functions
        return self._evaluator.pgradient(gpu.cp.asarray(values.reshape(shape)), spin)
