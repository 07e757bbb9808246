"""The constants and sizes that the hand-written kernels include."""

from codegen.emit.text import c_array, notice, number, number_lines
from codegen.solve.elementary import Constant


def _definition(constant: Constant) -> str:
    whole = isinstance(constant.value, list) and all(isinstance(x, int) for x in constant.value)
    declaration = f"static const {'int' if whole else 'double'} {constant.name.upper()}"
    if isinstance(constant.value, list):
        return f"\n/* {constant.meaning} */\n" + c_array(f"{declaration}[]", number_lines(constant.value))
    return f"{declaration} = {number(constant.value)}; /* {constant.meaning} */\n"


def constants_header(constants: list[Constant], sizes: dict[str, object], free_orders: list[int]) -> str:
    return (
        f"/* {notice(__name__, 'codegen/solve/elementary.py')} */\n"
        "#ifndef FOCKEXT_CONSTANTS_H\n#define FOCKEXT_CONSTANTS_H\n\n"
        + "".join(f"#define {name} {size}\n" for name, size in sizes.items())
        + f"\nstatic const int FREE_ORDERS[] = {{{', '.join(map(str, free_orders))}}}; /* the k of each a_kl */\n\n"
        + "".join(map(_definition, constants))
        + "\n#endif\n"
    )
