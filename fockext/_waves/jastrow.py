"""The Fock terms as a Jastrow factor."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from fockext import _core
from fockext._waves import validate
from fockext._waves.arrays import Array, Out, apply, delivered, room_for, without_unit
from fockext._waves.validate import FREE_INDICES, FreeCoefficients
from fockext._waves.wave import Wave


class Jastrow(Wave):
    """The factor exp(U) for one nucleus and one pair of electrons with opposite spins.

    U is the terms of ln Psi from r^2 to r^order, times (1 - q)^3 (1 + 3q) with q = (r/cutoff)^2, and 0 beyond the
    cutoff. It has no cusp, so it multiplies a wave function that has its own.

    Parameters
    ----------
    Z : float
        The nuclear charge.
    cutoff : float
        The hyperradius sqrt(r1^2 + r2^2) at which U ends, in bohr.
    order : int
        From 2 to 8.
    E, a : optional
        As for `Expansion`. The defaults are those of the two-electron ground state: computed for Z = 1 to 10, and
        interpolated in 1/Z otherwise. In an `a` that is given, an a_kl left out is 0.

    Examples
    --------
    >>> import fockext
    >>> factor = fockext.Jastrow(2, cutoff=1.0)
    >>> list(factor.parameters)
    ['cutoff', 'E', 'a21']
    >>> print(factor.psi(1.0, 1.0, 1.0))
    1.0
    """

    Z: float
    cutoff: float
    order: int
    E: float
    a: FreeCoefficients
    parameters: Mapping[str, float]  # in the order of parameter_derivatives

    def __init__(
        self, Z: float, cutoff: float, order: int = 2, E: float | None = None, a: FreeCoefficients | None = None
    ) -> None:
        Z, cutoff = validate.positive("Z", Z), validate.positive("cutoff", without_unit(cutoff, "bohr"))
        order = validate.integer("order", order, 2, _core.MAX_ORDER)
        default_energy, default_a = _core.default_parameters(Z)
        E = validate.finite("E", default_energy if E is None else E)
        a = validate.free_coefficients(dict(zip(FREE_INDICES, default_a, strict=True)) if a is None else a)
        self._freeze(
            {"Z": Z, "cutoff": cutoff, "order": order, "E": E, "a": a},
            _state=_core.jastrow_state(Z, cutoff, order, E, list(a.values())),
            parameters={"cutoff": cutoff, "E": E} | {f"a{k}{l}": value for (k, l), value in a.items() if k <= order},
        )

    def parameter_derivatives(self, r1: ArrayLike, r2: ArrayLike, r12: ArrayLike, out: Out = None) -> Array:
        """Shape (..., len(parameters)): the derivative of U with respect to each of `parameters`.

        >>> import fockext
        >>> factor = fockext.Jastrow(2, cutoff=1.5)
        >>> print(list(factor.parameters), factor.parameter_derivatives(0.2, 0.3, 0.4).round(5))
        ['cutoff', 'E', 'a21'] [-0.00026 -0.02127 -0.02944]
        """

        def call(*distances: Array, out: Out = None) -> Array:
            [room] = room_for([(*np.broadcast(*distances).shape, len(self.parameters))], out, *distances)
            return delivered(_core._parameter_derivatives(self._state, *distances, out=room), out)

        return apply(call, r1, r2, r12, results=[("parameter",)], out=out)
