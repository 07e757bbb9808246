"""The compiled formulas: a vector kernel for each case, and the entries that choose among them."""

import sympy as sp

from codegen.compiled import Formula
from codegen.derive import tau_tables
from codegen.derive.closed_forms import alignment, difference, sin_alpha
from codegen.derive.five_functions import A, L, U, W
from codegen.derive.formulas import readable
from codegen.derive.rho_integrals import rho
from codegen.derive.separable import LegendreTerm
from codegen.derive.sphere import E, Z, varsigma, xi
from codegen.emit import c_printer
from codegen.emit.c_functions import strided_definition
from codegen.emit.c_printer import Step, VectorPrinter
from codegen.emit.text import c_array, c_file, fill_template, notice, number_lines, wrap
from codegen.functions import Function
from codegen.solve.precision import evaluate

_SPECIAL = [L, A, W, U]
_OUTER, _INNER = [Z, E, *_SPECIAL], [difference, varsigma, xi, alignment, sin_alpha]
_MOST_COMMENT_TERMS = 100

_SMALL_RHO = 0.2  # below it, double-double arithmetic would not outlast the tables' cancellation
_LAMBERT_DEPTH = 13  # of the continued fraction for the tangent, which is then good to 1e-30


def _name(formula: Formula, index: tuple[int, ...]) -> str:
    return "_".join(map(str, [formula.name, *index]))


def _function(head: str, meaning: str, steps: list[Step], result: sp.Expr, first_lines: list[str]) -> str:
    comment = wrap(f"{meaning} ({c_printer.operation_count(steps, result)} operations) */", " * ")
    last_line = c_printer.statement(f"return {VectorPrinter().doprint(result)};")
    return "\n".join([f"/{comment[1:]}", head, "{", *first_lines, *c_printer.statements(steps), last_line, "}\n"])


def _kernel(name: str, expression: sp.Expr) -> str:
    steps, result = c_printer.horner_steps(expression, _OUTER, _INNER)
    is_short = len(sp.Add.make_args(expression)) <= _MOST_COMMENT_TERMS
    meaning = (
        f"{name} = {readable(expression)}" if is_short else f"{name}, which is too long to show; see fockext.symbolic"
    )
    used = [f"{v} = at->{v}" for v in _OUTER + _INNER if expression.has(v)]
    first_line = c_printer.statement(f"const vec {', '.join(used)};") if used else "    (void)at;"
    return _function(f"INLINE vec {name}(const formula_point *at)", meaning, steps, result, [first_line])


def _lambert(square: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """The two polynomials in x^2 whose ratio is tan(x)/x."""
    fraction = sp.Integer(2 * _LAMBERT_DEPTH - 1)
    for n in range(_LAMBERT_DEPTH - 1, 0, -1):
        fraction = sp.cancel(2 * n - 1 - square / fraction)
    bottom, top = map(sp.horner, sp.fraction(fraction))
    return top, bottom


def _tau_kernel(formula: Formula) -> str:
    l = sp.Symbol("l", integer=True, positive=True)
    half, square, top, bottom, bracket, quadratic, v, far, reduced = sp.symbols(
        "half_angle square top bottom bracket quadratic v far reduced"
    )
    mu, first_mu, lam, a2 = (sp.Function(f"tau_{name}") for name in ("mu", "first_mu", "lambda", "a2"))
    near, pfaff, below = map(sp.Function, ("tau_taylor", "tau_pfaff", "below"))
    numerator, denominator = _lambert(square)
    over_lambda = bracket / lam(l)
    steps = [
        Step(square, half**2, is_wide=True),
        Step(top, numerator, is_wide=True),
        Step(bottom, denominator, is_wide=True),
        Step(rho, half * top / bottom, is_wide=True),
        Step(bracket, tau_tables.bracket(l, lambda i, x: mu(i, l, x) if x else first_mu(i, l), rho, half), True),
        Step(quadratic, 1 + rho**2),
        Step(v, quadratic**2 * sp.Function("root")(quadratic) * pfaff(l, rho**2 / quadratic)),
        Step(far, tau_tables.reduced(l, over_lambda, a2(l) * v)),
        Step(reduced, below(rho, _SMALL_RHO, near(l, rho), far)),
    ]
    result = LegendreTerm(4, l, reduced).profile.subs(1 + rho**2, quadratic)
    parts = []
    for name, rows in (formula.tau_series or {}).items():
        body = "\n".join(f"    {{{number_lines(float(evaluate(c)) for c in row).lstrip()}}}," for row in rows)
        parts.append(c_array(f"static const double {name}[][{len(rows[0])}]", body))
        parts.append(
            f"INLINE vec {name.lower()}(int l, vec x) {{ return SERIES({name}[l - {tau_tables.FIRST_L}], x); }}\n"
        )
    meaning = (
        "tau_l from the tables of mu, lambda and A2, where rho = tan(half_angle). A small rho takes its Taylor series."
    )
    return "\n".join(
        [*parts, _function(f"OUTLINE vec {formula.name}(int l, vec half_angle)", meaning, steps, result, [])]
    )


def _cases(formulas: list[Formula]) -> list[tuple[Formula, tuple[int, ...]]]:
    """A kernel's number is its place here."""
    return [(formula, index) for formula in formulas for index in formula.cases]


def kernels_header(formulas: list[Formula]) -> str:
    kernels, calls, needs = [], [], []
    for number, (formula, index) in enumerate(_cases(formulas)):
        if formula.tau_series:
            call, need = f"{formula.name}({index[0]}, at[v].half_angle)", "HALF_ANGLE"
        else:
            kernels.append(_kernel(_name(formula, index), formula.cases[index]))
            call = f"{_name(formula, index)}(&at[v])"
            need = "FIVE_FUNCTIONS" if formula.cases[index].has(*_SPECIAL) else "DISTANCES"
        calls.append(f"    case {number}: EACH(v, b) out[v] = {call}; break;")
        needs.append(f"{need},")
    kernels += [_tau_kernel(formula) for formula in formulas if formula.tau_series]
    return fill_template(
        "formulas.h",
        notice=notice(__name__, "codegen/compiled.py"),
        kernels="\n".join(kernels),
        needs=wrap(" ".join(needs)),
        calls="\n".join(calls),
    )


def _entry(formula: Formula, function: Function, numbers: dict[tuple[int, ...], int]) -> str:
    lines = []
    for index, number in numbers.items():
        condition = " && ".join(f"index[{place}] == {value}" for place, value in enumerate(index))
        lines.append(f"    if ({condition}) return {number};" if index else f"    (void)index;\n    return {number};")
    chooser = "\n".join(
        [
            f"static int {formula.name}_number(const double *index)",
            "{",
            *lines,
            *["    return -1;"] * bool(formula.indices),
            "}\n",
        ]
    )
    call = f"fockext_formula_strided({formula.name}_number, {len(formula.indices)}, {len(formula.arguments)}"
    return f"{chooser}\n{strided_definition(function, call)}"


def entries_source(formulas: list[Formula], functions: list[Function]) -> str:
    by_name, parts = {function.name: function for function in functions}, []
    for formula in formulas:
        numbers = {index: number for number, (owner, index) in enumerate(_cases(formulas)) if owner is formula}
        parts.append(_entry(formula, by_name[formula.name], numbers))
    return c_file(__name__, "codegen/compiled.py", parts)
