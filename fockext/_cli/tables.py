"""Writes rows as they come, as a table, CSV or JSON. Every number has the digits to round-trip."""

import csv
import json
import sys
from collections.abc import Iterable, Sequence
from itertools import chain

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
    if style == "csv":
        csv.writer(out, lineterminator="\n").writerows(chain([header], rows))
        return
    first = next(rows := iter(rows))
    rows, template = (
        chain([first], rows),
        " ".join(f"{{:<{max(_COLUMN, len(x) + 6 if isinstance(x, str) else 0)}}}" for x in first),
    )
    out.write(template.format(*header).rstrip() + "\n")
    out.writelines(template.format(*row).rstrip() + "\n" for row in rows)
