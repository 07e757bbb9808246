"""The Fock recurrence to any order, with Z, E and the a_kl left free."""

from collections.abc import Iterator, Mapping
from functools import cache

import sympy as sp
from flint import arb

from codegen.derive import sphere
from codegen.derive.sphere import E, Index, Z
from codegen.solve.precision import Vector, largest
from codegen.solve.solver import Solver

# One coefficient psi_kp: a function for each monomial in Z, E and the a_kl.
Components = dict[sp.Expr, Vector]

_NOISE = 1e-16  # a sum that cancels to this fraction of its terms is zero


def accumulate(total: Components, monomial: sp.Expr, factor: arb | int, vector: Vector) -> None:
    """total[monomial] += factor * vector, dropping a component that cancels."""
    addend = [factor * value for value in vector]
    if monomial not in total:
        total[monomial] = addend
        return
    total[monomial] = [old + new for old, new in zip(total[monomial], addend, strict=True)]
    if largest(total[monomial]) < _NOISE * largest(addend):
        del total[monomial]


class _Recurrence:
    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.repulsion = solver.grid.values(sphere.REPULSION)
        self.attraction = solver.grid.values(sphere.ATTRACTION)
        self.coefficients: dict[Index, Components] = {}
        self.values: dict[Index, Components] = {}
        self.harmonic_coefficients = cache(lambda k, l: solver.coefficients(k, sphere.harmonic(k, l)))

    def add_harmonic(self, k: int, p: int, l: int, monomial: sp.Expr, amount: arb | int) -> None:
        accumulate(self.coefficients.setdefault((k, p), {}), monomial, amount, self.harmonic_coefficients(k, l))
        accumulate(self.values.setdefault((k, p), {}), monomial, amount, self.solver.harmonic(k, l))

    def source(self, k: int, p: int) -> Components:
        def known(order: int, log_power: int) -> Mapping[sp.Expr, Vector]:
            return self.values.get((order, log_power), {})

        total: Components = {}
        for monomial, psi in known(k - 1, p).items():
            accumulate(total, monomial, -2, [v * value for v, value in zip(self.repulsion, psi, strict=True)])
            accumulate(total, monomial * Z, 2, [v * value for v, value in zip(self.attraction, psi, strict=True)])
        for factor, symbol, index in (
            (2, E, (k - 2, p)),
            (2 * (k + 2) * (p + 1), 1, (k, p + 1)),
            ((p + 1) * (p + 2), 1, (k, p + 2)),
        ):
            for monomial, psi in known(*index).items():
                accumulate(total, monomial * symbol, factor, psi)
        return total

    def make_solvable(self, k: int, p: int) -> None:
        """Give psi_k,p+1 the amount of each Y_kl that leaves none in the source of psi_kp."""
        for monomial, source in self.source(k, p).items():
            size = largest(h / (a + b) for h, a, b in zip(source, self.repulsion, self.attraction, strict=True))
            for _, l in sphere.free_indices(k):
                amount = self.solver.admixture(source, k, l)
                if abs(float(amount)) > _NOISE * size:
                    self.add_harmonic(k, p + 1, l, monomial, -amount / (2 * (k + 2) * (p + 1)))

    def solve_order(self, k: int) -> None:
        for p in reversed(range((k + 1) // 2)):
            self.make_solvable(k, p)
            self.coefficients[k, p] = self.solver.solve(k, self.source(k, p))
            self.values[k, p] = self.solver.values(k, self.coefficients[k, p])
        for _, l in sphere.free_indices(k):
            self.add_harmonic(k, 0, l, sphere.free_coefficient(k, l) if k else sp.Integer(1), 1)


def solve_orders(solver: Solver, order: int) -> Iterator[dict[Index, Components]]:
    """For k = 0, 1, ..., order: the polynomial coefficients of every psi_kp."""
    recurrence = _Recurrence(solver)
    for k in range(order + 1):
        recurrence.solve_order(k)
        yield {(k, p): recurrence.coefficients[k, p] for p in range(k // 2 + 1)}
