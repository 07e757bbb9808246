"""Two special functions for `fockext.symbolic`, which tell `lambdify` how they are evaluated."""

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

    def _pythoncode(self, printer: Any) -> str:
        return _call(printer, "fockext.clausen", *self.args)

    def _mpmathcode(self, printer: Any) -> str:
        return _call(printer, "mpmath.clsin", sp.Integer(2), *self.args)


class hyper(sp.hyper):
    """Gauss's hypergeometric function. SymPy's own class has no SciPy form."""

    def fdiff(self, argindex: int = 3) -> sp.Expr:
        return super().fdiff(argindex).replace(sp.hyper, hyper)

    def _pythoncode(self, printer: Any) -> str:
        return _call(printer, "scipy.special.hyp2f1", *self.ap, *self.bq, self.argument)

    def _mpmathcode(self, printer: Any) -> str:
        return _call(printer, "mpmath.hyp2f1", *self.ap, *self.bq, self.argument)
