"""Chooses the resolution, and checks it by solving twice."""

import math
import sys
import time
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb, ctx

from fockext.precise._numbers import ball
from fockext.precise._solver import Index, Matrix, Sphere, Values, size, solve_orders

_DIGITS_PER_NODE = 0.76
_SURE_DIGITS_PER_NODE = 0.5  # what a finer grid is trusted to gain
_MOST_NODES = 640
_QUIET_SECONDS = 2
_PROBES = (-1, -0.93, -0.4, 0.17, 0.71, 1)  # of X and Y, over pi/2; the errors are largest at the edges


@dataclass(frozen=True)
class Problem:
    Z: Fraction
    E: Fraction
    a: Mapping[Index, Fraction]
    order: int
    digits: int
    triplet: bool


class Solution:
    """Each psi_kp that is not zero, on the grid."""

    def __init__(self, problem: Problem, nodes: int, started: float) -> None:
        # Next to its node a triplet is divided by a number with half as many digits.
        self.bits = round(math.log2(10) * (problem.digits + 8 + problem.triplet * (problem.digits / 2 + 4)))
        self._sign = (-1) ** problem.triplet
        self.nodes, self.values = nodes, dict[Index, Matrix]()
        shown = ""
        with ctx.workprec(max(self.bits, round(math.log2(10) * (0.8 * nodes + 10)))):
            self.sphere = Sphere(nodes)
            a = {index: (1, ball(amount)) for index, amount in problem.a.items() if amount}
            for order in solve_orders(
                self.sphere, problem.order, problem.triplet, (1, ball(problem.Z)), (1, ball(problem.E)), a
            ):
                # Without a nucleus there is no logarithm.
                self.values |= {
                    (k, p): self._stored(parts[1]) for (k, p), parts in order.items() if parts and (problem.Z or not p)
                }
                if time.monotonic() - started > _QUIET_SECONDS and sys.stderr and sys.stderr.isatty():
                    shown = f"fockext.precise: order {max(order)[0]} of {problem.order}, on {nodes} x {nodes} nodes"
                    print(f"\r{shown}", end="", file=sys.stderr, flush=True)
            self.sphere.forget()
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)

    def _stored(self, values: Values) -> Matrix:
        """With the exact symmetry of exchange, so that a triplet vanishes on its node."""
        with ctx.workprec(self.bits):
            return Matrix.of((values + self._sign * values[::-1, ::-1].T) / 2)

    def probes(self) -> dict[Index, Values]:
        with ctx.workprec(self.bits):
            rows = Matrix.of(np.array([self.sphere.interpolation(arb.pi() / 2 * x) for x in _PROBES]))
            return {index: (rows @ values @ rows.transpose()).values() for index, values in self.values.items()}


def _agreeing_digits(coarse: dict[Index, Values], fine: dict[Index, Values], digits: int) -> float:
    """Of the worst coefficient, against its own size. One that happens to vanish is held against the one before."""
    sizes = {index: size(values) for index, values in fine.items()}
    worst = arb(2) ** -100000
    for (k, p), values in fine.items():
        scale = max(sizes[k, p], (sizes.get((k - 1, p), 0) * arb(10) ** (-digits - 5)).mid())
        worst = max(worst, (size(values - coarse[k, p]) / scale).mid())
    return -float(worst.log_base(10))


def solve(problem: Problem) -> Solution:
    wanted, started = problem.digits + 2, time.monotonic()
    nodes = 2 * math.ceil((problem.digits + 0.15 * problem.order + 0.5) / _DIGITS_PER_NODE / 2)
    coarse, step = Solution(problem, nodes, started).probes(), 6
    while (nodes := nodes + step) <= _MOST_NODES:
        solution = Solution(problem, nodes, started)
        fine = solution.probes()
        agreeing = _agreeing_digits(coarse, fine, problem.digits)
        missing = wanted - agreeing - _SURE_DIGITS_PER_NODE * step
        if missing <= 0 and agreeing > 1:
            return solution
        coarse, step = fine, 2 * math.ceil(max(missing, 3) / _DIGITS_PER_NODE / 2)
        del solution
    raise ArithmeticError(
        f"{problem.digits} digits were not reached with {_MOST_NODES} nodes; ask for fewer, or a lower order"
    )
