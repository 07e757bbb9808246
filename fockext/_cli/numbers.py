"""Numbers as people type them: 1.2, -2.9e0, pi/2, 3pi/4."""

import argparse
import math
import re

_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_NUMBER = re.compile(
    rf"(?P<sign>[-+])?(?:(?P<plain>{_DECIMAL})|(?:(?P<times>{_DECIMAL})\*?)?pi)(?:/(?P<over>{_DECIMAL}))?"
)


def _normalise(text: str) -> str:
    return "".join(text.split()).lower().replace("\N{MINUS SIGN}", "-").replace("\N{GREEK SMALL LETTER PI}", "pi")


def number(text: str) -> float:
    parts = _NUMBER.fullmatch(_normalise(text))
    if parts and float(parts["over"] or 1):
        size = float(parts["plain"]) if parts["plain"] else float(parts["times"] or 1) * math.pi
        value = size / float(parts["over"] or 1)
        if math.isfinite(value):
            return -value if parts["sign"] == "-" else value
    raise argparse.ArgumentTypeError(f"{text.strip()!r} is not a finite number such as 1.2, -2.9e0, pi/2 or 3pi/4")


def protect_negatives(arguments: list[str]) -> list[str]:
    """argparse would take -1e-3 or -pi/2 for an option, but not with a space in front."""
    return [f" {text}" if re.match(r"-(\.?\d|pi\b)", text) else text for text in arguments]


def is_word(text: str) -> bool:
    return bool(re.match(r"(?!pi\b|nan$|inf)[a-z]\w", _normalise(text)))
