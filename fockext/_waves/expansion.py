"""The Fock expansion, cut at a given order."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from fockext import _core
from fockext._waves import validate
from fockext._waves.arrays import Array, Out, apply
from fockext._waves.validate import FreeCoefficients
from fockext._waves.wave import WaveWithEnergy


class Expansion(WaveWithEnergy):
    """The wave function near the nucleus, with Psi(0) = 1, or for a triplet Psi = (r1^2 - r2^2) Phi with Phi(0) = 1.

    Parameters
    ----------
    Z, E : float
        The nuclear charge, and the energy in hartree.
    a : mapping, optional
        For each (k, l) or name such as "a21", the coefficient of the unnormalised Y_kl in psi_k0. One left out is 0.
    order : int
        The last power of r, from 1 (3 for a triplet) to 8.
    form : {"series", "exponential"}
        Whether to cut Psi or ln Psi. The exponential form keeps both cusps exactly, so its local energy has no pole.
    spin : {"singlet", "triplet"}
        A triplet has a41, a60, a62, a81 and a83, and its exponential form cuts ln Phi.

    Examples
    --------
    >>> import fockext
    >>> wave = fockext.Expansion(2, -2.9037, a={(2, 1): 0.4767}, order=8, form="exponential")
    >>> print(wave.local_energy(0.01, 0.01, 0.0).round(9))
    -2.9037
    """

    Z: float
    E: float
    a: FreeCoefficients
    order: int
    form: str
    spin: str

    def __init__(
        self,
        Z: float,
        E: float,
        a: FreeCoefficients | None = None,
        order: int = 4,
        form: str = "series",
        spin: str = "singlet",
    ) -> None:
        triplet = validate.is_triplet(spin)
        Z, E, a = validate.finite("Z", Z), validate.finite("E", E), validate.free_coefficients(a, spin)
        order = validate.integer("order", order, 1 + 2 * triplet, _core.MAX_ORDER)
        exponential = validate.choice("form", form, "series", "exponential") == "exponential"
        state = _core.expansion_state(Z, E, list(a.values()), order, exponential, triplet)
        self._freeze({"Z": Z, "E": E, "a": a, "order": order, "form": form, "spin": spin}, _state=state)

    def _of_term(self, ufunc: np.ufunc, k: int, p: int) -> partial[Array]:
        k = validate.integer("k", k, 0, self.order)
        p = validate.integer("p", p, 0, k // 2)
        return partial(ufunc, self._state, k, p)

    def coefficient(self, k: int, p: int, alpha: ArrayLike, theta: ArrayLike, out: Out = None) -> Array:
        """psi_kp, the coefficient of r^k (ln r)^p in the series, for k <= order and p <= k/2.

        >>> import fockext
        >>> print(fockext.Expansion(2, -2.9037).coefficient(2, 1, 1.2, 1.0).round(6))
        -0.121995
        """
        return apply(self._of_term(_core._coefficient, k, p), alpha, theta, unit="radian", out=out)

    def coefficient_derivatives(self, k: int, p: int, alpha: ArrayLike, theta: ArrayLike, out: Out = None) -> Array:
        """Shape (..., 6): psi_kp and its derivatives by alpha, theta, alpha twice, theta twice, and both.

        One that does not exist, as at the tip of the electrons' cusp, is NaN.

        >>> import numpy as np, fockext
        >>> print(fockext.Expansion(2, -2.9037).coefficient_derivatives(1, 0, [1.2, np.pi / 2], 0)[:, :2].round(4))
        [[-2.6496 -0.6082]
         [-2.8284     nan]]
        """
        ufunc = self._of_term(_core._coefficient_derivatives, k, p)
        return apply(ufunc, alpha, theta, unit="radian", results=[("derivative",)], out=out)

    def term(self, k: int, p: int, r1: ArrayLike, r2: ArrayLike, r12: ArrayLike, out: Out = None) -> Array:
        """r^k psi_kp, with no logarithm, straight from the distances.

        >>> import fockext
        >>> print(fockext.Expansion(2, -2.9037).term(1, 0, 0.3, 0.4, 0.5).round(6))  # r12/2 - Z (r1 + r2)
        -1.15
        """
        return apply(self._of_term(_core._term, k, p), r1, r2, r12, out=out)

    def term_derivatives(self, k: int, p: int, r1: ArrayLike, r2: ArrayLike, r12: ArrayLike, out: Out = None) -> Array:
        """Shape (..., 10): r^k psi_kp and its derivatives, in the order of `log_derivatives`.

        >>> import fockext
        >>> print(fockext.Expansion(2, -2.9037).term_derivatives(1, 0, 0.3, 0.4, 0.5)[:4].round(6))
        [-1.15 -2.   -2.    0.5 ]
        """
        return apply(self._of_term(_core._term_derivatives, k, p), r1, r2, r12, results=[("derivative",)], out=out)
