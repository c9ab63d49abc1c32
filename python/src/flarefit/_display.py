"""Small tables, as text and as HTML."""

from __future__ import annotations

from html import escape
from typing import Sequence

Rows = Sequence[Sequence[object]]


def _cell(value: object) -> str:
    if isinstance(value, float):
        # An MJD needs its fraction.
        return f"{value:.5f}".rstrip("0").rstrip(".") if 1e4 <= value < 1e5 else f"{value:.5g}"
    return "" if value is None else str(value)


def text_table(header: Sequence[str], rows: Rows) -> str:
    cells = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def html_table(header: Sequence[str], rows: Rows) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align:left">{escape(_cell(c))}</{tag}>' for c in cells) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"


def html_block(*parts: str) -> str:
    """The classes keep MathJax away from a dollar sign in a user's name."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
