"""The Fock series of a solution, Psi = sum of rho^k (ln rho)^p psi_kp.

The recurrence fixes each psi_kp except for the harmonics with the eigenvalue k (k + 4) in psi_k0. Each such free
harmonic starts a series of its own, and together those span every solution near the nucleus. Their amounts are fitted
to the solution on one small hypersphere.
"""

import math
from typing import NamedTuple

import numpy as np

from fockext._series.harmonics import free_indices
from fockext._series.recurrence import solve_orders
from fockext._series.sphere import Sphere
from fockext._states.basis import orientation
from fockext._states.basis.harmonics import Harmonics, harmonics
from fockext._states.basis.radial import Field, across
from fockext._states.basis.separable import SeparableAngles
from fockext._states.sector import Problem
from fockext._waves.arrays import Floats

_ORDER, _NODES, _DEGREE = 20, 32, 26

# For each (k, p), a row for each series that has started by then.
Terms = dict[tuple[int, int], Floats]


def radius_of(problem: Problem) -> float:
    """Of that hypersphere. Inside it the series is more accurate than the grid, the more so for a high L."""
    return (0.8 if problem.symmetry.degree < 2 else 1.6) / problem.Z


def _separable_terms(basis: SeparableAngles, Z: float, energy: float) -> Terms:
    """The free harmonics are the Y_kl, so that the amounts over the first are the a_kl."""
    triplet = basis.symmetry.triplet
    # The series is linear in the a_kl, so their places in the list can stand for their symbols.
    a = {index: (place, 1) for place, index in enumerate(free_indices(_ORDER, triplet), 2)}
    terms = {}
    for order in solve_orders(basis.sphere, _ORDER, triplet, (1, Z), (1, energy), a):
        for index, by_place in order.items():
            values = np.zeros((max(by_place, default=1), 1, _NODES, _NODES))
            for place, part in by_place.items():
                values[place - 1] = part
            terms[index] = basis.from_nodes(values)
    return terms


def _terms_in_harmonics(basis: Harmonics, Z: float, energy: float) -> Terms:
    """In the harmonics, the recurrence is a division:

    (Lambda^2 - k (k + 4)) psi_kp = 2 (k + 2) (p + 1) psi_k,p+1 + (p + 1) (p + 2) psi_k,p+2
                                    - 2 V psi_k-1,p + 2 E psi_k-2,p
    """
    potential, lowest = basis.potential_matrix(Z), basis.symmetry.lowest_order
    terms: Terms = {}
    started = 0
    for k in range(lowest, _ORDER + 1):
        gaps = basis.eigenvalues - k * (k + 4)
        free = np.flatnonzero(np.abs(gaps) < 1)
        gaps[free] = np.inf
        highest = (k - lowest) // 2
        psi = np.zeros((highest + 3, started + len(free), len(gaps)))  # the axes are p, the series, and the harmonic
        for p in range(highest, -1, -1):
            source = (p + 1) * (p + 2) * psi[p + 2]
            if (before := terms.get((k - 1, p))) is not None:
                source[: len(before)] -= 2 * before @ potential
            if (before := terms.get((k - 2, p))) is not None:
                source[: len(before)] += 2 * energy * before
            # The equation has a solution only if psi_k,p+1 cancels the free harmonics in the source.
            factor = 2 * (k + 2) * (p + 1)
            psi[p + 1][:, free] = -source[:, free] / factor
            psi[p] = (source + factor * psi[p + 1]) / gaps
        psi[0, started + np.arange(len(free)), free] = 1
        started += len(free)
        terms |= {(k, p): psi[p] for p in range(highest + 1)}
    return terms


