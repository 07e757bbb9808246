"""The public class of the bound states, and the functions that make one."""

import io
import os
from collections.abc import Callable, Mapping
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from fockext import _core
from fockext._generated.codata import HARTREE_IN_HZ, LIGHT_SPEED
from fockext._states import cache, names
from fockext._states.accuracy import Estimate
from fockext._states.bound.constants import constant_keys
from fockext._states.properties import lines
from fockext._states.properties.bethe import bethe_logarithm
from fockext._states.properties.expectations import expectations
from fockext._states.properties.photoionisation import cross_section
from fockext._states.properties.polarizability import polarizability
from fockext._states.properties.two_photons import photon_density
from fockext._states.sector import Problem
from fockext._states.tabulated.file import NO_TABLE, StateFile
from fockext._states.tabulated.means import Means
from fockext._states.tabulated.sampling import Sampler
from fockext._waves import validate
from fockext._waves.arrays import Array, Out, apply, copying
from fockext._waves.expansion import Expansion
from fockext._waves.validate import FreeCoefficients
from fockext._waves.wave import FrozenMap, WaveWithEnergy, require_shape

_FOCK_ORDERS = 8  # beyond the lowest
_MOST_L_WITH_LIGHT, _MOST_BETHE_N = 2, 4
_MOST_SAMPLES = 10**9
_DIRECTIONS_AT_ONCE = 20_000


class _NoSuchConstants(AttributeError, ValueError):
    """`hasattr` needs the first kind, and a method that reads the attribute promises the second."""


def _has_ready_function(problem: Problem) -> bool:
    """Whether a fitted function for it is compiled into the C library."""
    return isinstance(problem.Z, int) and problem.Z <= _core.MAX_ATOM and problem.n == 1 and problem.is_separable


