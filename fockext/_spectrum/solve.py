"""Computes the constants of an ion's terms: means over its exact states, and a few sums over all states."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, product
from typing import TypedDict

import numpy as np

from fockext._series import floats
from fockext._spectrum.dipoles import States, between_spins, by_levels
from fockext._states.basis.orientation import solid_harmonics
from fockext._states.basis.radial import Field
from fockext._states.bound.solve import solve_terms
from fockext._states.operators.operator import DIPOLE, Operand, Operator, cross, dot
from fockext._states.operators.rule import elements
from fockext._states.properties import bethe
from fockext._states.properties.expectations import singular_means
from fockext._states.properties.two_photons import photon_density
from fockext._states.sector import GROUND, Term
from fockext._states.solvers.refine import Named, converged
from fockext._waves.arrays import Floats

_MEANS = "relativistic", "delta(r1)", "delta(r12)", "araki-sucher", "araki-sucher(r1)"
_TOLERANCE, _MOST_GRIDS = 1e-7, 3  # of the largest element of an operator
_LAST_BETHE_N = 3  # beyond it the Bethe logarithm is scaled
_BETHE_TOLERANCE = 3e-5  # times Z/2, which costs a level a hundredth of its uncertainty
_FIRST_SMOOTH_Z = 5  # from which a coarser grid than the usual first one is within that
_PHOTON_NODES = 24

Fields = Mapping[Term, Field]
Entry = tuple[Term, str | Term, float]  # a term, and the name of a constant or the other end of a dipole, and its value


class Constants(TypedDict):
    """In hartree and bohr, with no power of the fine-structure constant.

    `terms` has these for each term, by its name:

        energy; relativistic, delta(r1), delta(r12) and araki-sucher, as in `expectations`; araki-sucher(r1)
        bethe                      the Bethe logarithm less that of a lone 1s electron
        spin-orbit, spin-spin      the A and C of a triplet with L > 0
        mixing                     its B, with the singlet

    and for the decays to the ground state, where there is one:

        M2, E2, M1, M1 retarded    amplitudes, of which the last is to be multiplied by omega^2
        two photons                the rate

    `dipoles` has the reduced elements between unmixed levels, by the name of that with the higher L and then the
    other's. Between two spins it is the factor of alpha^2, and leaves out the mixing of a term with its partner.
    """

    n: int
    terms: dict[str, dict[str, float]]
    dipoles: dict[str, dict[str, float]]


def _angular_momentum(w: Operand) -> Floats:
    """Here and below, i times the operator, which is then real."""
    return cross(w.x1, w.gradients[0]) + cross(w.x2, w.gradients[1])


class _SpinOperators:
    """The spin-dependent terms are sigma1.O1 + sigma2.O2 + (1 + a)^2 sigma1.T.sigma2/4, with the magnetic anomaly a."""

    def __init__(self, Z: float, mass: float, anomaly: float) -> None:
        self._Z, self._mass, self._anomaly = Z, mass, anomaly

    def _of_one(self, x: Floats, own: Floats, other_x: Floats, other: Floats) -> Floats:
        """O for the electron at x, from its gradient and the other's."""
        a, apart = self._anomaly, x - other_x
        near_nucleus = (1 + 2 * a) * own / 4 + (1 + a) * (own + other) / (2 * self._mass)
        near_other = (2 * (1 + a) * other - (1 + 2 * a) * own) / 4
        return self._Z * cross(x, near_nucleus) / dot(x, x) ** 1.5 + cross(apart, near_other) / dot(apart, apart) ** 1.5

    def combined(self, w: Operand, sign: int) -> Floats:
        """O1 + O2, or O1 - O2."""
        first, second = w.gradients
        return self._of_one(w.x1, first, w.x2, second) + sign * self._of_one(w.x2, second, w.x1, first)

    def tensor_times_l(self, w: Operand) -> Floats:
        turned = _angular_momentum(w)
        return (1 + self._anomaly) ** 2 * (turned - 3 * w.x12 * dot(w.x12, turned) / w.r12**2) / w.r12**3


def _series(fields: Fields, L: int, triplet: bool) -> tuple[list[Term], list[Field]]:
    terms = [term for term in fields if (term.L, term.triplet) == (L, triplet)]
    return terms, [fields[term] for term in terms]


def with_needed(terms: Sequence[Term]) -> tuple[Term, ...]:
    """Those terms and all that their levels need: the ground state, the other spin, and a Bethe logarithm to scale."""
    scaled_from = [term._replace(n=_LAST_BETHE_N) for term in terms if term.L < 2 and term.n > _LAST_BETHE_N]
    partners = [term.partner for term in (*terms, *scaled_from) if term.L]
    return tuple(sorted({GROUND, *terms, *scaled_from, *partners}))


def _means(fields: Fields) -> Iterator[Entry]:
    for L, triplet in sorted({term[1:] for term in fields}):
        terms, series = _series(fields, L, triplet)
        means = singular_means(series)
        yield from ((term, name, means[name][place]) for place, term in enumerate(terms) for name in _MEANS)


def _bethe_logarithms(states: States) -> Iterator[Entry]:
    """What the outer electron adds falls as the cube of its effective n. For D and F states it is negligible."""
    found: dict[Term, float] = {}
    for term in sorted(states):
        state, known = states[term], term._replace(n=_LAST_BETHE_N)
        problem = state.problem
        if term.L > 1:
            found[term] = 0
        elif term.n > _LAST_BETHE_N:
            bindings = problem.threshold - state.fine.energy, problem.threshold - states[known].fine.energy
            found[term] = found[known] * (bindings[0] / bindings[1]) ** 1.5
        else:
            first_fineness = -1 if problem.Z >= _FIRST_SMOOTH_Z else 0
            whole = bethe.bethe_logarithm(state, _BETHE_TOLERANCE * problem.Z / 2, first_fineness).value
            found[term] = whole - bethe.of_lone_electron(problem.Z, problem.reduced_mass)
        yield term, "bethe", found[term]


