"""The Fock recurrence, order by order, in the arithmetic of the sphere that it is given."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from fockext._series import harmonics
from fockext._series.harmonics import Index
from fockext._series.sphere import Sphere, Values

Parameter = tuple[Any, Any]  # a symbol or 1, and a number that multiplies it
Components = dict[Any, Values]  # of one coefficient: a function for each product of the symbols

_SOME = np.s_[::4, ::3]  # enough of the grid to tell the size of a function


def _add(total: Components, parameter: Parameter, components: Components, cancels: Callable[..., bool]) -> None:
    """total += parameter * components, dropping a component that cancels."""
    symbol, number = parameter
    for monomial, values in components.items():
        key, term = monomial * symbol, values * number
        known = key in total
        total[key] = total[key] + term if known else term
        if known and cancels(total[key], term):
            del total[key]


def solve_orders(
    sphere: Sphere,
    order: int,
    triplet: bool,
    Z: Parameter,
    E: Parameter,
    a: Mapping[Index, Parameter],
    noise: float = 0,
) -> Iterator[dict[Index, Components]]:
    """Every psi_kp, one k at a time. With balls, a sum that cancels to the fraction `noise` of its terms is zero."""

    def floor(values: Values) -> Any:
        return noise and noise * sphere.arithmetic.size(values)

    def cancels(total: Values, term: Values) -> bool:
        return bool(noise and sphere.arithmetic.size(total[_SOME]) < floor(term[_SOME]))

    lowest = 2 * triplet
    psi: dict[Index, Components] = {(lowest, 0): {1: sphere.cos_alpha if triplet else sphere.harmonic(0, 0)}}
    yield dict(psi)
    for k in range(lowest + 1, order + 1):
        indices = harmonics.of_order(k, triplet)
        psi = {index: value for index, value in psi.items() if index[0] >= k - 2}
        psi |= {(k, p): {} for p in range((k - lowest) // 2 + 1)}
        for p in reversed(range((k - lowest + 1) // 2)):
            source: Components = {}
            for parameter, index in (
                ((1, -2 * sphere.repulsion), (k - 1, p)),
                ((Z[0], sphere.attraction * (2 * Z[1])), (k - 1, p)),
                ((E[0], 2 * E[1]), (k - 2, p)),
                ((1, (p + 1) * (p + 2)), (k, p + 2)),
            ):
                _add(source, parameter, psi.get(index, {}), cancels)
            # psi_k,p+1 takes the amount of each Y_kl that leaves none in this source.
            factor = 2 * (k + 2) * (p + 1)
            for monomial, values in source.items() if indices else ():
                least = floor(values[_SOME] / (sphere.repulsion[_SOME] + sphere.attraction[_SOME]))
                for index, amount in zip(indices, sphere.admixtures(values, indices), strict=True):
                    if abs(amount) > least:
                        _add(psi[k, p + 1], (monomial, -amount / factor), {1: sphere.harmonic(*index)}, cancels)
            _add(source, (1, factor), psi.get((k, p + 1), {}), cancels)
            psi[k, p] = {monomial: sphere.solve(k, values, triplet) for monomial, values in source.items()}
        for index in filter(a.__contains__, indices):
            _add(psi[k, 0], a[index], {1: sphere.harmonic(*index)}, cancels)
        yield {index: value for index, value in psi.items() if index[0] == k}
