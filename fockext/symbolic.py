"""Exact SymPy expressions in the real symbols `alpha`, `theta`, `Z`, `E` and `a21`. Using them derives nothing.

Each name in `EXPRESSIONS` is also an attribute, as in `symbolic.psi30_1c`. A closed form can be 0/0 on the boundary,
where its value is the limit. The dilogarithm form of psi_20 is written with complex functions; take the real part.

>>> from fockext import symbolic
>>> symbolic.psi20_2
sin(alpha)/2 + 1/3
>>> symbolic.rhs("psi20_0")
2*E - 1
"""

import json as _json
from functools import cache as _cache
from importlib.resources import files as _files

from fockext import _core
from fockext._package import extras as _extras
from fockext._waves import validate as _validate

_extras.require("sympy", "symbolic")

import sympy as _sp  # noqa: E402

__all__ = ["A2", "EXPRESSIONS", "RIGHT_HAND_SIDES", "E", "Z", "a21", "alpha", "angular_momentum", "c", "expression"]
__all__ += ["harmonic", "phi", "rhs", "sigma", "tau", "theta", "varsigma", "xi"]

alpha, theta, Z, E, a21 = _sp.symbols("alpha theta Z E a21", real=True)
varsigma = _sp.sqrt(1 + _sp.sin(alpha))
xi = _sp.sqrt(1 - _sp.sin(alpha) * _sp.cos(theta))

_FORMULAS = _json.loads((_files("fockext._generated") / "formulas.json").read_text())
_RHO = _sp.Symbol("rho", positive=True)

EXPRESSIONS = tuple(_FORMULAS["expression"])
RIGHT_HAND_SIDES = tuple(_FORMULAS["rhs"])


def _unfold(formula: _sp.Expr) -> _sp.Expr:
    """Formulas in rho = tan(alpha/2) hold up to pi/2, and are mirrored beyond."""
    below, above = (formula.xreplace({_sp.atan(_RHO): a / 2, _RHO: _sp.tan(a / 2)}) for a in (alpha, _sp.pi - alpha))
    return _sp.Piecewise((below, alpha <= _sp.pi / 2), (above, True))


@_cache
def _load(kind: str, name: str) -> _sp.Expr:
    if name not in _FORMULAS[kind]:
        raise ValueError(f"{name!r} has no {kind}; these have one: {', '.join(_FORMULAS[kind])}")
    text = _FORMULAS[kind][name]
    names = {symbol.name: symbol for symbol in (alpha, theta, Z, E, a21, _RHO)} | {"varsigma": varsigma, "xi": xi}
    if "chi20" in text:
        names["chi20"] = expression("chi20")
    names["polylog"] = lambda order, z: _sp.polylog(order, z, evaluate=False)
    formula = _sp.parse_expr(text, names)
    return _unfold(formula) if formula.has(_RHO) else formula


def expression(name: str) -> _sp.Expr:
    """The closed form of a coefficient, a piece or a constant in `EXPRESSIONS`.

    >>> from fockext import symbolic
    >>> symbolic.expression("psi21")
    -Z*(-2 + pi)*sin(alpha)*cos(theta)/(3*pi)
    """
    return _load("expression", name)


def rhs(name: str) -> _sp.Expr:
    """The h in (Lambda^2 - k(k + 4)) psi = h, for any piece in `RIGHT_HAND_SIDES`.

    >>> from fockext import symbolic
    >>> symbolic.rhs("psi20_0")
    2*E - 1
    """
    return _load("rhs", name)


def _indexed(kind: str, l: int, lowest: int = 0) -> _sp.Expr:
    return _load(kind, str(_validate.integer("l", l, lowest, _core.MAX_L)))


def sigma(l: int) -> _sp.Expr:
    """The term sigma_l(alpha) of chi20.

    >>> from fockext import symbolic
    >>> symbolic.sigma(3).subs(symbolic.alpha, 1).evalf(10)
    0.01165935983
    """
    return _indexed("sigma", l)


def tau(l: int) -> _sp.Expr:
    """The term tau_l(alpha) of psi41_2d.

    >>> from fockext import symbolic
    >>> symbolic.tau(3).subs(symbolic.alpha, 1).evalf(10)
    -0.003032661873
    """
    return _indexed("tau", l)


def phi(l: int) -> _sp.Expr:
    """The term phi_l(alpha) of psi30_2c.

    >>> from fockext import symbolic
    >>> symbolic.phi(3).subs(symbolic.alpha, 1).evalf(10)
    0.001823832220
    """
    return _indexed("phi", l)


def A2(l: int) -> _sp.Expr:
    """The exact `fockext.paper.A2`.

    >>> from fockext import symbolic
    >>> symbolic.A2(4).evalf(30)
    -0.000222746810221101571843414734571
    """
    return _indexed("A2", l, 3)


def c(l: int) -> _sp.Expr:
    """The exact `fockext.paper.c`.

    >>> from fockext import symbolic
    >>> symbolic.c(1)
    -1/9 - log(2)/18 + pi/36
    """
    return _indexed("c", l)


def harmonic(k: int, l: int) -> _sp.Expr:
    """The unnormalised Y_kl.

    >>> from fockext import symbolic
    >>> symbolic.harmonic(2, 1)
    sin(alpha)*cos(theta)
    """
    if _validate.integer("k", k, 0, 1024) % 2:
        raise ValueError(f"k must be even, not {k}")
    l = _validate.integer("l", l, 0, k // 2)
    return _sp.sin(alpha) ** l * _sp.gegenbauer(k // 2 - l, l + 1, _sp.cos(alpha)) * _sp.legendre(l, _sp.cos(theta))


def angular_momentum(f: _sp.Expr) -> _sp.Expr:
    """The operator Lambda^2 applied to a function of alpha and theta.

    >>> from fockext import symbolic
    >>> Y = symbolic.harmonic(2, 1)
    >>> (symbolic.angular_momentum(Y) / Y).simplify()  # k (k + 4)
    12
    """
    in_theta = _sp.diff(f, theta, 2) + _sp.cot(theta) * _sp.diff(f, theta)
    return -4 * (_sp.diff(f, alpha, 2) + 2 * _sp.cot(alpha) * _sp.diff(f, alpha) + in_theta / _sp.sin(alpha) ** 2)


def __getattr__(name: str) -> _sp.Expr:
    if name in EXPRESSIONS:
        return expression(name)
    hint = f"; it has no closed form, but rhs({name!r}) is its right-hand side" if name in RIGHT_HAND_SIDES else ""
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}{hint}")


def __dir__() -> list[str]:
    return sorted([*__all__, *EXPRESSIONS])
