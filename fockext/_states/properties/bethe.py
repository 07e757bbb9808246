"""The Bethe logarithm: the mean of ln(2 |x|) over the gaps x to all other states, each weighted by x |<P>|^2.

The weights add up to D = 2 pi Z <delta(r1) + delta(r2)>, but only very slowly. So the gaps are found up to a cut K,
from the resolvent at a few energies E - k. Beyond it, the function

    w(k) = -(the sum of x^2 |<P>|^2/(x + k))/D

is close to that of a lone 1s electron, and the difference is a short series in Z/sqrt(k).
"""

from functools import cache, partial

import numpy as np

from fockext._states import grids
from fockext._states.accuracy import Estimate
from fockext._states.bound.solve import BoundState
from fockext._states.operators.green import poles
from fockext._states.operators.operator import GRADIENT, Operator
from fockext._states.operators.rule import elements
from fockext._states.properties.expectations import NUCLEAR_CONTACT
from fockext._states.solvers.refine import Named, converged
from fockext._waves.arrays import Floats

TOLERANCE = 1e-5

_CUT = 120  # K over Z^2
_LEAST_SHIFT, _SHIFTS = 0.013, 14  # the first k over (Z/n)^2, and how many there are up to 3 K
_FIT_RANGE, _FIT_POINTS = 20, 30  # the series is fitted from K over the first up to K
_RESIDUAL = 1e-4  # the result is wrong by about its square
_SERIES_ERROR = 1.2e-6  # of the fit beyond the cut, which no grid changes; twice its miss of helium's published value
_MOST_GRIDS = 4


@cache
def _lone_electron() -> tuple[Floats, Floats]:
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


def _beyond_the_cut(k: Floats, w: Floats, terms: int) -> float:
    """The integral of w dk/k from the last k on, with Z = 1."""
    gaps, weights = _lone_electron()
    t = np.sqrt(k[-1] / k)
    series = np.array([t**2, t**3, t**4, t**4 * np.log(t), t**5, t**5 * np.log(t)][:terms])
    integrals = np.array([1, 2 / 3, 1 / 2, -1 / 8, 2 / 5, -2 / 25][:terms])
    rest = w + (gaps / (gaps + k[:, None])) @ weights
    amounts = np.linalg.lstsq((series / t**4).T, rest / t**4, rcond=None)[0]
    return float(amounts @ integrals - weights @ np.log1p(gaps / k[-1]))


def _on_grid(state: BoundState, tolerance: float, first_fineness: int, grid: int) -> Named[str]:
    """Its error is the change that one more term of the series makes."""
    problem, field, mu = state.problem, state.fine.field, state.problem.reduced_mass
    operators = {"P^2": Operator(-2, GRADIENT.on_ket, GRADIENT.on_ket), "delta": NUCLEAR_CONTACT}
    means = elements(operators, [field], [field])
    total = 4 * np.pi * problem.Z * means["delta"].item() / mu**3
    shifts = problem.Z**2 * np.geomspace(_LEAST_SHIFT / problem.n**2, 3 * _CUT, _SHIFTS)
    box = grids.Box(grids.state_reach(problem), problem.n, state.fine.energy, first_fineness + grid, sharp=True)
    places, strengths = poles(GRADIENT, field, problem.n, state.fine.energy - shifts, box, _RESIDUAL)
    gaps = places - state.fine.energy
    above = means["P^2"].item() / mu**2 - strengths.sum()  # the strength that lies beyond the last gap

    cut = _CUT * problem.Z**2
    k = np.geomspace(cut / _FIT_RANGE, cut, _FIT_POINTS)
    w = k * (above + (gaps / (gaps + k[:, None])) @ strengths) / total - 1
    within = (cut * above + (strengths * gaps) @ np.log((gaps + cut) / abs(gaps))) / total
    tail, other_tail = (_beyond_the_cut(k / problem.Z**2, w, terms) for terms in (5, 6))
    return {"ln k0": (np.log(2 * cut * mu) - within - tail, abs(tail - other_tail) + _SERIES_ERROR, tolerance)}


def bethe_logarithm(state: BoundState, tolerance: float = TOLERANCE, first_fineness: int = 0) -> Estimate:
    on_grid = partial(_on_grid, state, tolerance, first_fineness)
    found = converged("the Bethe logarithm", "The state may be too large", on_grid, _MOST_GRIDS - first_fineness)
    return found["ln k0"]
