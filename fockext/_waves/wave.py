"""What all the wave functions share: immutability, pickling, and the methods over the C kernels."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fockext import _core

Array = NDArray[np.float64]


def plain(*arrays: ArrayLike) -> list[NDArray[Any]]:
    """Other array types would take over the private ufuncs, whose first operand is not theirs to split."""
    return [np.asarray(array) for array in arrays]


class Wave:
    _state: Array
    _arguments: dict[str, Any]  # of the constructor; they are all that is pickled

    def _freeze(self, state: Array, arguments: dict[str, Any], **attributes: Any) -> None:
        if "_state" in vars(self):  # C may hold a pointer to the old state
            self._refuse()
        state.flags.writeable = False
        for name, value in (arguments | attributes).items():
            vars(self)[name] = MappingProxyType(value) if isinstance(value, dict) else value
        vars(self).update(_state=state, _arguments=arguments)

    def _refuse(self, *_: object) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable; make a new one")

    __setattr__ = __delattr__ = _refuse

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return type(self), tuple(self._arguments.values())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Wave) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(tuple(tuple(x.values()) if isinstance(x, Mapping) else x for x in self._arguments.values()))

    def __repr__(self) -> str:
        shown = {n: {k: v for k, v in x.items() if v} if isinstance(x, dict) else x for n, x in self._arguments.items()}
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in shown.items())})"

    def psi(self, r1: ArrayLike, r2: ArrayLike, r12: ArrayLike) -> Array:
        """The value at the given distances, which broadcast. NaN where they make no triangle."""
        return _core._psi(self._state, *plain(r1, r2, r12))

    def log_derivatives(self, r1: ArrayLike, r2: ArrayLike, r12: ArrayLike) -> Array:
        """Shape (..., 10): ln|Psi| and its derivatives 1, 2, 3, 11, 22, 33, 12, 13, 23, where 3 is r12."""
        return _core._log_derivatives(self._state, *plain(r1, r2, r12))

    def vgl(self, positions: ArrayLike) -> tuple[Array, Array, Array]:
        """The value, gradient and Laplacian for positions of shape (..., 2, 3) about the nucleus.

        Returns ln|Psi| (...), its gradient (..., 2, 3), and each electron's Laplacian of Psi over Psi (..., 2).
        """
        positions = np.asarray(positions)
        if positions.shape[-2:] != (2, 3):
            raise ValueError(f"positions must have shape (..., 2, 3), not {positions.shape}")
        return _core._vgl(self._state, positions)


class WaveWithEnergy(Wave):
    def local_energy(self, r1: ArrayLike, r2: ArrayLike, r12: ArrayLike) -> Array:
        """H Psi/Psi in hartree. Only the series form has poles at the coalescences."""
        return _core._local_energy(self._state, *plain(r1, r2, r12))
