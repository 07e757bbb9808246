"""Bound S states of the two-electron ions."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from importlib import import_module
from typing import Any

from numpy.typing import ArrayLike

from fockext import _core
from fockext._states import names as ions
from fockext._waves import validate
from fockext._waves.arrays import Array, apply
from fockext._waves.expansion import Expansion
from fockext._waves.validate import FREE_INDICES, FreeCoefficients
from fockext._waves.wave import WaveWithEnergy

_MOST_N = 10


def _states() -> Any:
    """The solver is imported only when it is needed."""
    return import_module("fockext._states.cache")


class Atom(WaveWithEnergy):
    """A bound S state, valid at all distances and normalised to 1 over six dimensions. `fockext.atom` makes one.

    Attributes
    ----------
    Z, name, n, spin
        The nuclear charge, the ion's name, the outer electron's principal number, and "singlet" or "triplet".
    energy, psi_origin, a
        The energy in hartree; Psi(0), or for a triplet the factor of r1^2 - r2^2 there, which is positive; and the
        a_kl of the Fock expansion of Psi/psi_origin.
    E
        The energy again, under the name that the other waves give it.
    uncertainty
        Of "energy", "psi_origin" and each (k, l).
    """

    __module__ = "fockext"

    Z: float
    name: str
    n: int
    spin: str
    energy: float
    E: float
    psi_origin: float
    a: FreeCoefficients
    uncertainty: Mapping[str | tuple[int, int], float]
    _key: tuple[float, int, bool]
    _shipped: bool  # as a table of the C library

    def __init__(self, Z: float | str, n: int | None = None, spin: str = "singlet") -> None:
        Z, triplet = ions.charge_of(Z), validate.is_triplet(spin)
        n = 1 + triplet if n is None else validate.integer("n", n, 1, _MOST_N)
        if shipped := isinstance(Z, int) and Z <= _core.MAX_ATOM and n == 1 and not triplet:
            keys: list[Any] = ["energy", "psi_origin", *FREE_INDICES]
            constants, uncertainty = (dict(zip(keys, part, strict=True)) for part in _core.atom_constants(int(Z)))
        else:
            state = _states().solved((Z, n, triplet))
            constants, uncertainty = dict(state.constants), state.uncertainty
        energy, psi_origin = constants.pop("energy"), constants.pop("psi_origin")
        self._freeze(
            {"Z": Z, "n": n, "spin": spin},
            name=ions.name_of(Z),
            energy=energy,
            E=energy,
            psi_origin=psi_origin,
            a=constants,
            uncertainty=uncertainty,
            _key=(Z, n, triplet),
            _shipped=shipped,
            **({"_state": _core.atom_state(int(Z))} if shipped else {}),
        )

    @cached_property
    def _state(self) -> Array:  # type: ignore[override]
        return _states().table(self._key)

    @property
    def _integrals(self) -> Any:
        states = _states()  # the shipped function of H- is good to only 2e-8
        return states.integrals(self._key, self.energy, states.table(self._key) if self.Z == 1 else self._state)

    def expansion(self, order: int = 4, form: str = "series") -> Expansion:
        """This state's Fock expansion, which is Psi/psi_origin near the nucleus."""
        return Expansion(self.Z, self.energy, self.a, order, form, self.spin)

    def density(self, r: ArrayLike) -> Array:
        """Of the electrons, at a distance r from the nucleus. It integrates to 2 over space."""
        return apply(lambda radii: 2 * self._integrals.density(0, radii), r)

    def pair_density(self, r12: ArrayLike) -> Array:
        """Of the vector between the electrons, at that length. It integrates to 1 over space."""
        return apply(partial(self._integrals.density, 2), r12)

    def mean(self, function: Callable[[Array, Array, Array], ArrayLike]) -> float:
        """The mean of function(r1, r2, r12), which is called on arrays.

        It may have poles such as 1/r1^2 and 1/r12^2, and kinks where two distances are equal. Elsewhere it must be as
        smooth as Psi; a step, for one, is integrated to a few digits only.
        """
        if not callable(function):
            raise TypeError(f"function must take the arrays (r1, r2, r12), and {function!r} cannot be called")
        return self._integrals.mean(function).item()


def atom(ion: float | str, n: int | None = None, spin: str = "singlet") -> Atom:
    """A bound S state of a two-electron ion.

    The ground states from H- to Ne8+ are ready. Any other is solved once in a process, in about a second.

    Parameters
    ----------
    ion : float or str
        The nuclear charge, whole or not, up to 120; or a name such as "H-", "He" or "Fe24+".
    n : int, optional
        The principal number of the outer electron, up to 10. The default is the lowest state of the spin.
    spin : {"singlet", "triplet"}

    Examples
    --------
    >>> import fockext
    >>> print(f"{fockext.atom('He').energy:.12f} {fockext.atom('He', 2, 'triplet').energy:.12f}")
    -2.903724377034 -2.175229378237
    """
    return Atom(ion, n, spin)
