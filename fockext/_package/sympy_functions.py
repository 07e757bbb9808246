"""The nodes of `fockext.symbolic` that tell `lambdify` how they are evaluated."""

from typing import Any

import mpmath
import sympy as sp


def _call(printer: Any, name: str, *arguments: sp.Expr) -> str:
    return f"{printer._module_format(name)}({', '.join(map(printer._print, arguments))})"


class Cl2(sp.Function):
    """Clausen's function, Im Li2(exp(i x))."""

    nargs = 1

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -sp.log(2 - 2 * sp.cos(self.args[0])) / 2

    def _eval_mpmath(self) -> Any:
        return lambda x: mpmath.clsin(2, x), self.args

    def _eval_rewrite_as_polylog(self, x: sp.Expr, **_: Any) -> sp.Expr:
        return (sp.polylog(2, sp.exp(sp.I * x)) - sp.polylog(2, sp.exp(-sp.I * x))) / (2 * sp.I)

    def _numpycode(self, printer: Any) -> str:
        return _call(printer, "fockext.clausen", *self.args)

    _pythoncode = _numpycode

    def _mpmathcode(self, printer: Any) -> str:
        return _call(printer, "mpmath.clsin", sp.Integer(2), *self.args)


class hyper(sp.hyper):
    """Gauss's hypergeometric function. SymPy's own class has no SciPy form."""

    def fdiff(self, argindex: int = 3) -> sp.Expr:
        return super().fdiff(argindex).replace(sp.hyper, hyper)

    def _numpycode(self, printer: Any) -> str:
        return _call(printer, "scipy.special.hyp2f1", *self.ap, *self.bq, self.argument)

    def _mpmathcode(self, printer: Any) -> str:
        return _call(printer, "mpmath.hyp2f1", *self.ap, *self.bq, self.argument)


class Constant(sp.AtomicExpr):
    """An exact sum of powers of pi that would cancel in doubles, so it is summed first. `doit()` opens it.

    It is an atom, or `cse` would take it apart again.
    """

    is_number = is_real = is_commutative = True
    total: sp.Expr

    def __new__(cls, total: sp.Expr) -> "Constant":
        constant = super().__new__(cls)
        constant.total = total
        return constant

    def __getnewargs__(self) -> tuple[sp.Expr]:
        return (self.total,)

    _hashable_content = __getnewargs__

    def doit(self, **_: Any) -> sp.Expr:
        return self.total

    def _eval_evalf(self, prec: int) -> sp.Expr:
        return self.total.evalf(mpmath.libmp.prec_to_dps(prec) + 1)

    def _numpycode(self, _: Any) -> str:
        return f"({float(self.total.evalf(20))!r})"

    _pythoncode = _ccode = _fcode = _numpycode

    def _sympystr(self, printer: Any) -> str:
        return f"({printer._print(self.total)})"

    _mpmathcode = _sympystr

    def _sympyrepr(self, printer: Any) -> str:
        return printer._print(self.total)

    def _latex(self, printer: Any) -> str:
        return rf"\left({printer._print(self.total)}\right)"

    def _pretty(self, printer: Any) -> Any:
        form = printer._print(self.total)
        return type(form)(*form.parens())


def with_safe_constant(total: sp.Add) -> sp.Expr:
    """The same sum, with its constant terms as one `Constant` if they cancel."""
    constant, rest = total.as_independent(*total.free_symbols, as_Add=True) if total.free_symbols else (total, 0)
    cancels = constant.is_Add and abs(constant.evalf()) < 1e-4 * abs(constant.args[0].evalf())
    return Constant(constant) + rest if cancels else total
