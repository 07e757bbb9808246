"""The formulas that codegen derived, as text. Reading them needs no SymPy."""

import json
from functools import cache
from importlib.resources import files


@cache
def catalogue() -> dict[str, dict[str, str]]:
    return json.loads((files("fockext._generated") / "formulas.json").read_text())


def entry(kind: str, name: str) -> str:
    texts = catalogue()[kind]
    if name not in texts:
        raise ValueError(
            f"{name!r} has no {'rhs' if kind == 'rhs' else 'closed form'}; these have one: {', '.join(texts)}"
        )
    return texts[name]
