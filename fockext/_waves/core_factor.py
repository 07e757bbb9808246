"""The core factor, for any number of electrons."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fockext import _core
from fockext._waves import validate
from fockext._waves.arrays import Array, apply, constant
from fockext._waves.wave import VGL_AXES, Frozen, require_shape

_MOST_ELECTRONS = 2**31 - 1


def _shaped(name: str, value: Any, unit: str | None, *shapes: tuple[int, ...]) -> Array:
    array = constant(name, value, unit)
    if array.shape not in shapes:
        raise ValueError(f"{name} must have shape {' or '.join(map(str, shapes))}, not {array.shape}")
    return array


def _doubles(name: str, value: Any, *last: int) -> Array:
    require_shape(name, value, *last)
    return np.require(np.asarray(value).astype(float, casting="same_kind", copy=False), requirements=["C", "A"])


class CoreJastrow(Frozen):
    """The factor exp(U), where U is a sum over nuclei and over pairs of electrons with opposite spins.

    U has no cusp, so it multiplies a wave function that has its own. It has the Fock terms of order 2 whatever its
    parameters are, and it is linear in them. A term is zero when either electron is beyond the nucleus's cutoff.

    Parameters
    ----------
    charges : (M,) array_like
        Of the bare nuclei, from 1 to 54.
    nuclei : (M, 3) array_like
        Their positions, in bohr.
    electrons : (int, int)
        How many have spin up, and spin down. Positions have shape (..., N, 3), with spin up first.
    cutoff : float or (M,) array_like, optional
        In bohr. The default is the least of 4, 32/Z and half of the cell's smallest height.
    lattice : (3, 3) array_like, optional
        The vectors of a periodic cell, as rows.
    parameters : (P,) array_like, optional
        A block for each distinct charge, from the lowest up. They belong to the cutoff that they were fitted with.
        The default, all zero, does no harm and almost no good: optimise them together with the host's.

    Examples
    --------
    >>> import numpy as np, fockext
    >>> core = fockext.CoreJastrow([3, 1], [[0, 0, 0], [0, 0, 3]], electrons=(2, 2))
    >>> [part.shape for part in core.vgl(np.ones((100, 4, 3)))], core.parameters.shape
    ([(100,), (100, 4, 3), (100, 4)], (74,))
    """

    __module__ = "fockext"

    charges: Array
    nuclei: Array
    electrons: tuple[int, int]
    cutoff: Array
    lattice: Array | None
    parameters: Array

    def __init__(
        self,
        charges: ArrayLike,
        nuclei: ArrayLike,
        electrons: Sequence[int],
        cutoff: ArrayLike | None = None,
        lattice: ArrayLike | None = None,
        parameters: ArrayLike | None = None,
    ) -> None:
        Z = constant("charges", charges)
        if Z.ndim != 1 or not len(Z) or Z.min() < 1 or Z.max() > _core.CORE_MAX_CHARGE:
            raise ValueError(f"charges must be a list of numbers from 1 to {_core.CORE_MAX_CHARGE}, not {charges!r}")
        centres = _shaped("nuclei", nuclei, "bohr", (len(Z), 3))
        if np.shape(electrons) != (2,) or not np.any(electrons):
            raise ValueError(f"electrons must be (n_up, n_down), with at least one electron, not {electrons!r}")
        up, down = (validate.integer("each of electrons", count, 0, _MOST_ELECTRONS) for count in electrons)
        given = None if cutoff is None else _shaped("cutoff", cutoff, "bohr", (), (len(Z),))
        cell = None if lattice is None else _shaped("lattice", lattice, "bohr", (3, 3))
        try:
            state, cutoffs, count = _core.core_state(Z, centres, up, down, given, cell)
        except ValueError as error:
            raise ValueError(f"{error}; got cutoff={cutoff!r}, lattice={lattice!r}, nuclei={centres!r}") from None
        amounts = _shaped("parameters", np.zeros(count) if parameters is None else parameters, None, (count,))
        _core.core_set_parameters(state, amounts)
        arguments = {"charges": Z, "nuclei": centres, "electrons": (up, down), "cutoff": constant("cutoff", cutoffs)}
        self._freeze(arguments | {"lattice": cell, "parameters": amounts}, _state=state)

    def replace(self, **changes: Any) -> "CoreJastrow":
        """A new factor with some of the constructor's arguments changed, as in replace(parameters=p)."""
        return CoreJastrow(**self._arguments | changes)

    def _sum(self, positions: Any, by_parameter: bool = False, derivatives: bool = True) -> Any:
        x = _doubles("positions", positions, sum(self.electrons), 3)
        value = np.empty(x.shape[:-2] + self.parameters.shape * by_parameter)
        gradient, laplacian = (np.empty(value.shape + x.shape[-2:end]) if derivatives else None for end in (None, -1))
        _core.core_sum(self._state, x, value, gradient, laplacian, by_parameter)
        return value[()], gradient, laplacian

    def _move(self, e: int, positions: Any, new_position: Any) -> Any:
        x, new = _doubles("positions", positions, sum(self.electrons), 3), _doubles("new_position", new_position, 3)
        if x.shape[:-2] != new.shape[:-1]:
            shape = np.broadcast_shapes(x.shape[:-2], new.shape[:-1])
            x, new = np.broadcast_to(x, shape + x.shape[-2:]).copy(), np.broadcast_to(new, (*shape, 3)).copy()
        value, gradient, laplacian = np.empty(new.shape[:-1]), np.empty(new.shape), np.empty(new.shape[:-1])
        _core.core_sum(self._state, x, value, gradient, laplacian, False, e, new)
        return value[()], gradient, laplacian[()]

    def vgl(self, positions: ArrayLike) -> tuple[Array, Array, Array]:
        """U (...), its gradient (..., N, 3), and each electron's Laplacian of exp(U) over exp(U) (..., N)."""
        return apply(self._sum, positions, inner=[2], results=VGL_AXES)

    def electron_vgl(self, positions: ArrayLike, e: int, new_position: ArrayLike) -> tuple[Array, Array, Array]:
        """The same for the terms that involve electron e, placed at `new_position` (..., 3): (...), (..., 3), (...).

        The change of U in a move is the difference between this value at the new position and at the old one.
        """
        e = validate.integer("e", e, 0, sum(self.electrons) - 1)
        return apply(partial(self._move, e), positions, new_position, inner=[2, 1], results=[(), ("axis",), ()])

    def parameter_vgl(self, positions: ArrayLike) -> tuple[Array, Array, Array]:
        """By each parameter: the derivatives of U (..., P), its gradient (..., P, N, 3) and Laplacian (..., P, N)."""
        results = [("parameter", *axes) for axes in VGL_AXES]
        return apply(partial(self._sum, by_parameter=True), positions, inner=[2], results=results)
