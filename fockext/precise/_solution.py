"""A solved series as whole numbers. python-flint has one precision for all threads, and nothing here depends on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpz, fmpz_mat

from fockext._series.harmonics import Index


@dataclass(frozen=True)
class Solution:
    bits: int
    nodes: list[fmpz]  # of X and Y, times 2^bits
    barycentric: list[fmpz]  # likewise
    values: Mapping[Index, tuple[fmpz_mat, tuple[int, int]]]  # each psi_kp, with its unit's mantissa and exponent

    def __getstate__(self) -> dict[str, Any]:
        """FLINT's matrices do not pickle."""
        return vars(self) | {"values": {index: (whole.tolist(), unit) for index, (whole, unit) in self.values.items()}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        values = {index: (fmpz_mat(rows), unit) for index, (rows, unit) in state["values"].items()}
        vars(self).update(state, values=values)

    def _weights(self, mp: Any, x: Any) -> list[fmpz]:
        """They take values at the nodes to the value at x, and add up to 2^bits."""
        place, one = fmpz(int(mp.ldexp(x, self.bits))), fmpz(2) ** self.bits
        raw = [b * one // (place - node or 1) for b, node in zip(self.barycentric, self.nodes, strict=True)]
        total = sum(raw)
        return [weight * one // total for weight in raw]

    def at(self, mp: Any, indices: list[Index], xs: Sequence[Any], ys: Sequence[Any]) -> list[list[Any]]:
        """Each coefficient at every pair of an X and a Y, in the mpmath context `mp`."""
        rows, others = (fmpz_mat([self._weights(mp, x) for x in angles]) for angles in (xs, ys))
        columns = others.transpose()

        def values(index: Index) -> list[Any]:
            whole, (mantissa, exponent) = self.values[index]
            return [mp.mpf((int(x) * mantissa, exponent - 2 * self.bits)) for x in (rows * (whole * columns)).entries()]

        return [values(index) if index in self.values else [mp.zero] * len(xs) * len(ys) for index in indices]
