"""Polynomial tables as C, with the functions that evaluate them."""

from collections.abc import Mapping, Sequence

import sympy as sp

from codegen.emit.c_header import batch_prototype, prototype
from codegen.emit.text import c_array, c_file, number_lines
from codegen.functions import PARAMETERS, Function, parameters_of
from codegen.solve.chart import Powers
from codegen.solve.fit import Table

# See fockext_shape in fockext/c/kernels/internal.h.
BAND_ROWS = 4
SIZE_STEP = 16


def _storage_order(row_lengths: Sequence[int]) -> list[Powers]:
    return [
        (i, j)
        for first in range(0, len(row_lengths), BAND_ROWS)
        for i in range(row_lengths[first])
        for j in range(first, first + BAND_ROWS)
    ][::-1]


def padded_size(row_lengths: Sequence[int]) -> int:
    return -(-len(_storage_order(row_lengths)) // SIZE_STEP) * SIZE_STEP


def shape(name: str, row_lengths: Sequence[int]) -> tuple[str, str]:
    """The definition that a fockext_shape needs, and its initialiser."""
    lengths = [0] * (-len(row_lengths) % BAND_ROWS) + list(reversed(row_lengths))
    definition = f"static const unsigned char {name}_rows[] = {{{', '.join(map(str, lengths))}}};\n"
    return definition, f"{{{len(lengths)}, {name}_rows, {padded_size(row_lengths)}}}"


def polynomial_lines(comment: object, polynomial: Mapping[Powers, float], row_lengths: Sequence[int]) -> str:
    values = [polynomial.get(powers, 0.0) for powers in _storage_order(row_lengths)]
    return f"    /* {comment} */\n" + number_lines(values + [0.0] * (padded_size(row_lengths) - len(values)))


def _monomial(monomial: sp.Expr) -> str:
    z_power, e_power, *free = (sp.degree(monomial, symbol) for symbol in PARAMETERS)
    return f"    {{{z_power}, {e_power}, {2 + free.index(1) if any(free) else 'NO_SLOT'}}},"


def table_definition(name: str, table: Table, offset: int = 0) -> str:
    rows, initialiser = shape(name, table.row_lengths)
    parameters = parameters_of(table)
    first_slot = PARAMETERS.index(parameters[0]) if parameters else 0
    polynomials = (polynomial_lines(m, polynomial, table.row_lengths) for m, polynomial in table.components.items())
    fields = (table.k, initialiser, len(table.components), f"{name}_monomials", f"{name}_coefficients")
    return (
        f"/* {name}: a polynomial in (x, y) for each monomial in its parameters. */\n{rows}"
        + c_array(f"static const fockext_monomial {name}_monomials[]", "\n".join(map(_monomial, table.components)))
        + c_array(f"static const double {name}_coefficients[]", "\n".join(polynomials))
        + c_array(
            f"const fockext_table fockext_{name}_table",
            "    " + ", ".join(map(str, (*fields, first_slot, len(parameters), offset))),
        )
    )


def table_functions(function: Function) -> str:
    table, parameters = f"&fockext_{function.name}_table", function.arguments[2:]
    values = f"(const double[]){{{', '.join(parameters)}}}" if parameters else "NULL"
    return (
        f"{prototype(function)}\n{{\n    return fockext_table_value({table}, alpha, theta, {values});\n}}\n\n"
        f"{batch_prototype(function)}\n{{\n    fockext_table_batch({table}, n, alpha, theta, {values}, out);\n}}\n"
    )


def coefficients_source(tables: Mapping[tuple[int, int], Table], functions: list[Function]) -> str:
    parts, offset = [], 0
    for (k, p), table in tables.items():
        parts.append(table_definition(f"psi{k}{p}", table, offset))
        offset += padded_size(table.row_lengths)
    orders = sorted({k for k, _ in tables})
    index = ("    {" + ", ".join(f"&fockext_psi{k}{p}_table" for p in range(k // 2 + 1)) + "}," for k in orders)
    declaration = "const fockext_table *const fockext_tables[FOCKEXT_MAX_ORDER + 1][FOCKEXT_MAX_ORDER / 2 + 1]"
    parts.append(c_array(declaration, "\n".join(index)))
    parts += [table_functions(function) for function in functions if function.table and not function.in_paper]
    return c_file(__name__, "codegen/solve/recurrence.py", parts)
