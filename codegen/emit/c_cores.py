"""The core factor's fitted parameters as C."""

from codegen.cores.table import Element
from codegen.emit.text import c_array, c_file, number, number_lines


def cores_source(elements: dict[int, Element]) -> str:
    rows = (
        f"    /* Z = {z} */\n    {{{number(element.cutoff)}, {{\n{number_lines(element.parameters)}\n    }}}},"
        for z, element in sorted(elements.items())
    )
    table = c_array("const fockext_fitted_core fockext_fitted_cores[FOCKEXT_CORE_MAX_FITTED]", "\n".join(rows))
    return c_file(__name__, "generated/cores.json", [table], "core_factor")
