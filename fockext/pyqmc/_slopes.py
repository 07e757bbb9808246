"""How the local energy changes with each linear parameter of a Jastrow factor.

For a term g of ln Psi that is -sum over electrons of (Laplacian g/2 + grad g . grad ln Psi). Each function takes the
gradient of ln Psi, (walker, electron, 3), and gives an array (walker, *shape) for each parameter's name.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pyqmc.wf.jastrowspin import JastrowSpin
from pyqmc.wf.three_body_jastrow import ThreeBodyJastrow

from fockext._waves.arrays import Array
from fockext.pyqmc._core_factor import CoreFactor

_MOST_NUMBERS = 2**22  # in the gradients by each parameter, at a time

Radial = tuple[Array, Array, Array]  # value (..., k), gradient (..., k, 3) and Laplacian (..., k)


def _radial(basis: Any, offsets: Array) -> Radial:
    r = np.linalg.norm(offsets, axis=-1)
    gradient, laplacian = basis.gradient_laplacian(offsets, r)
    return basis.value(offsets, r), gradient, laplacian[..., 0]


def _slope(function: Radial, drift: Array) -> Array:
    return -0.5 * function[2] - np.einsum("w...x,wx->w...", function[1], drift)


def around_each_electron(factor: Any, configs: Any) -> Iterator[tuple[int, Radial, list[tuple[Any, Radial]]]]:
    """Its spin, its functions of the nuclei, and for each spin the other electrons with its functions of them."""
    x, spins = configs.configs, np.repeat([0, 1], factor._mol.nelec)
    for e, spin in enumerate(spins):
        groups = [np.flatnonzero((spins == other) & (np.arange(len(spins)) != e)) for other in (0, 1)]
        apart = configs.dist.dist_i(x, x[:, e])
        nuclear = _radial(factor.a_basis, configs.dist.dist_i(factor._mol.atom_coords()[None], x[:, e]))
        yield spin, nuclear, [(group, _radial(factor.b_basis, apart[:, group])) for group in groups]


def _two_body(factor: Any, configs: Any, drift: Array) -> dict[str, Array]:
    a, b = (np.zeros((len(drift), *factor.parameters[name].shape)) for name in ("acoeff", "bcoeff"))
    for e, (spin, nuclear, groups) in enumerate(around_each_electron(factor, configs)):
        a[..., spin] += _slope(nuclear, drift[:, e])
        for other, (_, pair) in enumerate(groups):
            b[..., spin + other] += _slope(pair, drift[:, e]).sum(axis=1)
    return {"acoeff": a, "bcoeff": b}


def _three_body(factor: Any, configs: Any, drift: Array) -> dict[str, Array]:
    c = np.zeros((len(drift), *factor.parameters["ccoeff"].shape))
    electrons = list(around_each_electron(factor, configs))
    nuclear_values = np.stack([nuclear[0] for _, nuclear, _ in electrons], axis=1)
    for e, (spin, nuclear, groups) in enumerate(electrons):
        # The product rule, as a sum over five factors of the nucleus times five of the pair.
        of_nucleus = np.stack([_slope(nuclear, drift[:, e]), nuclear[0], *np.moveaxis(-nuclear[1], -1, 0)], axis=2)
        for other, (group, pair) in enumerate(groups):
            of_pair = np.stack([pair[0], _slope(pair, drift[:, e]), *np.moveaxis(pair[1], -1, 0)], axis=2)
            summed = np.einsum("wjnl,wjfm->wnflm", nuclear_values[:, group], of_pair, optimize=True)
            c[..., spin + other] += np.einsum("wnfk,wnflm->wnklm", of_nucleus, summed, optimize=True)
    return {"ccoeff": (c + c.swapaxes(2, 3)) / 2}


def _core(factor: CoreFactor, configs: Any, drift: Array) -> dict[str, Array]:
    core, slopes = factor.core, []
    step = 1 + _MOST_NUMBERS // (drift[0].size * core.parameters.size)
    for start in range(0, len(drift), step):
        _, gradient, laplacian = core.parameter_vgl(configs.configs[start : start + step])
        slopes.append(-0.5 * laplacian.sum(axis=-1) - np.einsum("wpex,wex->wp", gradient, drift[start : start + step]))
    return {"coeff": np.vstack(slopes)}


SLOPES: dict[type, Any] = {JastrowSpin: _two_body, ThreeBodyJastrow: _three_body, CoreFactor: _core}
