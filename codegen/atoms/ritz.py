"""Rayleigh-Ritz in the basis exp(-zeta s) s^l (ln s)^p (u/s)^m (t/s)^n, with s, t, u = r1 + r2, r1 - r2, r12."""

from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import NamedTuple

from flint import arb, arb_mat, fmpq

from codegen.solve.precision import Vector, dot, from_columns, powers, solve


class Radial(NamedTuple):
    zeta: fmpq
    l: int
    p: int


Angular = tuple[int, int]
Term = tuple[Radial, Angular]


@dataclass(frozen=True)
class State:
    """Normalised to 1 over six dimensions, and positive."""

    energy: arb
    coefficients: dict[Term, arb]

    @property
    def at_origin(self) -> arb:
        return sum((c for (radial, _), c in self.coefficients.items() if radial.l == 0), arb(0))

    def values(self, s: Vector, t: Vector, u: Vector) -> Vector:
        radials = list(dict.fromkeys(radial for radial, _ in self.coefficients))
        angulars = list(dict.fromkeys(angular for _, angular in self.coefficients))
        table = arb_mat([[self.coefficients.get((f, g), 0) for g in angulars] for f in radials])
        rows = arb_mat([[(-f.zeta * x).exp() * x**f.l * x.log() ** f.p for f in radials] for x in s]) * table
        degree = max(map(max, angulars))
        result = []
        for row, s_, t_, u_ in zip(rows.tolist(), s, t, u, strict=True):
            xs, zs = powers(u_ / s_, degree), powers(t_ / s_, degree)
            result.append(dot(row, (xs[m] * zs[n] for m, n in angulars)).mid())
        return result


def basis(z: int, size: int) -> list[Term]:
    """Each basis contains those of smaller size."""

    def angular(degree: int) -> list[Angular]:
        return [(m, n) for n in range(0, degree + 1, 2) for m in range(degree - n + 1)]

    def block(zeta: fmpq, l: int, p: int, degree: int) -> list[Term]:
        # Below the orders that hold transcendental functions, the Fock terms are polynomials of degree l.
        return [(Radial(zeta, l, p), g) for g in angular(min(degree, l) if l < 2 + 2 * p else degree)]

    inner = fmpq(z)
    terms = [term for l in range(size + 1) for term in block(inner, l, 0, size - l)]
    terms += [term for l in range(2, size - 1) for term in block(inner, l, 1, size - 2 - l)]
    if z == 1:  # the outer electron of H- is barely bound, which takes a second, diffuse exponent
        outer = [(l, g) for l in range(2, size + 3) for g in angular(l) if g[0] <= min(3, size + 2 - l)]
        terms += [(Radial(fmpq(1, 2), l, 0), g) for l, g in outer]
    return terms


@cache
def _moment(zeta: fmpq, power: int, logs: int) -> arb:
    """The integral of exp(-zeta s) s^power (ln s)^logs, for up to two logarithms."""
    x = arb(power + 1)
    slope = x.digamma() - arb(zeta).log()
    return x.gamma() / arb(zeta) ** (power + 1) * (arb(1), slope, slope * slope + arb(2).zeta(x))[logs]


@cache
def _radial_integrals(f: Radial, g: Radial) -> Vector:
    """With D = s d/ds: the integrals of s^3 (Df Dg, Df g, f Dg, f g), s^4 f g and s^5 f g."""

    def parts(h: Radial, derivative: bool) -> list[tuple[fmpq | int, int, int]]:
        if not derivative:
            return [(1, h.l, h.p)]
        return [(h.l, h.l, h.p), (-h.zeta, h.l + 1, h.p)] + [(h.p, h.l, h.p - 1)] * (h.p > 0)

    def integral(power: int, df: bool = False, dg: bool = False) -> arb:
        pairs = product(parts(f, df), parts(g, dg))
        return sum((a * b * _moment(f.zeta + g.zeta, power + i + j, p + q) for (a, i, p), (b, j, q) in pairs), arb(0))

    return [integral(3, True, True), integral(3, df=True), integral(3, dg=True), integral(3), integral(4), integral(5)]


@cache
def _angular_integrals(z: int, f: Angular, g: Angular) -> Vector:
    """What multiplies each radial integral in Hylleraas' functional. The last is the overlap's."""
    (m, n), (m_, n_) = f, g

    def area(a: int, b: int) -> fmpq:
        a, b = a + m + m_, b + n + n_
        return fmpq(1, (b + 1) * (a + b + 2)) if a >= 0 and b >= 0 else fmpq(0)  # else its factor is zero

    volume, mixed = area(1, 0) - area(1, 2), area(1, 0) - area(-1, 2)
    plain = (
        m * m_ * (area(-1, 0) - area(-1, 2))
        + n * n_ * (area(1, -2) - area(1, 0))
        + (m * n_ + m_ * n) * (area(-1, 0) - area(1, 0))
        + (m + n) * (m_ + n_) * volume
        - (m * (m_ + n_) + m_ * (m + n)) * mixed
    )
    potential = area(0, 0) - area(0, 2) - 4 * z * area(1, 0)
    factors = (volume, m_ * mixed - (m_ + n_) * volume, m * mixed - (m + n) * volume, plain, potential, volume)
    return [arb(factor) for factor in factors]


def _matrices(z: int, terms: list[Term]) -> tuple[arb_mat, arb_mat]:
    hamiltonian, overlap = arb_mat(len(terms), len(terms)), arb_mat(len(terms), len(terms))
    for i, (f, f_angular) in enumerate(terms):
        for j, (g, g_angular) in enumerate(terms[: i + 1]):
            radial, angular = _radial_integrals(f, g), _angular_integrals(z, f_angular, g_angular)
            hamiltonian[i, j] = hamiltonian[j, i] = dot(radial[:5], angular)
            overlap[i, j] = overlap[j, i] = radial[5] * angular[5]
    return hamiltonian.mid(), overlap.mid()


def ground_state(z: int, size: int, start: State | None = None) -> State:
    """Rayleigh quotient iteration. From the state of a slightly smaller basis, one step is enough."""
    terms = basis(z, size)
    hamiltonian, overlap = _matrices(z, terms)
    energy = start.energy if start else arb(-z * z)  # below the spectrum, since the repulsion is positive
    known = start.coefficients if start else {terms[0]: arb(1)}
    vector = from_columns([[known.get(term, arb(0)) for term in terms]])
    # Without a start, a fixed shift first makes sure of the lowest state.
    for update_shift in [True] if start else [False] * 60 + [True] * 5:
        vector = solve(hamiltonian - energy * overlap, overlap * vector)
        vector = (vector / (vector.transpose() * overlap * vector)[0, 0].sqrt()).mid()
        if update_shift:
            energy = (vector.transpose() * hamiltonian * vector)[0, 0].mid()
    scale = 1 / (arb(2).sqrt() * arb.pi() * vector[0, 0].sgn())  # the volume element is 2 pi^2 u (s^2 - t^2)
    return State(energy, {term: (scale * c).mid() for term, c in zip(terms, vector.entries(), strict=True)})
