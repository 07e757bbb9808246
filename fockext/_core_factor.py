"""The core factor, for any number of electrons."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fockext import _core
from fockext._waves import validate
from fockext._waves.arrays import Array, Out, apply, constant, delivered, room_for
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


def shared_walkers(positions: Array, moves: tuple[int, ...]) -> tuple[Array, NDArray[np.int64]]:
    """The distinct walkers (n, N, 3), and which of them each move has when the two are broadcast."""
    shape = np.broadcast_shapes(positions.shape[:-2], moves)
    distinct = positions[tuple(slice(None if stride else 1) for stride in positions.strides[:-2])]
    walkers = distinct.reshape(-1, *positions.shape[-2:])
    return walkers, np.broadcast_to(np.arange(len(walkers), dtype=np.int64).reshape(distinct.shape[:-2]), shape).copy()


def _wants_fitted(parameters: Any) -> bool:
    return isinstance(parameters, str) and bool(validate.choice("parameters, if a word,", parameters, "fitted"))


def _require_fitted(charges: Array, cutoff: Array | None) -> Array:
    """Returns the cutoffs that the fitted parameters belong to."""
    own = np.array([_core.core_fitted_cutoff(charge) for charge in charges])
    if np.isnan(own).any():
        raise ValueError(
            f"there are no fitted parameters for the charge {charges[np.isnan(own)][0]:g}; "
            f"the whole charges from 1 to {_core.CORE_MAX_FITTED} have them"
        )
    if cutoff is not None and not np.allclose(cutoff, own, rtol=1e-12, atol=0):
        raise ValueError(f"the fitted parameters belong to the cutoffs {own}, not to {cutoff}; give cutoff=None")
    return own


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
    parameters : (P,) array_like or "fitted", optional
        A block for each distinct charge, from the lowest up. They belong to the cutoff that they were fitted with.
        "fitted" gives fockext's own for H to Ar, with their cutoffs, so that only the host needs optimising.
        The default, all zero, does no harm and almost no good: optimise them together with the host's.

    Examples
    --------
    >>> import numpy as np, fockext
    >>> core = fockext.CoreJastrow([3, 1], [[0, 0, 0], [0, 0, 3]], electrons=(2, 2))
    >>> [part.shape for part in core.vgl(np.ones((100, 4, 3)))], core.parameters.shape
    ([(100,), (100, 4, 3), (100, 4)], (74,))
    """

    charges: Array
    nuclei: Array
    electrons: tuple[int, int]
    cutoff: Array
    lattice: Array | None
    parameters: Array
    # As lists, for array libraries: (x, y, z, Z, cutoff, species) of each nucleus that has a term, the parameters, and
    # any lattice with its reciprocal.
    _plain: tuple[list[list[float]], list[float], list[list[list[float]]]]

    def __init__(
        self,
        charges: ArrayLike,
        nuclei: ArrayLike,
        electrons: Sequence[int],
        cutoff: ArrayLike | None = None,
        lattice: ArrayLike | None = None,
        parameters: ArrayLike | str | None = None,
    ) -> None:
        Z = constant("charges", charges)
        if Z.ndim != 1 or not len(Z) or Z.min() < 1 or Z.max() > _core.CORE_MAX_CHARGE:
            raise ValueError(f"charges must be a list of numbers from 1 to {_core.CORE_MAX_CHARGE}, not {charges!r}")
        centres = _shaped("nuclei", nuclei, "bohr", (len(Z), 3))
        counts: Any = electrons.tolist() if hasattr(electrons, "tolist") else electrons  # of any array library
        if np.shape(counts) != (2,) or not np.any(counts):
            raise ValueError(f"electrons must be (n_up, n_down), with at least one electron, not {electrons!r}")
        up, down = (validate.integer("each of electrons", count, 0, _MOST_ELECTRONS) for count in counts)
        given = None if cutoff is None else _shaped("cutoff", cutoff, "bohr", (), (len(Z),))
        cell = None if lattice is None else _shaped("lattice", lattice, "bohr", (3, 3))
        if fitted := _wants_fitted(parameters):
            cutoff = _require_fitted(Z, given)
        try:
            state, cutoffs, own = _core.core_state(Z, centres, up, down, given, cell, fitted)
        except ValueError as error:
            with np.printoptions(threshold=30):
                raise ValueError(f"{error}; got cutoff={cutoff!r}, lattice={lattice!r}, nuclei={centres!r}") from None
        amounts = _shaped("parameters", own if fitted or parameters is None else parameters, None, own.shape)
        _core.core_set_parameters(state, amounts)
        arguments = {"charges": Z, "nuclei": centres, "electrons": (up, down), "cutoff": constant("cutoff", cutoffs)}
        self._freeze(arguments | {"lattice": cell, "parameters": amounts}, _state=state)
        rows = np.column_stack([centres, Z, cutoffs, np.unique(Z, return_inverse=True)[1]])
        matrices = [] if cell is None else [cell.tolist(), np.linalg.inv(cell).T.tolist()]
        vars(self)["_plain"] = rows[self.cutoff > _core.CORE_LEAST_CUTOFF].tolist(), amounts.tolist(), matrices

    def _with(self, **changes: Any) -> "CoreJastrow":
        return CoreJastrow(**self._arguments | changes)

    def _is_fitted(self) -> bool:
        """Judged by the numbers, so that a stored factor is known too."""
        try:
            return bool(self.parameters.any()) and self == self._with(parameters="fitted")
        except ValueError:
            return False

    def _has_default_cutoffs(self) -> bool:
        default = self._with(cutoff=None, parameters=None)
        return np.array_equal(default.cutoff, self.cutoff)

    def replace(self, **changes: Any) -> "CoreJastrow":
        """A new factor with some of the constructor's arguments changed.

        Parameters belong to their charges and cutoffs. A fitted factor therefore takes the fitted ones of its new
        charges, and refuses another cutoff. A factor with other parameters must be given `parameters` too.

        Examples
        --------
        >>> import fockext
        >>> core = fockext.CoreJastrow([3, 1], [[0, 0, 0], [0, 0, 3]], (2, 2), parameters="fitted")
        >>> print(core.cutoff[0], core.replace(charges=[8, 1]).cutoff[0])
        2.5 3.0
        """
        has_new_terms = "charges" in changes or "cutoff" in changes
        fitted = (has_new_terms or _wants_fitted(changes.get("parameters"))) and self._is_fitted()
        if fitted:
            changes.setdefault("parameters", "fitted")
        if _wants_fitted(changes.get("parameters")):
            if fitted or self._has_default_cutoffs():
                changes.setdefault("cutoff", None)
        elif fitted and not np.array_equal(changes.get("charges", self.charges), self.charges):
            changes.setdefault("cutoff", None)  # hydrogen's, which means no term, must not pass to another element
        changed = self._with(**changes)
        if "parameters" not in changes and self.parameters.any():
            old, new = (set(zip(core.charges, core.cutoff, strict=True)) for core in (self, changed))
            if old != new:
                raise ValueError(
                    "the parameters belong to the charges and cutoffs that they were optimised with. With other ones "
                    "give `parameters` too: None for zeros, 'fitted', or the old array if you mean to start from it"
                )
        return changed

    def _sum(self, positions: Any, by_parameter: bool = False, derivatives: bool = True, out: Out = None) -> Any:
        x = _doubles("positions", positions, sum(self.electrons), 3)
        shape = x.shape[:-2] + self.parameters.shape * by_parameter
        shapes = [shape, shape + x.shape[-2:], shape + x.shape[-2:-1]]
        value, gradient, laplacian = room_for(shapes, out, x) if derivatives else (np.empty(shape), None, None)
        _core.core_sum(self._state, x, value, gradient, laplacian, by_parameter)
        return delivered((value if shape else value[()], gradient, laplacian), out)

    def _move(self, e: int, positions: Any, new_position: Any, out: Out = None) -> Any:
        x, new, walker_of = np.asarray(positions), _doubles("new_position", new_position, 3), None
        if x.shape[:-2] != new.shape[:-1] or 0 in x.strides:  # moves share walkers, which are not copied
            require_shape("positions", x, sum(self.electrons), 3)
            x, walker_of = shared_walkers(x, new.shape[:-1])
            new = np.ascontiguousarray(np.broadcast_to(new, (*walker_of.shape, 3)))
        x = _doubles("positions", x, sum(self.electrons), 3)
        value, gradient, laplacian = room_for([new.shape[:-1], new.shape, new.shape[:-1]], out, x, new)
        _core.core_sum(self._state, x, value, gradient, laplacian, False, e, new, walker_of)
        return delivered(tuple(part if part.ndim else part[()] for part in (value, gradient, laplacian)), out)

    def vgl(self, positions: ArrayLike, out: Out = None) -> tuple[Array, Array, Array]:
        """U (...), its gradient (..., N, 3), and each electron's Laplacian of exp(U) over exp(U) (..., N).

        >>> import numpy as np, fockext
        >>> core = fockext.CoreJastrow([3], [[0, 0, 0]], (2, 1), parameters="fitted")
        >>> print(core.vgl(np.eye(3) / 2)[0].round(5))
        -0.35488
        """
        return apply(self._sum, positions, inner=[2], results=VGL_AXES, out=out)

    def electron_vgl(
        self, positions: ArrayLike, e: int, new_position: ArrayLike, out: Out = None
    ) -> tuple[Array, Array, Array]:
        """The same for the terms that involve electron e, placed at `new_position` (..., 3): (...), (..., 3), (...).

        The change of U in a move is the difference between this value at the new position and at the old one.

        >>> import numpy as np, fockext
        >>> core = fockext.CoreJastrow([3], [[0, 0, 0]], (2, 1), parameters="fitted")
        >>> x = np.eye(3) / 2
        >>> print((core.electron_vgl(x, 0, [0.7, 0, 0])[0] - core.electron_vgl(x, 0, x[0])[0]).round(5))
        0.02758
        """
        e = validate.integer("e", e, 0, sum(self.electrons) - 1)
        return apply(
            partial(self._move, e), positions, new_position, inner=[2, 1], results=[(), ("axis",), ()], out=out
        )

    def parameter_vgl(self, positions: ArrayLike, out: Out = None) -> tuple[Array, Array, Array]:
        """By each parameter: the derivatives of U (..., P), its gradient (..., P, N, 3) and Laplacian (..., P, N).

        >>> import numpy as np, fockext
        >>> core = fockext.CoreJastrow([3], [[0, 0, 0]], (2, 1), parameters="fitted")
        >>> [part.shape for part in core.parameter_vgl(np.eye(3))]
        [(37,), (37, 3, 3), (37, 3)]
        """
        results = [("parameter", *axes) for axes in VGL_AXES]
        return apply(partial(self._sum, by_parameter=True), positions, inner=[2], results=results, out=out)