class Atom(WaveWithEnergy):
    """A bound state, valid at all distances and normalised to 1 over six dimensions. `fockext.atom` makes one.

    Attributes
    ----------
    Z, mass, name
        The nucleus's charge, its mass (which may be `math.inf`), and the ion's name.
    n, spin, L, parity, term
        The outer electron's principal number, "singlet" or "triplet", the angular momentum, "even" or "odd", and all
        four as a spectroscopist writes them.
    energy, E
        The energy in hartree, under two names.
    threshold
        The total energy above which it ionises.
    psi_origin
        Psi(0), which is 0 for L > 0. For a triplet S state it is the factor of r1^2 - r2^2 there.
    a
        The a_kl of the Fock expansion of Psi/psi_origin, for an S state with an infinitely heavy nucleus.
    uncertainty
        Of "energy", "psi_origin" and each (k, l).
    """

    Z: float
    mass: float
    name: str
    n: int
    spin: str
    L: int
    parity: str
    term: str
    energy: float
    E: float
    threshold: float
    psi_origin: float
    uncertainty: Mapping[str | tuple[int, int], float]
    _problem: Problem
    _constants: Mapping[Any, float]
    _ready: Array | None  # the C state of a fitted function
    _held: cache.Known | None

    def __init__(
        self,
        Z: float | str,
        n: int | str | None = None,
        spin: str | None = None,
        L: int | str | None = None,
        parity: str | None = None,
        mass: Any = None,
        solve: bool = False,
    ) -> None:
        problem = names.problem_of(Z, n, spin, L, parity, mass)
        if not isinstance(solve, bool | np.bool_):
            raise TypeError(f"solve must be True or False, not {solve!r}")
        problem.require_within_reach()
        self._set_up(problem, None if _has_ready_function(problem) and not solve else cache.known(problem))

    def _set_up(self, problem: Problem, known: cache.Known | None) -> None:
        """With nothing `known`, it is one of the ready ground states."""
        if known is None:
            keys = constant_keys(problem, _core.MAX_ORDER)
            constants, uncertainty = (dict(zip(keys, x, strict=True)) for x in _core.atom_constants(int(problem.Z)))
        else:
            source = known.loaded or known.solution()
            constants, uncertainty = source.constants, source.uncertainty
        symmetry = problem.symmetry
        arguments = {
            "Z": problem.Z,
            "n": problem.n,
            "spin": "triplet" if symmetry.triplet else "singlet",
            "L": symmetry.L,
            "parity": "odd" if symmetry.odd else "even",
            "mass": None if np.isinf(problem.mass) else problem.mass,
            "solve": known is not None and _has_ready_function(problem),
        }
        self._freeze(
            arguments,
            mass=problem.mass,
            name=names.name_of(problem.Z, problem.mass),
            term=symmetry.term(problem.n),
            energy=constants["energy"],
            E=constants["energy"],
            threshold=problem.reduced_mass * problem.threshold,
            psi_origin=constants["psi_origin"],
            uncertainty=uncertainty,
            _problem=problem,
            _constants=constants,
            _ready=_core.atom_state(int(problem.Z)) if known is None else None,
            _held=known,
        )

    def __reduce__(self) -> Any:
        """A state from a file carries it along, so that it is not solved where the pickle is opened."""
        loaded = self._held and self._held.loaded
        return (load, (io.BytesIO(loaded.content.data),)) if loaded else super().__reduce__()

    def __deepcopy__(self, _: Any = None) -> "Atom":
        return self

    __copy__ = __deepcopy__

    @property
    def _known(self) -> cache.Known:
        """A ready state is solved too, for all but its own values."""
        vars(self)["_held"] = known = self._held or cache.known(self._problem)
        return known

    @property
    def _state(self) -> Array:  # type: ignore[override]
        return self._known.stored().state if self._ready is None else self._ready

    def _state_for_distances(self, other_method: str) -> Array:
        if self.L:
            raise ValueError(f"for L > 0, Psi is no function of the three distances; use {other_method}(positions)")
        return self._state

    @property
    def a(self) -> FreeCoefficients:
        if not self._problem.is_separable:
            limit = "`a` and `expansion` are for S states with an infinitely heavy nucleus"
            raise _NoSuchConstants(f"{limit}; use fock_coefficient(k, p, positions)")
        return FrozenMap({key: value for key, value in self._constants.items() if isinstance(key, tuple)})

    def expansion(self, order: int = 4, form: str = "series") -> Expansion:
        """This state's Fock expansion, which is Psi/psi_origin near the nucleus.

        >>> import fockext
        >>> print(fockext.atom("He").expansion(8).psi(0.01, 0, 0.01).round(6))
        0.985113
        """
        return Expansion(self.Z, self.energy, self.a, order, form, self.spin)

    def fock_coefficient(self, k: int, p: int, positions: ArrayLike, out: Out = None) -> Array:
        """The factor of r^k (ln r)^p in Psi, in the direction of the positions (..., 2, 3), where r^2 = r1^2 + r2^2.

        The order k may be up to 8 above the state's lowest, which is L for the usual parity. A term that does not occur
        gives 0.

        >>> import fockext
        >>> print(fockext.atom("He", "2 3P").fock_coefficient(1, 0, [[0, 0, 1], [0, 0, 0]]).round(6))
        0.174086
        """
        k = validate.integer("k", k, 0, self._problem.symmetry.lowest_order + _FOCK_ORDERS)
        p = validate.integer("p", p, 0, 2**31)

        def call(given: Any) -> Array:
            require_shape("positions", given, 2, 3)
            x = np.asarray(given).astype(float, casting="same_kind").reshape(-1, 2, 3)
            sizes = abs(x).max(axis=(1, 2))
            valid, result = np.isfinite(sizes) & (sizes > 0), np.full(len(x), np.nan)
            for chosen in np.array_split(np.flatnonzero(valid), 1 + len(x) // _DIRECTIONS_AT_ONCE):
                scaled = x[chosen] / sizes[chosen, None, None]
                directions = scaled / np.linalg.norm(scaled, axis=(1, 2), keepdims=True)
                result[chosen] = self._known.series().coefficient(k, p, directions)
            return result.reshape(np.shape(given)[:-2])[()]

        return apply(copying(call), positions, inner=[2], out=out)

    def density(self, r: ArrayLike, out: Out = None) -> Array:
        """Of the electrons at a distance r from the nucleus, averaged over directions. It integrates to 2 over space.

        >>> import fockext
        >>> print(fockext.atom("He").density([0, 1]).round(6))
        [3.620859 0.098647]
        """
        return apply(copying(lambda radii: 2 * self._known.integrals().density(False, radii)), r, out=out)

    def pair_density(self, r12: ArrayLike, out: Out = None) -> Array:
        """Of the vector between the electrons, at that length. It integrates to 1 over space.

        >>> import fockext
        >>> print(fockext.atom("He").pair_density(0).round(8))
        0.10634537
        """
        return apply(copying(lambda lengths: self._known.integrals().density(True, lengths)), r12, out=out)

    def mean(self, function: Callable[[Array, Array, Array], Any]) -> Any:
        """The mean of function(r1, r2, r12), which is called on arrays and may return several values for each point.

        The rule is refined until the mean is good to 1e-8. It follows steps and peaks in a distance that are at least
        2e-4 of that distance wide. A mean that diverges is NaN.

        >>> import fockext
        >>> print(fockext.atom("He").mean(lambda r1, r2, r12: (r1, r12)).round(7))
        [0.9294723 1.4220703]
        """
        if not callable(function):
            raise TypeError(f"function must take the arrays (r1, r2, r12), and {function!r} cannot be called")
        with self._known.job():
            return self._known.once(Means, self._known.integrals())(function)

    def expectations(self) -> dict[str, Estimate]:
        """The usual expectation values by name, each with the fields `value` and `uncertainty`.

        A name with a 1 alone is for one electron. "relativistic" is the factor of alpha^2 in the spin-independent
        shift of the energy. It includes "recoil", which is 0 for an infinitely heavy nucleus.

        >>> import fockext
        >>> print(f"{fockext.atom('He').expectations()['p1.p2'].value:.8f}")
        0.15906948
        """
        return dict(self._known.once(expectations, self._known.solution().state))

    def bethe_logarithm(self) -> Estimate:
        """ln(k0/Ry), the mean excitation energy that the Lamb shift needs, for S and P states through n = 4.

        >>> import fockext
        >>> print(f"{fockext.atom('He').bethe_logarithm().value:.5f}")
        4.37016
        """
        if self._problem.symmetry.crossed or self.L > 1 or self.n > _MOST_BETHE_N:
            limit = f"S and P states with the parity of L, through n = {_MOST_BETHE_N}"
            raise ValueError(f"the Bethe logarithm is for {limit}, and this one is {self.term}")
        return self._known.once(bethe_logarithm, self._known.solution().state)

    def _over_frequencies(self, what: str, omega: ArrayLike, kind: type, function: Callable[[Array], Array]) -> Array:
        """Calls the function with each finite frequency once."""
        symmetry = self._problem.symmetry
        if symmetry.crossed or symmetry.L > _MOST_L_WITH_LIGHT:
            raise ValueError(f"the {what} is for S, P and D states with the parity of L, and this one is {self.term}")

        def call(given: Any) -> Array:
            numbers: Any = np.asarray(given).astype(kind, casting="same_kind")
            valid, result = abs(numbers) < 1e100, np.full(numbers.shape, np.nan)
            distinct, places = np.unique(numbers[valid], return_inverse=True)
            with self._known.job():
                result[valid] = function(distinct)[places]
            return result[()]

        return apply(call, omega, unit="photon")

    def _polarizability(self, omega: ArrayLike, tensor: bool) -> Array:
        def function(frequencies: Array) -> Array:
            if np.any((frequencies.real != 0) & (frequencies.imag != 0)):
                raise ValueError("omega must be real or imaginary")
            if np.any(abs(frequencies.real) >= (highest := self.threshold - self.energy)):
                raise ValueError(f"a real omega must be below the threshold, {highest:.9g}; above it see cross_section")
            return polarizability(self._known.solution().state, frequencies, tensor)

        return self._over_frequencies("polarizability", omega, complex, function)

    def polarizability(self, omega: ArrayLike = 0) -> Array:
        """In bohr^3, at real frequencies below the threshold or at imaginary ones. For L > 0 it is the scalar part.

        >>> import fockext
        >>> print(fockext.atom("He").polarizability([0, 0.5j]).round(6))
        [1.383192 1.091863]
        """
        return self._polarizability(omega, tensor=False)

    def tensor_polarizability(self, omega: ArrayLike = 0) -> Array:
        """What must be added to `polarizability` for the component M = L and a field along z. It is 0 for an S state.

        >>> import fockext
        >>> print(fockext.atom("He", "2 3P").tensor_polarizability().round(5))
        69.59643
        """
        return self._polarizability(omega, tensor=True)

    def cross_section(self, omega: ArrayLike) -> Array:
        """For photoionisation, in bohr^2 and averaged over M, up to double ionisation. Below the threshold it is 0.

        Where resonances crowd, it is their average, good to 1e-3. They do so within 0.001 Z^2 below a higher threshold,
        and anywhere above the ion's seventh level.

        >>> import fockext
        >>> print(fockext.atom("He").cross_section([0.5, 1.5]).round(5))
        [0.      0.10927]
        """

        def function(frequencies: Array) -> Array:
            if np.any(frequencies >= -self.energy):
                raise ValueError(f"omega must be below the threshold of double ionisation, {-self.energy:.9g}")
            excess, values = frequencies - (self.threshold - self.energy), np.where(frequencies < 0, np.nan, 0)
            values[excess >= 0] = cross_section(self._known.solution().state, excess[excess >= 0])
            return values

        return self._over_frequencies("cross section", omega, float, function)

    def sample(self, count: int, rng: Any = None) -> Array:
        """Independent positions (count, 2, 3) from |Psi|^2. `rng` is a NumPy generator, or a seed for one.

        >>> import fockext
        >>> fockext.atom("He").sample(1000, rng=1).shape
        (1000, 2, 3)
        """
        count, generator = validate.integer("count", count, 0, _MOST_SAMPLES), np.random.default_rng(rng)
        return self._known.once(Sampler, self._known.integrals())(count, generator)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the state to a file, for `fockext.load` or for `fockext_state_open` in C.

        >>> import fockext, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     fockext.atom("He").save(path := pathlib.Path(folder, "he.fock"))
        ...     print(fockext.load(path).term)
        1¹S
        """
        path = os.fspath(path)
        stored = table_of(self) or StateFile.of(self._problem, self._constants, self.uncertainty, NO_TABLE)
        stored.write(path)


def atom(
    ion: float | str,
    n: int | str | None = None,
    spin: str | None = None,
    L: int | str | None = None,
    parity: str | None = None,
    mass: Any = None,
    solve: bool = False,
) -> Atom:
    """A bound state of a two-electron ion.

    The ground states from H- to Ne8+ are ready. Any other is solved when it is asked for, mostly in about a second.

    Parameters
    ----------
    ion : float or str
        The nuclear charge, whole or not, up to 120; or a name such as "H-", "He", "Fe24+" or "Li II". Those have an
        infinitely heavy nucleus. "4He", "7Li+", "D-", "Mu-", "Ps-" and the like have their own mass.
    n : int or str, optional
        The principal number of the outer electron, up to 10. The default is the lowest state of the symmetry. A term
        such as "2 3P" or "2 3Pe" sets the next three arguments too.
    spin : {"singlet", "triplet"}, optional
        The default is the term's, or else "singlet".
    L : int or str, optional
        From 0 to 3, or "S", "P", "D" or "F". The default is the term's, or else 0.
    parity : {"even", "odd"}, optional
        The default is that of L. The other one gives the series 2p nl.
    mass : float, quantity or str, optional
        Of the bare nucleus, in electron masses from 1 up, or with a unit as in "6.0178 u". It replaces an isotope's
        own.
    solve : bool
        Whether to solve a ready ground state too. Its function is then slower, and has more digits.

    Examples
    --------
    >>> import fockext
    >>> print(f"{fockext.atom('He').energy:.12f} {fockext.atom('4He', '2 3P').energy:.12f}")
    -2.903724377034 -2.132880642103
    """
    return Atom(ion, n, spin, L, parity, mass, solve)


def _require_one_ion(lower: Atom, upper: Atom) -> None:
    if not (isinstance(lower, Atom) and isinstance(upper, Atom)):
        raise TypeError(f"a line needs two states from fockext.atom, not {lower!r} and {upper!r}")
    if (lower.Z, lower.mass) != (upper.Z, upper.mass):
        raise ValueError(f"a line joins states of one ion with one mass, not of {lower.name} and {upper.name}")


def oscillator_strength(lower: Atom, upper: Atom) -> float:
    """The electric dipole f of a line, summed over the upper level's components and averaged over the lower's.

    It is 0 where a selection rule forbids the line, and negative if `upper` lies below `lower`.

    >>> import fockext
    >>> print(f"{fockext.oscillator_strength(fockext.atom('He'), fockext.atom('He', '2 1P')):.9f}")
    0.276164704
    """
    _require_one_ion(lower, upper)
    with upper._known.job():
        return lines.oscillator_strength(lower._known.solution().state, upper._known.solution().state)


def two_photon_spectrum(lower: Atom, upper: Atom, share: ArrayLike) -> Array:
    """Photons a second for each unit of `share`, the part of the energy that a photon takes. Outside [0, 1] it is NaN.

    It is for two S states with no P state between them. Its integral from 0 to 1 is twice the rate of the decay.

    >>> import fockext
    >>> print(fockext.two_photon_spectrum(fockext.atom("He"), fockext.atom("He", "2 1S"), [0, 0.5]).round(1))
    [  0.  145.2]
    """
    _require_one_ion(lower, upper)
    if lower.L or upper.L or lower.spin != upper.spin or lower.n >= upper.n:
        raise ValueError(f"two photons join an S state to a lower one of its spin, not {upper.term} to {lower.term}")
    if upper.n > 2 or atom(upper.Z, "2 1P", mass=upper.mass).energy <= upper.energy:
        raise ValueError(f"a P state lies between {lower.term} and {upper.term}, so the photons come one by one")

    def call(given: Any) -> Array:
        shares = np.asarray(given).astype(float, casting="same_kind")
        valid, result = (shares >= 0) & (shares <= 1), np.full(shares.shape, np.nan)
        distinct, places = np.unique(np.minimum(shares, 1 - shares)[valid], return_inverse=True)
        if valid.any():
            with upper._known.job():
                density = photon_density(lower._known.solution().state, upper._known.solution().state, distinct)
            result[valid] = density[places] / LIGHT_SPEED**6 * 2 * np.pi * HARTREE_IN_HZ
        return result[()]

    return apply(call, share, unit=None)


def table_of(state: Atom) -> StateFile | None:
    """For a host that evaluates a state itself. A ready state has none."""
    return state._known.stored() if state._ready is None else None


def load(path: str | os.PathLike[str] | BinaryIO) -> Atom:
    """The state that `Atom.save` wrote, from a path or an open binary file. Its values have the same bits.

    A file that is cut short, damaged, foreign or of a later version raises ValueError.

    >>> import io, fockext
    >>> fockext.load(io.BytesIO(b"some other file"))
    Traceback (most recent call last):
    ValueError: the data is not a fockext state, or this processor is not little-endian
    """
    if hasattr(path, "read"):
        stored = StateFile.read(path)  # type: ignore[arg-type]
    else:
        with open(os.fspath(path), "rb") as stream:
            try:
                stored = StateFile.read(stream)
            except ValueError as error:
                raise ValueError(f"{os.fsdecode(path)}: {error}") from None
    state = Atom.__new__(Atom)
    state._set_up(stored.problem, cache.Known(stored.problem, stored) if len(stored.table.shells) else None)
    return state
