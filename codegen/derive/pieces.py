"""The paper's components and subcomponents, each with its right-hand side and its closed form if it has one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import sympy as sp

from codegen.checks import require
from codegen.derive import recurrence, sphere
from codegen.derive.closed_forms import sin_alpha
from codegen.derive.recurrence import Solution, chi20
from codegen.derive.sphere import varsigma, xi


class Shape(NamedTuple):
    """The powers in one term of a source, once varsigma^2 is written as 1 + sin(alpha)."""

    varsigma: int
    sin_alpha: int
    xi: int
    chi20: int


# How the paper splits a source: each term goes to the first letter that accepts it. It drops 2e of psi_30.
_SPLITS: dict[tuple[int, int, int], dict[str, Callable[[Shape], object]]] = {
    (3, 0, 1): {"d": lambda t: t.chi20, "b": lambda t: t.varsigma, "a": lambda t: t.xi == 1, "c": lambda t: t.xi == 3},
    (3, 0, 2): {
        "d": lambda t: t.chi20,
        "b": lambda t: t.varsigma,
        "a": lambda t: t.sin_alpha == 0,
        "c": lambda t: t.sin_alpha == -1,
        "e": lambda t: t.sin_alpha == 1,
    },
    (4, 1, 2): {"d": lambda t: t.varsigma, "b": lambda t: not t.varsigma},
}


@dataclass(frozen=True)
class Piece:
    name: str
    k: int
    source: sp.Expr
    solution: Solution
    whole: str | None = None  # the component that a subcomponent belongs to


def with_sin_alpha(expression: sp.Expr) -> sp.Expr:
    """A polynomial, possibly divided by xi sin(alpha), as a sum of terms that are at most linear in varsigma."""
    numerator = sp.cancel(expression * xi * sphere.SIN_ALPHA)
    return sp.expand(sp.rem(numerator, sphere.SIN_ALPHA - sin_alpha, varsigma) / (xi * sin_alpha))


def _split(k: int, p: int, j: int, source: sp.Expr) -> dict[str, sp.Expr]:
    rules = _SPLITS.get((k, p, j), {})
    parts = dict.fromkeys(rules, sp.Integer(0))
    for term in sp.Add.make_args(with_sin_alpha(source)) if rules else ():
        shape = Shape(*(term.as_coeff_exponent(symbol)[1] for symbol in (varsigma, sin_alpha, xi, chi20)))
        letters = [letter for letter, accepts in rules.items() if accepts(shape)]
        require(letters, f"No subcomponent of psi{k}{p}_{j} takes the term {term}.")
        parts[letters[0]] += term.subs(sin_alpha, sphere.SIN_ALPHA)
    if (k, p, j) == (4, 1, 2):  # the part without varsigma is a sum of two harmonics, one for each letter
        parts["c"] = sphere.admixture(parts["b"], 4, 2) * sphere.harmonic(4, 2)
        parts["b"] -= parts["c"]
    return {letter: sp.factor(parts[letter]) for letter in sorted(parts)}


@cache
def pieces() -> dict[str, Piece]:
    found = [Piece("chi20", 2, recurrence.chi20_source(), None)]
    for (k, p), components in recurrence.components().items():
        for j, component in components.items():
            name = f"psi{k}{p}_{j}"
            found.append(Piece(name, k, component.source, component.solution))
            for letter, source in _split(k, p, j, component.source).items():
                found.append(Piece(name + letter, k, source, recurrence.solve(k, source), whole=name))
    return {piece.name: piece for piece in found}
