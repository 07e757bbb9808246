"""The lines between a singlet and a triplet."""

import math

import numpy as np
import pytest
from scipy.constants import alpha

from fockext import spectrum
from fockext._generated.codata import MAGNETIC_ANOMALY, NUCLEI
from fockext._spectrum import dipoles, solve
from fockext._spectrum.results import PER_SECOND
from fockext._states import threads
from fockext._states.basis.orientation import coupling
from fockext._states.bound.solve import solve_terms
from fockext._states.operators.green import green_matrix
from fockext._states.operators.operator import GRADIENT, Operator, dot
from fockext._states.operators.rule import element
from fockext._states.sector import Term


@pytest.mark.parametrize(
    ("lower", "upper", "rate"),
    [
        ("2 1S0", "3 3P1", 1.46),  # these two are from a separate prototype
        ("2 3P1", "3 1S0", 1.10),
        ("2 3S1", "2 1P1", 1.549),  # from memory of Lach and Pachucki, Phys. Rev. A 64, 042510
        ("2 3P1", "3 1D2", 12320),  # NIST's
    ],
)
def test_rates_between_excited_levels(lower, upper, rate):
    line = spectrum("He").line(lower, upper)
    assert abs(line.rate - rate) < line.rate_uncertainty < 0.011 * rate


@pytest.mark.slow
@pytest.mark.parametrize(
    ("triplet", "J", "singlet"),
    [
        (Term(3, 1, True), 1, Term(2, 0, False)),
        (Term(3, 0, True), 1, Term(2, 1, False)),
        (Term(3, 2, True), 1, Term(2, 1, False)),
        (Term(2, 1, True), 2, Term(3, 2, False)),
    ],
)
def test_the_velocity_gauge_gives_the_same_rate(triplet, J, singlet, monkeypatch):
    """There the sums are other ones, they skip no state, and the commutator of the spin terms with r enters."""
    Z, mass = NUCLEI["4He"]
    a, mu, spin = MAGNETIC_ANOMALY, mass / (mass + 1), solve._SpinOperators(Z, mass, MAGNETIC_ANOMALY)

    def whole_sum(left, bras, right, kets, skipped, sector, *rest):
        """The gradient is antisymmetric, so it changes sign where it acts on the triplet."""
        values, errors = green_matrix(left, bras, right, kets, [None] * len(kets), sector, *rest)
        return (-values if sector.symmetry.triplet else values), errors

    monkeypatch.setattr(dipoles, "green_matrix", whole_sum)
    monkeypatch.setattr(dipoles, "_FIRST_FINENESS", 0)

    def field(w):
        """[D_s, r_q] is this vector, contracted with the antisymmetric symbol."""
        near_nucleus = Z * ((1 + 2 * a) / 4 + (1 + a) / mass) * (w.x1 / w.r1**3 - w.x2 / w.r2**3)
        return (near_nucleus + w.x12 / dot(w.x12, w.x12) ** 1.5 / 2) * w.value

    pair = tuple(sorted([triplet, singlet], key=lambda term: -term.L))
    with threads.job(""):
        states = dict(solve_terms(Z, mass, solve.with_needed(pair)))
        mixing = Operator(-3, lambda w: spin.combined(w, -1), rank=1, antisymmetric=True)
        sums = dipoles.between_spins(states, mixing, GRADIENT)[pair] * mu**3 * (1 + 2 / mass)
        contact = element(Operator(-2, field, rank=1), states[triplet].fine.field, states[singlet].fine.field)
    antisymmetric = np.cross(np.eye(3)[:, None], np.eye(3))
    commutator = contact * np.einsum("skq,akb->saqb", antisymmetric, coupling(triplet.L, 1, singlet.L))
    gap = mu * (states[triplet].fine.energy - states[singlet].fine.energy)
    names = {triplet: f"{triplet.name}{J}", singlet: f"{singlet.name}{singlet.L}"}
    reduced = alpha**2 * dipoles.by_levels(*pair, (commutator - sums) / gap)[names[pair[0]], names[pair[1]]]
    line = spectrum("He").line(*(names[term] for term in sorted(pair)))
    rate = 4 / 3 * (alpha * line.energy) ** 3 * reduced**2 / (2 * line.upper.J + 1) * PER_SECOND
    # Relativity changes the small gap between 3 1D and 3 3D by 0.2%, and these sums do not know that.
    assert math.isclose(line.rate, rate, rel_tol=6e-3 if singlet.L == 2 else 2e-3)
