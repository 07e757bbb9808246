"""The Fock recurrence in SymPy, from psi_00 = 1 as far as the paper takes it, split by powers of Z."""

from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import sympy as sp

from codegen.checks import require
from codegen.derive import closed_forms, separable, sphere, xi_equation
from codegen.derive.separable import LegendreTerm
from codegen.derive.sphere import E, Index, Z, varsigma, xi

chi20 = sp.Symbol("chi20", real=True)  # the part of psi_20 that neither technique solves

ORDERS: list[Index] = [(1, 0), (2, 1), (2, 0), (3, 1), (3, 0), (4, 2), (4, 1)]

# An expression in varsigma and xi, one Legendre term with transcendental functions of rho, or no closed form.
Solution: TypeAlias = sp.Expr | LegendreTerm | None


@dataclass(frozen=True)
class Component:
    source: sp.Expr
    solution: Solution


def solve(k: int, source: sp.Expr) -> Solution:
    """The pure solution by whichever of the paper's two techniques applies."""
    if source.has(chi20):
        return None
    if not source.has(varsigma):
        return xi_equation.solve(k, source)
    if sp.cancel(source - source.subs(xi, -xi)) != 0:
        return None
    terms = separable.solve(k, source)
    polynomials = [separable.as_polynomial(term) for term in terms]
    if None not in polynomials:
        return sp.Add(*polynomials)
    require(len(terms) == 1, f"Split the source {source} into its Legendre terms.")
    return terms[0]


def by_power_of_z(expression: sp.Expr) -> dict[int, sp.Expr]:
    numerator, denominator = sp.fraction(sp.together(expression))
    return {j: sp.factor(c / denominator) for (j,), c in sorted(sp.Poly(numerator, Z).terms())}


def _source(psi: dict[Index, sp.Expr], k: int, p: int) -> sp.Expr:
    potential = sphere.REPULSION - Z * sphere.ATTRACTION
    return (
        2 * (k + 2) * (p + 1) * psi.get((k, p + 1), 0)
        + (p + 1) * (p + 2) * psi.get((k, p + 2), 0)
        - 2 * potential * psi.get((k - 1, p), 0)
        + 2 * E * psi.get((k - 2, p), 0)
    )


def _elementary_part_of_psi20(source: sp.Expr) -> sp.Expr:
    """The multiple of varsigma xi that leaves chi20 a source with no positive odd power of xi."""

    def linear_in_xi(h: sp.Expr) -> sp.Expr:
        return sp.Poly(sp.cancel(h * xi * sphere.SIN_ALPHA), xi).nth(2)

    return sp.cancel(linear_in_xi(source) / linear_in_xi(sphere.fock_operator(2, varsigma * xi))) * varsigma * xi


@cache
def components() -> dict[Index, dict[int, Component]]:
    """For each (k, p) of ORDERS, the components by power of Z."""
    psi = {(0, 0): sp.Integer(1)}
    result = {}
    for k, p in ORDERS:
        if k == 2 * p:
            highest = closed_forms.in_varsigma_and_xi(closed_forms.on_sphere(closed_forms.form(k, p)))
            parts = {j: Component(sp.Integer(0), f) for j, f in by_power_of_z(sp.factor(highest)).items()}
        else:
            parts = {j: Component(h, solve(k, h)) for j, h in by_power_of_z(_source(psi, k, p)).items()}
        if (k, p) == (2, 0):
            parts[1] = Component(parts[1].source, _elementary_part_of_psi20(parts[1].source) + chi20)
        if all(isinstance(part.solution, sp.Expr) for part in parts.values()):
            psi[k, p] = sum(Z**j * part.solution for j, part in parts.items())
        result[k, p] = parts
    return result


def coefficient(k: int, p: int) -> sp.Expr:
    """A whole psi_kp, for those whose components all have expressions."""
    return sp.Add(*(Z**j * part.solution for j, part in components()[k, p].items()))


def chi20_source() -> sp.Expr:
    component = components()[2, 0][1]
    return sp.factor(component.source - sphere.fock_operator(2, component.solution - chi20))


def series_form_a21() -> sp.Expr:
    """The a21 of the paper's psi_20, in which chi20 holds no Y_21."""
    return sphere.admixture(coefficient(2, 0).subs(chi20, 0), 2, 1)
