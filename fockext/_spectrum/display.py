"""Values with only the digits that their uncertainty supports, and tables of them as HTML."""

import html
import math
from collections.abc import Sequence


def with_uncertainty(value: float, uncertainty: float) -> str:
    """As in 1083.33064(12), where the brackets hold the uncertainty of the last digits."""
    if not math.isfinite(value):
        return ""
    if uncertainty == 0:
        return f"{value:g}"
    last = math.floor(math.log10(uncertainty / 3))  # one digit from 3 up, and else two
    return f"{round(value, -last):.{max(-last, 0)}f}({math.ceil(uncertainty / 10.0**last) * 10 ** max(last, 0)})"


def with_digits(value: float, share: float) -> str:
    """For a value that is good to that share of itself."""
    if math.isnan(value):
        return ""
    return f"~{value:.0e}" if share > 0.5 else f"{value:.{max(math.ceil(-math.log10(share)), 2) - 1}e}"


def as_html(caption: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"<table><caption>{html.escape(caption)}</caption>{line('th', header)}{body}</table>"
