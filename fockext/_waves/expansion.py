"""The Fock expansion, cut at a given order."""

from functools import partial

from numpy.typing import ArrayLike

from fockext import _core
from fockext._waves import validate
from fockext._waves.arrays import Array, apply
from fockext._waves.validate import FreeCoefficients
from fockext._waves.wave import WaveWithEnergy

_FORMS = ("series", "exponential")


class Expansion(WaveWithEnergy):
    """The wave function near the nucleus, with Psi(0) = 1.

    Parameters
    ----------
    Z, E : float
        The nuclear charge, and the energy in hartree.
    a : mapping, optional
        For each (k, l) or name such as "a21", the coefficient of the unnormalised Y_kl in psi_k0. One left out is 0.
    order : int
        The last power of r, from 1 to 8.
    form : {"series", "exponential"}
        Whether to cut Psi or ln Psi. The exponential form keeps both cusps exactly, so its local energy has no pole.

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

    def __init__(
        self, Z: float, E: float, a: FreeCoefficients | None = None, order: int = 4, form: str = "series"
    ) -> None:
        Z, E, a = validate.finite("Z", Z), validate.finite("E", E), validate.free_coefficients(a)
        order = validate.integer("order", order, 1, _core.MAX_ORDER)
        if not isinstance(form, str) or form not in _FORMS:
            raise ValueError(f"form must be 'series' or 'exponential', not {form!r}")
        state = _core.expansion_state(Z, E, list(a.values()), order, form == "exponential")
        self._freeze(state, {"Z": Z, "E": E, "a": a, "order": order, "form": form})

    def coefficient(self, k: int, p: int, alpha: ArrayLike, theta: ArrayLike) -> Array:
        """psi_kp, the coefficient of r^k (ln r)^p in the series, for k <= order and p <= k/2."""
        k = validate.integer("k", k, 0, self.order)
        p = validate.integer("p", p, 0, k // 2)
        return apply(partial(_core._coefficient, self._state, k, p), alpha, theta, unit="radian")
