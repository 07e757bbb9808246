"""A solved series as whole numbers. python-flint has one precision for all threads, and nothing here depends on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpz_mat

from fockext._solvers.harmonics import Index


@dataclass(frozen=True)
class Solution:
    bits: int
    nodes: list[int]  # of X and Y, times 2^bits
    barycentric: list[int]  # likewise
    values: Mapping[Index, tuple[list[int], tuple[int, int]]]  # each psi_kp, with its unit's mantissa and exponent

    @cached_property
    def _matrices(self) -> dict[Index, fmpz_mat]:
        return {index: fmpz_mat(len(self.nodes), len(self.nodes), whole) for index, (whole, _) in self.values.items()}

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_matrices"}

    def _weights(self, mp: Any, x: Any) -> list[int]:
        """They take values at the nodes to the value at x, and add up to 2^bits."""
        place = int(mp.ldexp(x, self.bits))
        raw = [(b << self.bits) // (place - node or 1) for b, node in zip(self.barycentric, self.nodes, strict=True)]
        total = sum(raw)
        return [(weight << self.bits) // total for weight in raw]

    def at(self, mp: Any, indices: list[Index], x: Any, y: Any) -> list[Any]:
        """In the mpmath context `mp`."""
        row, column = fmpz_mat([self._weights(mp, x)]), fmpz_mat([self._weights(mp, y)]).transpose()

        def value(index: Index) -> Any:
            whole, (mantissa, exponent) = int((row * (self._matrices[index] * column))[0, 0]), self.values[index][1]
            return mp.mpf((whole * mantissa, exponent - 2 * self.bits))

        return [value(index) if index in self.values else mp.zero for index in indices]
