"""Computes the constants of an ion's terms: means over its exact states, and a few sums over all states."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from fockext._series import floats
from fockext._series.sphere import Values
from fockext._spectrum.terms import GROUND, Constants, Term
from fockext._states.basis.orientation import solid_harmonics
from fockext._states.basis.radial import Field
from fockext._states.basis.space import dot as product_of
from fockext._states.bound.solve import BoundState, solve_series
from fockext._states.operators.operator import DIPOLE, Operator, Wave, cross, dot
from fockext._states.operators.rule import elements, source
from fockext._states.properties import bethe, boxes
from fockext._states.properties.expectations import singular_means
from fockext._states.properties.lines import dipole_factor
from fockext._states.properties.two_photons import photon_density
from fockext._states.sector import Problem, Sector, Symmetry
from fockext._states.solvers.resolvent import Resolvent

_MEANS = "relativistic", "delta(r1)", "delta(r12)", "araki-sucher", "araki-sucher(r1)"
_LAST_BETHE_N = 3  # beyond it the Bethe logarithm is scaled
_BETHE_TOLERANCE = 3e-5  # times Z/2, which costs a level a hundredth of its uncertainty
_RESIDUAL = 1e-8
_PHOTON_NODES = 24

States = dict[Term, BoundState]
Entry = tuple[Term, str, float]  # a term, and the name and the value of one of its constants


def _angular_momentum(w: Wave) -> Values:
    """Here and below, i times the operator, which is then real."""
    return cross(w.x1, w.gradient1) + cross(w.x2, w.gradient2)


class _SpinOperators:
    """The spin-dependent terms are sigma1.O1 + sigma2.O2 + (1 + a)^2 sigma1.T.sigma2/4, with the magnetic anomaly a."""

    def __init__(self, Z: float, mass: float, anomaly: float) -> None:
        self._Z, self._mass, self._anomaly = Z, mass, anomaly

    def _of_one(self, x: Values, own: Values, other_x: Values, other: Values) -> Values:
        """O for the electron at x, from its gradient and the other's."""
        a, apart = self._anomaly, x - other_x
        near_nucleus = (1 + 2 * a) * own / 4 + (1 + a) * (own + other) / (2 * self._mass)
        near_other = (2 * (1 + a) * other - (1 + 2 * a) * own) / 4
        return self._Z * cross(x, near_nucleus) / dot(x, x) ** 1.5 + cross(apart, near_other) / dot(apart, apart) ** 1.5

    def _both(self, w: Wave) -> tuple[Values, Values]:
        return self._of_one(w.x1, w.gradient1, w.x2, w.gradient2), self._of_one(w.x2, w.gradient2, w.x1, w.gradient1)

    def total(self, w: Wave) -> Values:
        return np.add(*self._both(w))

    def difference(self, w: Wave) -> Values:
        return np.subtract(*self._both(w))

    def tensor_times_l(self, w: Wave) -> Values:
        turned = _angular_momentum(w)
        return (1 + self._anomaly) ** 2 * (turned - 3 * w.x12 * dot(w.x12, turned) / w.r12**2) / w.r12**3


def _series(states: States, L: int, triplet: bool) -> tuple[list[Term], list[Field]]:
    terms = [term for term in states if (term.L, term.triplet) == (L, triplet)]
    return terms, [states[term].fine.field for term in terms]


def with_needed(terms: Sequence[Term]) -> tuple[Term, ...]:
    """Those terms and all that their levels need: the ground state, the other spin, and a Bethe logarithm to scale."""
    scaled_from = [term._replace(n=_LAST_BETHE_N) for term in terms if term.L < 2 and term.n > _LAST_BETHE_N]
    partners = [term._replace(triplet=not term.triplet) for term in (*terms, *scaled_from) if term.L]
    return tuple(sorted({GROUND, *terms, *scaled_from, *partners}))


def _solved(Z: int, mass: float, every: Sequence[Term]) -> States:
    """The largest come first, since they may be refused."""
    states: States = {}
    for L, triplet in sorted({term[1:] for term in every}, reverse=True):
        terms = [term for term in every if term[1:] == (L, triplet)]
        highest = Problem(Z, Symmetry(L, triplet), mass, max(terms).n)
        states |= dict(zip(terms, solve_series(highest, [term.n for term in terms]), strict=True))
    return states


def _means(states: States) -> Iterator[Entry]:
    for L, triplet in sorted({term[1:] for term in states}):
        terms, fields = _series(states, L, triplet)
        means = singular_means(fields)
        for place, term in enumerate(terms):
            yield term, "energy", states[term].problem.reduced_mass * states[term].fine.energy
            yield from ((term, name, means[name][place]) for name in _MEANS)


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
            whole = bethe.bethe_logarithm(state, _BETHE_TOLERANCE * problem.Z / 2).value
            found[term] = whole - bethe.of_lone_electron(problem.Z, problem.reduced_mass)
        yield term, "bethe", found[term]


