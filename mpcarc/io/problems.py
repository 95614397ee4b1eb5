"""Write a problem so that it reads back."""

import json
import os
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from importlib import import_module
from io import BytesIO
from typing import Any

from mpcarc.errors import InputError
from mpcarc.files import suffix_of, write
from mpcarc.io.options import GRAPH
from mpcarc.io.tables import as_delimited
from mpcarc.io.text import check_distinct, quoted, read_name
from mpcarc.io.workbooks import as_workbook
from mpcarc.problem import MarkedDAG, Schedule, as_problem

TABLES = (".csv", ".tsv", ".xlsx")
_SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": " "}
_UNWRITABLE = {  # names that a format has no escape for, or that networkx reads as something else
    ".txt": "\n",
    ".graphml": "[\x00-\x08\x0b-\x1f\ufffe\uffff]",
    ".gml": r"\A(\(\)|\[\])\Z",
    **dict.fromkeys([".dot", ".gv"], r'\\(["\n]|\Z)|\A%|\x00'),
}


def write_problem(problem: Any, file: str | os.PathLike[str]) -> None:
    """Write a problem in the format that the file's suffix names.

    Parameters
    ----------
    problem : Schedule, MarkedDAG or networkx.DiGraph
        Of a schedule, the tasks and their places are written. Its rules are given again when it is read.
    file : path
        ``.csv``, ``.tsv`` or ``.xlsx``. For a graph also ``.txt`` (an edge list), ``.graphml``, ``.gml``, ``.json``,
        ``.dot`` or ``.gv``.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_problem(MarkedDAG.from_arcs([("a", "b", True)], nodes=["c"]), file := Path(folder, "graph.csv"))
    ...     print(file.read_text(encoding="utf-8"), end="")
    source,target,marked
    a,b,1
    c,,
    """
    problem = as_problem(problem)
    names = list(text_names(problem.labels).values())
    sheets: dict[str, list[Sequence[Any]]]
    if isinstance(problem, Schedule):
        suffix = suffix_of(file, TABLES, "a schedule")
        columns = {"id": names, **task_columns(problem)}
        sheets = {"schedule": [list(columns), *zip(*columns.values(), strict=True)]}
    else:
        suffix = suffix_of(file, (*TABLES, ".txt", *_WRITERS), "a graph")
        graph = MarkedDAG(tuple(names), problem.tails, problem.heads, problem.marked)
        for name in names if suffix in _UNWRITABLE else ():
            if re.search(_UNWRITABLE[suffix], name):
                raise InputError(f"a {suffix} file cannot hold the name {quoted(name)}; write .csv or .json instead")
        if suffix in _WRITERS:
            return write(file, _WRITERS[suffix](graph))
        linked = {*graph.tails.tolist(), *graph.heads.tolist()}
        lone = [(name, None, None) for k, name in enumerate(names) if k not in linked]
        sheets = {"graph": [GRAPH, *((u, v, int(mark)) for u, v, mark in graph.arcs()), *lone]}
    write_tables(sheets, file, suffix)


def task_columns(schedule: Schedule) -> dict[str, list[Any]]:
    """Each task's start and end, and its base or else its origin and destination."""
    ticks = {"start": schedule.start.tolist(), "end": schedule.end.tolist()}
    columns: dict[str, list[Any]] = {side: list(map(schedule.clock.instant, ticks[side])) for side in ticks}
    for k, title in enumerate(place_titles(schedule)):
        columns[title] = [place[k] for place in schedule.places]
    return columns


def place_titles(schedule: Schedule) -> list[str]:
    """The columns that a schedule's places need."""
    return [] if not schedule.places else ["base"] if schedule.has_bases else ["origin", "destination"]


def write_tables(sheets: Mapping[str, Sequence[Sequence[Any]]], file: str | os.PathLike[str], suffix: str) -> None:
    """Write a workbook, or the one table of a text file."""
    first, *_ = sheets.values()
    write(file, as_workbook(sheets) if suffix == ".xlsx" else as_delimited(first, _SEPARATORS[suffix]))


def text_names(labels: Iterable[Hashable]) -> dict[Hashable, str]:
    """Each label as a file holds it. Labels such as ``7`` and ``"7"`` would read back as one node."""
    names = {label: read_name(str(label), "the problem") for label in labels}
    check_distinct(names.values(), "as text")
    return names


def _by_networkx(writer: str, graph: MarkedDAG) -> bytes:
    getattr(import_module("networkx"), writer)(graph.to_networkx(), buffer := BytesIO())
    return buffer.getvalue()


def _node_link(graph: MarkedDAG) -> str:
    nodes = [{"id": name} for name in graph.labels]
    edges = [dict(zip(GRAPH, arc, strict=True)) for arc in graph.arcs()]
    data = {"directed": True, "multigraph": False, "graph": {"format": 1}, "nodes": nodes, "edges": edges}
    return json.dumps(data, ensure_ascii=False) + "\n"


def _dot(graph: MarkedDAG) -> str:
    names = {name: '"' + str(name).replace('"', '\\"') + '"' for name in graph.labels}
    lines = ["digraph {", "  rankdir=LR;", *(f"  {name};" for name in names.values())]
    lines += [f"  {names[u]} -> {names[v]}{' [style=dashed]' * mark};" for u, v, mark in graph.arcs()]
    return "\n".join([*lines, "}\n"])


_WRITERS: dict[str, Callable[[MarkedDAG], str | bytes]] = {
    ".graphml": partial(_by_networkx, "write_graphml_xml"),
    ".gml": partial(_by_networkx, "write_gml"),
    ".json": _node_link,
    ".dot": _dot,
    ".gv": _dot,
}
