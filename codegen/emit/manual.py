"""The manual's page of formulas."""

import re
from collections.abc import Mapping

from codegen.derive.formulas import latex_name
from codegen.emit.text import fill_template, notice

_WHOLE = ["psi10", "psi21", "psi20", "psi31", "psi42", "psi41"]
_TRIPLET = ["triplet_psi30", "triplet_psi41", "triplet_psi40"]


def formulas_page(catalogue: Mapping[str, Mapping[str, str]]) -> str:
    def blocks(equations: Mapping[str, str]) -> str:
        return "\n\n".join(f"```math\n{left} = {right}\n```" for left, right in equations.items())

    def named(names: list[str]) -> str:
        return blocks({latex_name(name): catalogue["latex"][name] for name in names})

    pieces = sorted(name for name in catalogue["latex"] if re.match(r"chi|psi(30|41)_", name))
    return fill_template(
        "formulas.md",
        notice=notice(__name__, "codegen/derive/formulas.py"),
        definitions=blocks(catalogue["latex definition"]),
        singlet=named(_WHOLE),
        triplet=named(_TRIPLET),
        pieces=named(pieces),
    )