def _fine_structure(states: States, spin: _SpinOperators) -> Iterator[Entry]:
    """By the projection theorem, three means hold all of it."""
    within = {
        "spin-orbit": Operator(-3, spin.total, _angular_momentum),
        "spin-spin": Operator(-3, spin.tensor_times_l, _angular_momentum),
    }
    between = {"mixing": Operator(-3, spin.difference, _angular_momentum)}
    for L in {term.L for term in states} - {0}:
        (terms, triplets), (_, singlets) = (_series(states, L, triplet) for triplet in (True, False))
        means = elements(within, triplets, triplets, paired=True) | elements(between, singlets, triplets, paired=True)
        means["spin-spin"] *= 3 / ((2 * L - 1) * (2 * L + 3))
        for name, values in means.items():
            yield from ((term, name, x / (L * (L + 1))) for term, x in zip(terms, values, strict=True))


def _first_order_decays(states: States) -> Iterator[Entry]:
    Z = states[GROUND].problem.Z
    by_series = {
        (0, True): {
            "kinetic": Operator(-2, lambda w: 2 / 3 * (w.laplacian1 - w.laplacian2)),
            "potential": Operator(-1, lambda w: Z / 3 * (1 / w.r1 - 1 / w.r2) * w.value),
            "M1 retarded": Operator(2, lambda w: -(w.r1**2 - w.r2**2) / 6 * w.value),
        },
        (1, True): {"M2": Operator(1, lambda w: w.x12 * w.value, rank=1)},
        (2, False): {
            "E2": Operator(2, lambda w: (solid_harmonics(2, w.x1) + solid_harmonics(2, w.x2)) * w.value, rank=2)
        },
    }
    for series, operators in by_series.items():
        terms, fields = _series(states, *series)
        found = elements(operators, fields, [states[GROUND].fine.field]) if terms else {}
        if "kinetic" in found:
            found["M1"] = found.pop("kinetic") + found.pop("potential")
        for name, column in found.items():
            yield from ((term, name, x) for term, x in zip(terms, column[:, 0], strict=True))


def _second_order(
    left: Field, operator: Operator, right: Field, through: Sector, at: BoundState, skipped: Field | None
) -> float:
    """<operator left| G |dipole right> at the energy of a state, where G = (E - H)^-1 leaves out the skipped state."""
    space = boxes.space_for(through, boxes.state_reach(at, 1), at.problem.n, 1)
    if space is None:
        raise ValueError(f"the decay of {at.problem} is past the limit of size")
    # The dipole's wave is the smoother of the two, so that is the one to solve for.
    sources = [source(operator, left, space), source(DIPOLE, right, space)]
    if skipped is not None:
        vector = space.from_field(skipped)
        sources = [own - product_of(vector, own) * space.weighted(vector) for own in sources]
    solution = Resolvent(space, at.fine.energy).at(at.fine.energy)(sources[1], _RESIDUAL)
    if not solution.residual <= _RESIDUAL:
        raise ArithmeticError(f"the decay of {at.problem} did not converge")
    return float(-2 * product_of(sources[0], solution.vector))


def _intercombinations(states: States, spin: _SpinOperators) -> Iterator[Entry]:
    """3P1 borrows a dipole from every 1P state, and the ground state from every 3P state of even parity."""
    ground, mixing = states[GROUND], Operator(-3, spin.difference, rank=1)
    Z, mass = ground.problem.Z, ground.problem.mass
    singlets, even_triplets = Sector(Z, Symmetry(1, False), mass), Sector(Z, Symmetry(1, True, True), mass)
    for term in _series(states, 1, True)[0]:
        own, partner = states[term], states[term._replace(triplet=False)]
        odd = _second_order(own.fine.field, mixing, ground.fine.field, singlets, own, partner.fine.field)
        even = _second_order(ground.fine.field, mixing, own.fine.field, even_triplets, ground, None)
        yield term, "intercombination", (odd + even) * ground.problem.reduced_mass * dipole_factor(ground.problem)


def _two_photons(states: States) -> Iterator[Entry]:
    """The rate is the integral to a share of 1/2. Nodes crowd at 0, where a P state close above makes it steep."""
    if (term := Term(2, 0, False)) in states:
        nodes, weights = map(floats.pack, floats.gauss(_PHOTON_NODES))
        density = photon_density(states[GROUND], states[term], (nodes + 1) ** 2 / 8)
        yield term, "two photons", density @ (weights * (nodes + 1) / 4)


def _dipoles(states: States) -> dict[str, dict[str, float]]:
    found: dict[str, dict[str, float]] = defaultdict(dict)
    for L, triplet in sorted({term[1:] for term in states if term.L}):
        (highs, bras), (lows, kets) = _series(states, L, triplet), _series(states, L - 1, triplet)
        if not lows:
            continue
        reduced = elements({"": DIPOLE}, bras, kets)[""] * math.sqrt(2 * L + 1) * dipole_factor(bras[0].sector)
        for (high, low), value in zip(product(highs, lows), reduced.flat, strict=True):
            found[high.name][low.name] = float(value)
    return dict(found)


def constants_of(Z: int, mass: float, wanted: Sequence[Term], anomaly: float) -> Constants:
    """The wanted terms must include those that they need."""
    states, spin = _solved(Z, mass, wanted), _SpinOperators(Z, mass, anomaly)
    terms: dict[str, dict[str, float]] = {term.name: {} for term in wanted}
    for entries in (
        _means(states),
        _bethe_logarithms(states),
        _fine_structure(states, spin),
        _first_order_decays(states),
        _intercombinations(states, spin),
        _two_photons(states),
    ):
        for term, name, value in entries:
            terms[term.name][name] = float(value)
    return Constants(n=max(wanted).n, terms=terms, dipoles=_dipoles(states))
