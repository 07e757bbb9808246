"""Reads the public header's declarations, so that the other languages bind exactly what it declares."""

import re
from dataclasses import dataclass

from codegen.emit.c_header import Arguments


@dataclass(frozen=True)
class Prototype:
    result: str
    c_name: str
    arguments: Arguments

    @property
    def short_name(self) -> str:
        return self.c_name.removeprefix("fockext_")


def _typed_name(text: str) -> tuple[str, str]:
    kind, name = re.split(r"(?=\b\w+$)", " ".join(text.split()))
    return kind.strip(), name


def read_prototypes(header: str) -> list[Prototype]:
    return [
        Prototype(*_typed_name(head), [] if arguments == "void" else [_typed_name(a) for a in arguments.split(",")])
        for head, arguments in re.findall(r"^(\w[\w *]*fockext_\w+)\(([^)]*)\);", header, re.MULTILINE)
    ]


def read_integers(header: str) -> dict[str, int]:
    """The macros and enumerators."""
    return {
        name: int(value)
        for name, value in re.findall(r"^(?:#define |    )(FOCKEXT_\w+) (?:= )?(\d+)", header, re.MULTILINE)
    }