def _fine_structure(fields: Fields, spin: _SpinOperators) -> Iterator[Entry]:
    """By the projection theorem, three means hold all of it."""
    within = {
        "spin-orbit": Operator(-3, partial(spin.combined, sign=1), _angular_momentum),
        "spin-spin": Operator(-3, spin.tensor_times_l, _angular_momentum),
    }
    between = {"mixing": Operator(-3, partial(spin.combined, sign=-1), _angular_momentum)}
    for L in {term.L for term in fields} - {0}:
        (terms, triplets), (_, singlets) = (_series(fields, L, triplet) for triplet in (True, False))
        means = elements(within, triplets, triplets, paired=True) | elements(between, singlets, triplets, paired=True)
        means["spin-spin"] *= 3 / ((2 * L - 1) * (2 * L + 3))
        for name, values in means.items():
            yield from ((term, name, x / (L * (L + 1))) for term, x in zip(terms, values, strict=True))


def _forbidden_decays(fields: Fields) -> Iterator[Entry]:
    Z = fields[GROUND].sector.Z
    by_series = {
        (0, True): {
            "kinetic": Operator(-2, lambda w: 2 / 3 * (w.laplacians[0] - w.laplacians[1])),
            "potential": Operator(-1, lambda w: Z / 3 * (1 / w.r1 - 1 / w.r2) * w.value),
            "M1 retarded": Operator(2, lambda w: -(w.r1**2 - w.r2**2) / 6 * w.value),
        },
        (1, True): {"M2": Operator(1, lambda w: w.x12 * w.value, rank=1)},
        (2, False): {
            "E2": Operator(2, lambda w: (solid_harmonics(2, w.x1) + solid_harmonics(2, w.x2)) * w.value, rank=2)
        },
    }
    for series, operators in by_series.items():
        terms, bras = _series(fields, *series)
        found = elements(operators, bras, [fields[GROUND]]) if terms else {}
        if "kinetic" in found:
            found["M1"] = found.pop("kinetic") + found.pop("potential")
        for name, column in found.items():
            yield from ((term, name, x) for term, x in zip(terms, column[:, 0], strict=True))


def _two_photons(states: States) -> Iterator[Entry]:
    """The rate is the integral to a share of 1/2. Nodes crowd at 0, where a P state close above makes it steep."""
    if (term := Term(2, 0, False)) in states:
        nodes, weights = map(floats.pack, floats.gauss(_PHOTON_NODES))
        density = photon_density(states[GROUND], states[term], (nodes + 1) ** 2 / 8)
        yield term, "two photons", density @ (weights * (nodes + 1) / 4)


def _dipoles(fields: Fields) -> Iterator[Entry]:
    for L, triplet in sorted({term[1:] for term in fields if term.L}):
        (highs, bras), (lows, kets) = _series(fields, L, triplet), _series(fields, L - 1, triplet)
        values = elements({"": DIPOLE}, bras, kets)[""].flat if lows else ()
        yield from ((high, low, float(value)) for (high, low), value in zip(product(highs, lows), values, strict=True))


def _first_order(states: States, spin: _SpinOperators, grid: int) -> Named[tuple[Term, str | Term]]:
    """All the constants that are elements between two states."""
    fields = {term: state.on_grid(grid).field for term, state in states.items()}
    entries = [*_means(fields), *_fine_structure(fields, spin), *_forbidden_decays(fields), *_dipoles(fields)]
    values = np.array([value for *_, value in entries])
    kinds = np.array([name if isinstance(name, str) else "dipole" for _, name, _ in entries])
    allowed = [_TOLERANCE * abs(values[kinds == kind]).max() for kind in kinds]
    return {entry[:2]: (entry[2], 0, limit) for entry, limit in zip(entries, allowed, strict=True)}


def constants_of(Z: int, mass: float, wanted: Sequence[Term], anomaly: float) -> Constants:
    """The wanted terms must include those that they need."""
    states, spin = dict(solve_terms(Z, mass, wanted)), _SpinOperators(Z, mass, anomaly)
    ground = states[GROUND].problem
    terms = {term.name: {"energy": ground.reduced_mass * states[term].fine.energy} for term in wanted}
    mixing = Operator(-3, partial(spin.combined, sign=-1), rank=1, antisymmetric=True)
    pairs: dict[tuple[Term, Term], Floats | float]
    pairs = {pair: ground.reduced_mass * tensor for pair, tensor in between_spins(states, mixing).items()}
    on_grid = partial(_first_order, states, spin)
    found = converged("a constant of the spectrum", "n may be too high", on_grid, _MOST_GRIDS)
    first_order = ((*key, estimate.value) for key, estimate in found.items())
    for term, name, value in chain(first_order, _bethe_logarithms(states), _two_photons(states)):
        if isinstance(name, str):
            terms[term.name][name] = float(value)
        else:
            pairs[term, name] = value
    dipoles: dict[str, dict[str, float]] = defaultdict(dict)
    for pair, element in sorted(pairs.items()):
        for (high, low), reduced in by_levels(*pair, element).items():
            dipoles[high][low] = ground.dipole_factor * reduced
    return Constants(n=max(wanted).n, terms=terms, dipoles=dict(dipoles))
