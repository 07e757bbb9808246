"""The ions' constants and wave functions as C."""

from codegen.atoms.stage import Ion
from codegen.atoms.trial_basis import FAMILIES, TERMS, leading_power
from codegen.emit.c_tables import polynomial_lines, shape_initialiser, stored
from codegen.emit.text import c_array, c_file, number
from codegen.solve.chart import Shape

SHAPES = [Shape(2, 2 * degree) for _, degree in FAMILIES]


def _ion(ion: Ion) -> str:
    polynomials = []
    for p, (count, _) in enumerate(FAMILIES):
        for n in reversed(range(count)):
            polynomial = {term[2:]: c for term, c in zip(TERMS, ion.coefficients, strict=True) if term[:2] == (p, n)}
            polynomials.append(polynomial_lines(f"(ln R)^{p} (2R - 1)^{n}", stored(polynomial, SHAPES[p])))
    constants = (
        f"    {{{number(value)}, {number(error)}}}, /* {name} */" for name, (value, error) in ion.constants.items()
    )
    return (
        f"/* Z = {ion.z} */\n"
        + c_array(f"static const double constants_{ion.z}[2 + FOCKEXT_FREE_COUNT][2]", "\n".join(constants))
        + c_array(f"static const double coefficients_{ion.z}[]", "\n".join(polynomials))
    )


def atoms_source(ions: dict[int, Ion]) -> str:
    families = (
        f"    {{{leading_power(p)}, {count}, {shape_initialiser(SHAPES[p])}}}," for p, (count, _) in enumerate(FAMILIES)
    )
    index = (
        f"    {{{', '.join(map(number, (*ion.tail, ion.log_origin)))},\n     coefficients_{z}, constants_{z}}},"
        for z, ion in sorted(ions.items())
    )
    parts = [
        c_array("const fockext_atom_family fockext_atom_families[ATOM_FAMILIES]", "\n".join(families)),
        *(_ion(ions[z]) for z in sorted(ions)),
        c_array("const fockext_atom_data fockext_atoms[FOCKEXT_MAX_ATOM]", "\n".join(index)),
    ]
    return c_file(__name__, "generated/atoms.json", parts, "waves")
