"""Small tables for the chapters, which have no pandas when they run in a web page."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np


@dataclass(frozen=True, repr=False)
class TextTable:
    """Rows of text under a row of headings. In a ``headed`` table, each row starts with its own heading."""

    rows: list[list[str]]
    headed: bool

    def __repr__(self) -> str:
        return "\n".join("\t".join(row) for row in self.rows)

    def _repr_html_(self) -> str:
        lines = []
        for k, row in enumerate(self.rows):
            tags = ["th" if k == 0 or (self.headed and place == 0) else "td" for place in range(len(row))]
            cells = "".join(f"<{tag}>{escape(text)}</{tag}>" for tag, text in zip(tags, row, strict=True))
            lines.append(f"<tr>{cells}</tr>")
        body = f"<thead>{lines[0]}</thead><tbody>{''.join(lines[1:])}</tbody>"
        return f'<table class="dataframe tex2jax_ignore mathjax_ignore">{body}</table>'


def table(rows: Any, columns: Iterable[Any] | None = None, corner: str = "") -> TextTable:
    """A table that a notebook displays. A row is a dict or a list, and a dict of rows gives each its heading.

    >>> table({"F1": {"bound": -12.5}, "F2": {"bound": -9.0}}, corner="model").rows
    [['model', 'bound'], ['F1', '-12.5'], ['F2', '-9']]
    """
    headed = isinstance(rows, Mapping)
    body = list(rows.values() if headed else rows)
    names = list(dict.fromkeys(name for row in body for name in row) if columns is None else columns)
    lines = [names, *([row.get(name) for name in names] if isinstance(row, Mapping) else list(row) for row in body)]
    if headed:
        lines = [[heading, *line] for heading, line in zip([corner, *rows], lines, strict=True)]
    return TextTable([[_written(value) for value in line] for line in lines], headed)


def _written(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return f"{value:z.4f}".rstrip("0").rstrip(".")
    return "" if value is None else str(value)
