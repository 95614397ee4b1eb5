"""Where a picture or a sentence goes: into a file, or into a notebook's output."""

import os
import re
from base64 import b64encode
from importlib import import_module
from textwrap import dedent
from typing import Any

from mpcarc.errors import InputError, printable
from mpcarc.files import PICTURES, require, suffix_of, write
from mpcarc.plots.canvas import SVG_OPTIONS, Figure
from mpcarc.plots.gantt import draw_gantt
from mpcarc.plots.graph import draw_graph
from mpcarc.plots.tables import TextTable
from mpcarc.plots.vector import Picture, svg
from mpcarc.problem import Result, Schedule
from mpcarc.problem.origin import counted


def save(result: Result, file: str | os.PathLike[str]) -> None:
    """Draw a result into a PNG, SVG or PDF file: a Gantt chart for a schedule, and otherwise the graph's cover."""
    suffix_of(file, PICTURES, "a picture")
    is_schedule = isinstance(result.problem, Schedule)
    draw = draw_gantt if is_schedule else draw_graph
    node, path = ("task", "crew member") if is_schedule else ("node", "path")
    title = f"{result.covered:,} of {counted(result.nodes, node)} covered by {counted(len(result.paths), path)}"
    verdict = {"optimal": "optimal", "infeasible": "no full cover exists"}.get(result.status, "not proven optimal")
    save_figure(draw(result, title=f"{title}\n({verdict})"), file)


def save_figure(figure: Figure, file: str | os.PathLike[str]) -> None:
    """Write a figure to a PNG, SVG or PDF file, whole or not at all."""
    kind = suffix_of(file, PICTURES, "a picture").removeprefix(".")
    if not isinstance(figure, Picture):  # in memory: on a full disk, the PDF writer would hide the cause of its error
        content = import_module("mpcarc.plots.mpl").encoded(figure, kind)
    elif kind == "svg":
        content = svg(figure).encode()
    else:
        raise InputError(f"a picture that is drawn without matplotlib can only be SVG; end the name {file} in .svg")
    write(file, content)


def png(figure: Figure, dpi: float = 200) -> bytes:
    """The figure as a PNG on opaque white, which also reads on a dark page."""
    return import_module("mpcarc.plots.mpl").encoded(figure, "png", dpi)


def show(figure: Figure | TextTable, *, alt: str = "") -> None:
    """Display a figure or a table in a notebook. ``alt`` says what a figure shows, for readers who cannot see it."""
    if isinstance(figure, TextTable):
        _display({"text/html": figure._repr_html_(), "text/plain": repr(figure)})
    elif isinstance(figure, Picture):
        _display({"image/svg+xml": svg(figure, alt, **(SVG_OPTIONS.get() or {})), "text/plain": alt})
    else:
        for ax in figure.axes:
            ax.axison = ax.axison and bool(ax.has_data() or ax.texts)  # a panel that was left empty is blank
        metadata = {"image/png": {"alt": alt, "width": round(100 * figure.get_figwidth())}}
        _display({"image/png": b64encode(png(figure)).decode(), "text/plain": alt}, metadata=metadata)


def say(markdown: str) -> None:
    """Display Markdown in a notebook, for prose whose numbers are computed. Pass a user's text through `quote`."""
    text = dedent(markdown).strip()
    _display({"text/markdown": text, "text/plain": text})


def _display(bundle: dict[str, str], **options: Any) -> None:
    require("book", "IPython")
    import_module("IPython.display").display(bundle, raw=True, **options)


def quote(text: object) -> str:
    """A user's text as a Markdown code span, in which neither HTML nor maths is read.

    >>> quote("<b>$x_")
    '`<b>$x_`'
    """
    line = printable(text, " ") or " "
    fence = "`" * (1 + max(map(len, re.findall("`+", line)), default=0))
    space = " " if "`" in line else ""
    return f"{fence}{space}{line}{space}{fence}"
