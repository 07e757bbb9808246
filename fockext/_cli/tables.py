"""Writes rows as they come, as a table, CSV or JSON. Every number has the digits to round-trip."""

import json
import sys
from collections.abc import Iterable, Sequence

FORMATS = ("table", "csv", "json")

_COLUMN = 24  # the longest double


def write(style: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    out = sys.stdout
    if style == "json":
        out.write("[")
        for n, row in enumerate(rows):
            out.write(f"{',' if n else ''}\n  {json.dumps(dict(zip(header, row, strict=True)))}")
        out.write("\n]\n")
        return
    template = ",".join(["{}"] * len(header)) if style == "csv" else " ".join([f"{{:<{_COLUMN}}}"] * len(header))
    out.write(template.format(*header).rstrip() + "\n")
    out.writelines(template.format(*row).rstrip() + "\n" for row in rows)
