"""Small tables, as text and as HTML."""

from __future__ import annotations

from html import escape
from typing import Sequence

Rows = Sequence[Sequence[object]]


def _texts(row: Sequence[object]) -> list[str]:
    def text(value: object) -> str:
        if isinstance(value, float):
            # A date needs its fraction.
            return f"{value:.10g}" if "MJD" in row and value > 1e4 else f"{value:.5g}"
        return "" if value is None else str(value)

    return list(map(text, row))


def text_table(header: Sequence[str], rows: Rows) -> str:
    cells = [list(header), *map(_texts, rows)]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def html_table(header: Sequence[str], rows: Rows) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        inner = "".join(f'<{tag} style="text-align:left">{escape(text)}</{tag}>' for text in _texts(cells))
        return f"<tr>{inner}</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"


def html_block(*parts: str) -> str:
    """The classes keep MathJax away from a dollar sign in a user's name."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
