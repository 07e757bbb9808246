"""The expectation values that are tabulated for two-electron ions. A name with a 1 alone is for one electron."""

from collections.abc import Callable

import numpy as np

from fockext._states.accuracy import Estimate
from fockext._states.basis.radial import Field
from fockext._states.bound.solve import BoundState
from fockext._states.operators.operator import Operand, Operator, dot
from fockext._states.operators.rule import elements
from fockext._states.solvers.refine import Named, converged
from fockext._waves.arrays import Floats

_TOLERANCE, _ROUNDING = 1e-9, 1e-12  # of a value's natural size
_MOST_GRIDS = 3


def _function(degree: int, function: Callable[[Operand], Floats]) -> Operator:
    return Operator(degree, lambda w: function(w) * w.value)


def _transverse(x: Floats, r: Floats, vector: Floats) -> Floats:
    """1/r + x x/r^3 times a vector."""
    return vector / r + x * dot(x, vector) / r**3


def _contact(x: Floats, r: Floats, gradient: Floats) -> Floats:
    """By parts, 4 pi delta(x) Psi^2 is -2 Psi (dPsi/dr)/r^2."""
    return -2 * dot(x, gradient) / r**3


def _pair_contact(w: Operand) -> Floats:
    return _contact(w.x12, w.r12, (w.gradients[0] - w.gradients[1]) / 2)


def _nuclear_contacts(w: Operand, first: Floats | float = 1, second: Floats | float = 1) -> Floats:
    """The average over both electrons, each with its factor."""
    return (first * _contact(w.x1, w.r1, w.gradients[0]) + second * _contact(w.x2, w.r2, w.gradients[1])) / 2


def _recoil(w: Operand) -> Floats:
    total = w.gradients.sum(axis=0)
    return np.array([_transverse(w.x1, w.r1, total), _transverse(w.x2, w.r2, total)]) / -2


NUCLEAR_CONTACT = Operator(-3, lambda w: _nuclear_contacts(w) / (4 * np.pi))

_SIMPLE = {
    "r1": _function(1, lambda w: (w.r1 + w.r2) / 2),
    "r1^2": _function(2, lambda w: (w.r1**2 + w.r2**2) / 2),
    "1/r1": _function(-1, lambda w: (1 / w.r1 + 1 / w.r2) / 2),
    "1/r1^2": _function(-2, lambda w: (1 / w.r1**2 + 1 / w.r2**2) / 2),
    "r12": _function(1, lambda w: w.r12),
    "r12^2": _function(2, lambda w: w.r12**2),
    "1/r12": _function(-1, lambda w: 1 / w.r12),
    "1/r12^2": _function(-2, lambda w: 1 / w.r12**2),
    "r1.r2": _function(2, lambda w: dot(w.x1, w.x2)),
    "p1^2": Operator(-2, lambda w: w.gradients / 2, lambda w: w.gradients),
    "p1.p2": Operator(-2, lambda w: w.gradients[1], lambda w: w.gradients[0]),
}
_RELATIVISTIC = {
    "p1^4": Operator(-4, lambda w: w.laplacians / 2, lambda w: w.laplacians),
    "orbit-orbit": Operator(-3, lambda w: _transverse(w.x12, w.r12, w.gradients[1]) / -2, lambda w: w.gradients[0]),
    "delta(r1)": NUCLEAR_CONTACT,
    "delta(r12)": Operator(-3, lambda w: _pair_contact(w) / (4 * np.pi)),
    "recoil": Operator(-3, _recoil, lambda w: w.gradients),  # over Z/M
}
# The finite part of 1/r^3 is 4 pi delta(r) by parts, with the further factor ln r + gamma. That is ln rho and the rest.
_ARAKI_SUCHER = {
    "pair": Operator(-3, lambda w: _pair_contact(w) * (np.log(w.r12) + np.euler_gamma)),
    "pair, radial": Operator(-3, _pair_contact, times_logarithm=True),
    "nucleus": Operator(-3, lambda w: _nuclear_contacts(w, *np.log([w.r1, w.r2]) + np.euler_gamma)),
    "nucleus, radial": Operator(-3, _nuclear_contacts, times_logarithm=True),
}


def singular_means(fields: list[Field]) -> dict[str, Floats]:
    """Those that relativity and QED need, for states of one sector. "araki-sucher(r1)" is the finite part of 1/r1^3."""
    sector, found = fields[0].sector, elements(_RELATIVISTIC, fields, fields, paired=True)
    # Pauli's principle keeps a triplet's electrons apart, and r1 x r2 vanishes at every coalescence.
    if sector.symmetry.crossed:
        found["delta(r1)"][:] = 0
    if sector.symmetry.crossed or sector.symmetry.triplet:
        found["delta(r12)"][:] = 0
    found["recoil"] = found["recoil"] * sector.Z / sector.mass + 0.0
    parts = elements(_ARAKI_SUCHER, fields, fields, paired=True, logarithms=True)
    found["araki-sucher"] = parts["pair"] + parts["pair, radial"]
    found["araki-sucher(r1)"] = parts["nucleus"] + parts["nucleus, radial"]
    contacts = np.pi * (sector.Z * found["delta(r1)"] + found["delta(r12)"])
    found["relativistic"] = -found["p1^4"] / 4 + contacts + found["orbit-orbit"] + found["recoil"]
    return found


def _natural_sizes(means: dict[str, float], recoil_factor: float) -> dict[str, float]:
    """A value that is small by cancellation has the error of the terms that cancel."""
    of_pair = means["1/r12^2"] * means["1/r1"]
    sizes = {
        "r1.r2": means["r1"] / means["1/r1"],
        "p1.p2": means["p1^2"],
        "orbit-orbit": means["p1^2"] * means["1/r12"],
        "recoil": recoil_factor * means["p1^2"] * means["1/r1"],
        "delta(r12)": of_pair / 10 * (means["delta(r12)"] != 0),
        "araki-sucher": of_pair,
        "relativistic": means["p1^4"] / 4,
    }
    return {name: max(abs(value), sizes.get(name, 0)) for name, value in means.items()}


def expectations(state: BoundState) -> dict[str, Estimate]:
    def on_grid(grid: int) -> Named[str]:
        fields = [state.on_grid(grid).field]
        found = elements(_SIMPLE, fields, fields) | singular_means(fields)
        means = {name: value.item().real for name, value in found.items() if name != "araki-sucher(r1)"}
        sizes = _natural_sizes(means, state.problem.Z / state.problem.mass)
        return {name: (means[name], _ROUNDING * size, _TOLERANCE * size) for name, size in sizes.items()}

    return converged("an expectation value", "The state may be too large", on_grid, _MOST_GRIDS, _TOLERANCE)
