"""From a SymPy expression to the statements of a vector kernel, in the operations of c/kernels/simd/."""

from collections.abc import Collection, Iterable
from functools import reduce
from typing import NamedTuple

import sympy as sp
from sympy.printing.c import C99CodePrinter

from codegen.derive.closed_forms import grouped
from codegen.emit.text import number, wrap
from codegen.solve.precision import evaluate


class Step(NamedTuple):
    name: sp.Symbol
    value: sp.Expr
    is_wide: bool = False  # in double-double arithmetic


def _in_doubles(polynomial: sp.Expr, variables: list[sp.Symbol]) -> sp.Expr:
    """Each coefficient is summed in multiple precision, and then rounded once."""
    values = {monomial: float(evaluate(c)) for monomial, c in grouped(polynomial, variables).items()}
    return sp.Add(*(sp.Float(value) * monomial for monomial, value in values.items() if abs(value) > 1e-28))


def _horner(polynomial: sp.Expr, variables: list[sp.Symbol]) -> sp.Expr:
    present = [variable for variable in variables if polynomial.has(variable)]
    return sp.horner(polynomial, *present) if present else polynomial


def horner_steps(expression: sp.Expr, outer: list[sp.Symbol], inner: list[sp.Symbol]) -> tuple[list[Step], sp.Expr]:
    """Each product of the outer variables in the sum has a polynomial in the inner ones, which gets a name."""
    steps, total = [], sp.Integer(0)
    for monomial, polynomial in grouped(expression, outer).items():
        name = sp.Symbol("of_" + str(monomial).replace("**", "").replace("*", "_"))
        steps.append(Step(name, _horner(_in_doubles(polynomial, inner), inner)))
        total += name * monomial
    common, values = sp.cse([step.value for step in steps], sp.numbered_symbols("shared"), order="canonical")
    named = [Step(*pair) for pair in common] + [Step(step.name, x) for step, x in zip(steps, values, strict=True)]
    return named, _horner(total, outer)


class VectorPrinter(C99CodePrinter):
    """A sum becomes a chain of fused multiply-adds. Nothing calls libm, and every number is a double."""

    def __init__(self, wide_names: Collection[sp.Symbol] = ()) -> None:
        super().__init__({"allow_unknown_functions": True})
        self._wide_names = wide_names

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return f"narrow({symbol})" if symbol in self._wide_names else symbol.name

    def _print_Float(self, value: sp.Expr) -> str:
        return f"splat({number(float(evaluate(value)))})"

    _print_Integer = _print_Rational = _print_Half = _print_Zero = _print_Float

    def _print_Function(self, call: sp.Function) -> str:
        """Integers among its arguments stay integers."""
        return f"{call.func}({', '.join(str(x) if x.is_integer else self._print(x) for x in call.args)})"

    def _factors(self, product: sp.Expr) -> list[str]:
        constant, rest = product.as_independent(*product.free_symbols, as_Add=False)
        factors = [self._print(x) for x in sp.Mul.make_args(rest)]
        factors = [f"({text})" if x.is_Add else text for x, text in zip(sp.Mul.make_args(rest), factors, strict=True)]
        return [self._print_Float(constant)] * (constant != 1) + factors

    def _print_Mul(self, product: sp.Expr) -> str:
        return " * ".join(self._factors(product)) if product.free_symbols else self._print_Float(product)

    def _print_Add(self, total: sp.Expr) -> str:
        first, *others = sorted(total.as_ordered_terms(), key=lambda term: term.is_Mul)
        text = self._print(first)
        for term in others:
            *start, last = self._factors(term) if term.is_Mul else [self._print(term)]
            text = f"mul_add({' * '.join(start)}, {last}, {text})" if start else f"{text} + {last}"
        return text

    def _print_Pow(self, power: sp.Expr) -> str:
        base, exponent = power.args
        if exponent.could_extract_minus_sign():
            return f"(1 / ({self._print(base if exponent == -1 else sp.Pow(base, -exponent, evaluate=False))}))"
        return f"integer_power({self._print(base)}, {exponent})"


class WidePrinter(VectorPrinter):
    """The same in double-double arithmetic. A number must be exact as a double."""

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return symbol.name if symbol in self._wide_names else f"widen({symbol})"

    def _print_Float(self, value: sp.Expr) -> str:
        assert sp.Rational(float(value)) == value, value
        return f"widen({super()._print_Float(value)})"

    _print_Integer = _print_Rational = _print_Half = _print_Zero = _print_Float

    def _chain(self, operation: str, operands: Iterable[sp.Expr]) -> str:
        return reduce(lambda left, right: f"{operation}({left}, {right})", map(self._print, operands))

    def _print_Add(self, total: sp.Expr) -> str:
        return self._chain("wide_sum", total.as_ordered_terms())

    def _print_Mul(self, product: sp.Expr) -> str:
        return self._chain("wide_product", product.as_ordered_factors())

    def _print_Pow(self, power: sp.Expr) -> str:
        base, exponent = self._print(power.base), power.exp
        return f"wide_inverse({base})" if exponent == -1 else f"wide_power({base}, {exponent})"


def operation_count(steps: Iterable[Step], result: sp.Expr) -> int:
    return int(sp.count_ops([*(step.value for step in steps), result]))


def statements(steps: list[Step]) -> list[str]:
    wide_names = {step.name for step in steps if step.is_wide}
    lines = []
    for step in steps:
        kind, printer = ("wide", WidePrinter) if step.is_wide else ("vec", VectorPrinter)
        lines.append(statement(f"const {kind} {step.name} = {printer(wide_names).doprint(step.value)};"))
    return lines


def statement(text: str) -> str:
    """Wrapped, with its further lines set in."""
    return "    " + wrap(text, " " * 8).lstrip()