class MatchedSeries(NamedTuple):
    problem: Problem
    sphere: Sphere
    terms: dict[tuple[int, int], Floats]  # psi_kp with the axes (component, X, Y)

    def at(self, rho: Floats) -> Floats:
        powers = [rho**k * np.log(rho) ** p for k, p in self.terms]
        return np.tensordot(powers, list(self.terms.values()), (0, 0))

    def coefficient(self, k: int, p: int, directions: Floats) -> Floats:
        """The factor of r^k (ln r)^p in bohr, for positions (point, 2, 3) with r = 1."""
        mu, kappa = self.problem.reduced_mass, self.problem.kappa
        first, second = directions[:, 0], directions[:, 1]
        r1, r2, apart, opposed = np.linalg.norm([first, second, first - second, first + second], axis=-1)
        alpha, beta = 2 * np.arctan2(r2, r1), 2 * np.arctan2(apart, opposed)
        along_x, along_y = across(self.sphere, alpha - beta), across(self.sphere, alpha + beta - np.pi)
        ratio = np.sqrt((1 - kappa * np.cos(beta)) / (1 - kappa**2))  # rho/r, and so (ln rho)^q is a binomial
        factors = orientation.real_factors(self.problem.symmetry, directions / ratio[:, None, None])[0][-1]
        total = np.zeros(len(directions))
        for q in (q for order, q in self.terms if order == k and q >= p):
            psi = (factors * (along_x @ self.terms[k, q] * along_y).sum(axis=-1)).sum(axis=0)
            total += math.comb(q, p) * np.log(mu * ratio) ** (q - p) * psi
        return mu**3 * (mu * ratio) ** k * total


class FreeSeries:
    """All the series that the free harmonics start, for one energy."""

    def __init__(self, problem: Problem, energy: float) -> None:
        self.problem, self.energy = problem, energy
        self._basis: Harmonics | SeparableAngles
        if problem.is_separable:
            self._basis = SeparableAngles(problem.symmetry, _NODES, 0)
            self._terms = _separable_terms(self._basis, problem.Z, energy)
        else:
            self._basis = harmonics(problem, _DEGREE, _DEGREE, 0)
            self._terms = _terms_in_harmonics(self._basis, problem.Z, energy)

    def amounts(self, field: Field, scale: float = 1) -> Floats:
        """Of each series, from the hypersphere that is `scale` times the usual one."""
        rho = scale * radius_of(self.problem)
        rows = np.zeros((max(map(len, self._terms.values())), self._basis.size))
        for (k, p), term in self._terms.items():
            rows[: len(term)] += rho**k * np.log(rho) ** p * term
        psi = self._basis.from_nodes(field.at(np.array([rho]), self._basis.sphere))[0] / rho**2
        sizes = np.linalg.norm(rows, axis=1)
        return np.linalg.lstsq(rows.T / sizes, psi, rcond=None)[0] / sizes

    def leading_value(self, amounts: Floats) -> float:
        """Of the lowest term's last component, where electron 2 is on the nucleus and electron 1 has r = 1."""
        lowest = self.problem.symmetry.lowest_order
        term = self._terms[lowest, 0]
        values = self._basis.to_nodes((amounts[: len(term)] @ term)[None])[0, -1]
        corner = across(self._basis.sphere, np.array(-np.pi / 2))
        return float(corner @ values @ corner) / (1 - self.problem.kappa**2) ** (lowest / 2)

    def matched(self, field: Field) -> MatchedSeries:
        amounts = self.amounts(field)
        rows = np.array([amounts[: len(term)] @ term for term in self._terms.values()])
        terms = dict(zip(self._terms, self._basis.to_nodes(rows), strict=True))
        symmetry = self.problem.symmetry
        if symmetry.lowest_order == symmetry.degree:  # then its components are constants, but for rounding at the edges
            lowest = terms[symmetry.degree, 0]
            middle = slice(lowest.shape[-1] // 2 - 3, lowest.shape[-1] // 2 + 3)
            lowest[...] = lowest[:, middle, middle].mean(axis=(1, 2), keepdims=True)
        return MatchedSeries(self.problem, self._basis.sphere, terms)
