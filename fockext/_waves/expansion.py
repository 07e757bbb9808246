"""The Fock expansion, cut at a given order."""

from functools import partial

from numpy.typing import ArrayLike

from fockext import _core
from fockext._waves import validate
from fockext._waves.arrays import Array, apply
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

    __module__ = "fockext"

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

    def coefficient(self, k: int, p: int, alpha: ArrayLike, theta: ArrayLike) -> Array:
        """psi_kp, the coefficient of r^k (ln r)^p in the series, for k <= order and p <= k/2.

        >>> import fockext
        >>> print(fockext.Expansion(2, -2.9037).coefficient(2, 1, 1.2, 1.0).round(6))
        -0.121995
        """
        k = validate.integer("k", k, 0, self.order)
        p = validate.integer("p", p, 0, k // 2)
        return apply(partial(_core._coefficient, self._state, k, p), alpha, theta, unit="radian")
