"""The Bethe logarithm: the mean of ln(2 |x|) over the gaps x to all other states, each weighted by x |<P>|^2.

The weights add up to D = 2 pi Z <delta(r1) + delta(r2)>, but only very slowly. So the gaps are found up to a cut K,
from the resolvent at a few energies E - k. Beyond it, the function

    w(k) = -(the sum of x^2 |<P>|^2/(x + k))/D

is close to that of a lone 1s electron, and the difference is a short series in Z/sqrt(k).
"""

from functools import cache

import numpy as np

from fockext._series.sphere import Values
from fockext._states.accuracy import Estimate, judged
from fockext._states.basis.space import Space, resolution
from fockext._states.bound.solve import BoundState
from fockext._states.operators.operator import GRADIENT, Operator
from fockext._states.operators.rule import elements, source
from fockext._states.properties import boxes
from fockext._states.properties.expectations import NUCLEAR_CONTACT
from fockext._states.sector import Sector
from fockext._states.solvers.davidson import lowest_roots
from fockext._states.solvers.refine import Checked, refine
from fockext._states.solvers.resolvent import Resolvent, Span

TOLERANCE = 1e-5

_CUT = 120  # K over Z^2
_LEAST_SHIFT, _SHIFTS = 0.013, 14  # the first k over (Z/n)^2, and how many there are up to 3 K
_FIT_RANGE, _FIT_POINTS = 20, 30  # the series is fitted from K over the first up to K
_RESIDUAL = 1e-4  # the result is wrong by about its square
_LEAST_STRETCH, _SHARPER = 0.55, 0.75  # the waves of large k need a sharper grid than the state
_SERIES_ERROR = 1.2e-6  # of the fit beyond the cut, which no grid changes; twice its miss of helium's published value
_MOST_GRIDS = 4


@cache
def _lone_electron() -> tuple[Values, Values]:
    """The gaps and weights of hydrogen's 1s, from its oscillator strengths. Those of the continuum are a quadrature."""
    n, step = np.arange(2.0, 1000), 0.2
    q = np.exp(np.arange(-14, 40, step))  # the free electron's momentum
    lines = 2**8 / 3 * n**5 / (n * n - 1) ** 4 * ((n - 1) / (n + 1)) ** (2 * n)
    continuum = 2**8 / 3 / (1 + q * q) ** 4 * np.exp(-4 * np.arctan(q) / q) / -np.expm1(-2 * np.pi / q) * q * q * step
    gaps = np.r_[1 - 1 / n**2, 1 + q * q] / 2
    weights = 0.75 * gaps**2 * np.r_[lines, continuum]
    return np.r_[gaps, 0.5], np.r_[weights, 1 - weights.sum()]  # the last holds the lines that are left out


def of_lone_electron(Z: float, mu: float) -> float:
    gaps, weights = _lone_electron()
    return float(weights @ np.log(2 * gaps * mu * Z * Z))


def _poles(state: BoundState, sector: Sector, grid: int) -> tuple[Values, Values]:
    """Gaps and strengths that give one sector's resolvent below the state's energy."""
    from scipy import linalg

    problem, (field, energy) = state.problem, state.fine
    counts = resolution(sector, boxes.state_reach(state), problem.n, grid, bound=False)
    stretch = max(counts.stretch, _LEAST_STRETCH) + _SHARPER
    space = Space(sector, counts._replace(stretch=stretch, degree=counts.degree + 3, radii=counts.radii - 10))
    resolvent, driving = Resolvent(space, energy), source(GRADIENT, field, space)
    span = Span(resolvent.careful, driving)
    residuals = []
    if not sector.symmetry.crossed and (count := problem.n + 1 - sector.symmetry.lowest_n) > 0:
        for root in lowest_roots(resolvent.space, range(count), [], _RESIDUAL / 100):  # those nearby, and all below
            span.add(root.vector)
            residuals.append(root.residual)
    for k in problem.Z**2 * np.geomspace(_LEAST_SHIFT / problem.n**2, 3 * _CUT, _SHIFTS):
        solution = resolvent.at(energy - k)(driving, _RESIDUAL)
        span.add(solution.vector)
        residuals.append(solution.residual)
    if not max(residuals) <= _RESIDUAL:
        raise ArithmeticError(f"the Bethe logarithm of {problem} did not converge")
    shift = -1.1 * problem.Z**2
    inverses, vectors = linalg.eigh(span.b, span.a - 2 * shift * span.b)
    multiplicity = (2 * sector.symmetry.L + 1) / (2 * problem.symmetry.L + 1)
    return shift + 0.5 / inverses - energy, multiplicity * (span.source @ vectors) ** 2 / inverses


def _beyond_the_cut(k: Values, w: Values, terms: int) -> float:
    """The integral of w dk/k from the last k on, with Z = 1."""
    gaps, weights = _lone_electron()
    t = np.sqrt(k[-1] / k)
    series = np.array([t**2, t**3, t**4, t**4 * np.log(t), t**5, t**5 * np.log(t)][:terms])
    integrals = np.array([1, 2 / 3, 1 / 2, -1 / 8, 2 / 5, -2 / 25][:terms])
    rest = w + (gaps / (gaps + k[:, None])) @ weights
    amounts = np.linalg.lstsq((series / t**4).T, rest / t**4, rcond=None)[0]
    return float(amounts @ integrals - weights @ np.log1p(gaps / k[-1]))


def _on_grid(state: BoundState, grid: int) -> tuple[float, float]:
    """With the change that one more term of the series makes."""
    problem, field, mu = state.problem, state.fine.field, state.problem.reduced_mass
    operators = {"P^2": Operator(-2, GRADIENT.on_ket, GRADIENT.on_ket), "delta": NUCLEAR_CONTACT}
    means = elements(operators, [field], [field])
    total = 4 * np.pi * problem.Z * means["delta"].item() / mu**3
    gaps, strengths = np.hstack([_poles(state, sector, grid) for sector in problem.reached_by(rank=1, odd=True)])
    above = means["P^2"].item() / mu**2 - strengths.sum()  # the strength that lies beyond the last gap

    cut = _CUT * problem.Z**2
    k = np.geomspace(cut / _FIT_RANGE, cut, _FIT_POINTS)
    w = k * (above + (gaps / (gaps + k[:, None])) @ strengths) / total - 1
    within = (cut * above + (strengths * gaps) @ np.log((gaps + cut) / abs(gaps))) / total
    tail, other_tail = (_beyond_the_cut(k / problem.Z**2, w, terms) for terms in (5, 6))
    return float(np.log(2 * cut * mu) - within - tail), abs(tail - other_tail) + _SERIES_ERROR


def bethe_logarithm(state: BoundState, tolerance: float = TOLERANCE) -> Estimate:
    def compute(grid: int, _: Values) -> Checked:
        return Checked(*np.array([*_on_grid(state, grid), tolerance])[:, None])

    found = refine(compute, 1, _MOST_GRIDS)
    return Estimate(judged("the Bethe logarithm", *found, "The state may be too large").item(), found.errors.item())
