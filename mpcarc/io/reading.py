"""The one way in: decide what a source is, and hand it to its reader."""

import os
import re
from collections.abc import Hashable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from mpcarc.errors import InputError
from mpcarc.io.gerad import check_gtfs, gerad_files, read_gerad
from mpcarc.io.graphs import read_graph
from mpcarc.io.headers import find_layout
from mpcarc.io.networks import READERS
from mpcarc.io.options import GRAPH, ReadOptions, parse_columns
from mpcarc.io.schedules import read_schedule
from mpcarc.io.tables import Table, cell_text, frame_table, text_tables
from mpcarc.io.text import decode, read_bytes
from mpcarc.io.workbooks import ZIP, workbook_tables
from mpcarc.problem import MarkedDAG, Problem, Schedule
from mpcarc.problem.graph import networkx_origin

_SUFFIXES = {".json": "json", ".graphml": "graphml", ".xml": "graphml", ".gml": "gml", ".dot": "dot", ".gv": "dot"}
_OPENINGS = {
    "json": r'\{\s*"',
    "graphml": r"<\?xml|<graphml",
    "gml": r"(?:Creator.*\s+)?(?:Version.*\s+)?graph\s*\[",
    "dot": r"(?i:(?:strict\s+)?(?:di)?graph\b[^,;\t\n{]*\s*\{)",
}


def read(
    source: Any,
    *,
    rest: Any = None,
    connection: Any = None,
    strict: bool = False,
    period: tuple[Any, Any] | None = None,
    columns: str | Mapping[str, Any] | None = None,
    header: bool = True,
    legs: bool = False,
    overnight: bool = False,
    date_order: str | None = None,
    timezone: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    numbers: str | None = None,
) -> Problem:
    """Read a schedule or a graph.

    Parameters
    ----------
    source : path, pandas.DataFrame or networkx.DiGraph
        A table (CSV, TSV, XLSX or a frame) with the columns ``id, start, end`` or ``source, target, marked``;
        an edge list; GraphML, GML, node-link JSON or DOT; or the folder of a GERAD instance.
    rest : str, timedelta or number
        The shortest gap that counts as a rest, such as ``"7d"``. A schedule needs it.
    connection : str, timedelta or number, optional
        The shortest gap between two tasks on a path.
    strict : bool
        Whether a gap must be longer than ``rest`` or ``connection``, and not only as long.
    period : pair of times, optional
        Lets the time before a first task, or after a last one, count as the rest.
    columns : str or dict, optional
        Columns by name or by number from 1, as in ``"id=trip,start=5+6"``. ``"base=none"`` and
        ``"origin=none"`` switch places off.
    header : bool
        False if the first row is data.
    legs : bool
        Merge the rows of one id into one task, from their first start to their last end.
    overnight : bool
        An end that has no date and does not lie after its start is on the next day.
    date_order : {"dmy", "mdy", "ymd"}, optional
        Needed only if no date in the file shows the order.
    timezone : str, optional
        The zone of the times that have none, such as ``"Europe/Paris"``.
    decimal : {"point", "comma"}, optional
        Needed only if no number in the file shows the decimal mark.
    sheet : str, optional
        Needed only if several sheets of a workbook hold data.
    encoding : str, optional
        Needed only for text that is not Unicode, such as ``"cp1252"``.
    numbers : {"hhmm", "days", "hours", "minutes", "seconds"}, optional
        What a time such as ``930`` means. Needed only if the file does not show it.

    Returns
    -------
    Schedule or MarkedDAG
        Names from a file are text. A frame or a networkx graph keeps its own labels. Print the problem to see
        which columns gave what, which were not used, and the rules.

    Raises
    ------
    InputError
        Naming the file, the line and the remedy. Messages spell a keyword as its flag: ``--date-order``.

    Examples
    --------
    >>> import pandas as pd
    >>> read(pd.DataFrame({"From": ["a", "b"], "To": ["b", "c"], "Marked": ["yes", "no"]}))
    <MarkedDAG: 3 nodes, 2 arcs, 1 marked>
    Read 3 nodes and 2 arcs (1 marked) from the frame: source from 'From', target from 'To', marked from 'Marked'.
    >>> read(pd.DataFrame({"trip": ["x"], "start": ["31 Jan 2026 8:00"], "duration": ["5h"]}), rest="7d").to_frame()
      id               start                 end
    0  x 2026-01-31 08:00:00 2026-01-31 13:00:00
    """
    roles = parse_columns(columns)
    options = ReadOptions(
        rest, connection, strict, period, legs, overnight, date_order, timezone, decimal, roles, header, numbers
    )
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        return _from_frame(frame_table(source, header), options)
    if hasattr(source, "is_directed"):
        options.check_rules("this", GRAPH)
        return replace(MarkedDAG.from_networkx(source), origin=networkx_origin(source))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"cannot read a {type(source).__name__}; give a path, a data frame or a networkx.DiGraph")

    file = Path(os.path.expanduser(source))
    if files := gerad_files(file):
        return read_gerad(files, options, encoding)
    if os.path.isfile(file / "stop_times.txt"):
        raise InputError(f"{file} is a GTFS feed; give its stop_times.txt, with only the trips of one day's service")
    if os.path.isdir(file):
        raise InputError(f"{file} is a folder; give a file, or a GERAD folder with initialSolution.in and day_N.csv")
    data = read_bytes(file)
    if data.startswith(ZIP):
        return _from_tables(workbook_tables(data, str(file), sheet), options)
    if sheet is not None:
        raise InputError(f"{file} is not a workbook; leave out --sheet")
    declared = re.match(rb"<\?xml[^>]*encoding=[\"'](?!utf)([\w-]+)", data[:200], re.IGNORECASE)
    text = decode(data, file, encoding or (declared[1].decode() if declared else None))
    del data
    suffix, opening = file.suffix.lower(), text[:2000].lstrip()
    if not text.strip():
        raise InputError(f"{file} is empty; check that it was saved")
    if opening.upper().startswith("BEGIN:VCALENDAR"):
        raise InputError(f"{file} is an iCalendar file; export the calendar as CSV, which lists each repeated event")
    kind = _SUFFIXES.get(suffix) or next((k for k, start in _OPENINGS.items() if re.match(start, opening)), None)
    if kind is None:
        problem = _from_tables(text_tables(text, str(file)), options, edge_list=suffix not in (".csv", ".tsv"))
        if file.stem.lower() == "stop_times" and isinstance(problem, Schedule):
            check_gtfs(file, problem, encoding)
        return problem
    options.check_rules(file, GRAPH)
    if not header or roles.keys() - {"marked"}:
        raise InputError(f"{file} is not a table; leave out --no-header, and give --columns only marked=ATTRIBUTE")
    return READERS[kind](text, str(file), roles["marked"][0] if roles else None)


def _from_tables(tables: list[Table], options: ReadOptions, edge_list: bool = False) -> Problem:
    layout = find_layout(tables, options, edge_list)
    return read_graph(layout, options) if layout.kind == GRAPH else read_schedule(layout, options)


def _from_frame(table: Table, options: ReadOptions) -> Problem:
    """A frame's labels go back to its owner as they came: 7 stays a number."""
    problem = _from_tables([table], options)
    names = set(problem.labels)
    own: dict[Any, Hashable] = {}
    typed = ({cell_text(cell).strip(): cell for cell in column.dropna()} for column in table.values)
    for values in sorted((values for values in typed if values.keys() <= names), key=len):
        own |= {
            text: cell if isinstance(cell, Hashable) and cell != str(cell) else text for text, cell in values.items()
        }
    assert problem.origin
    cells = {own.get(name, name): others for name, others in problem.origin.cells.items()}
    labels = tuple(own.get(name, name) for name in problem.labels)
    return replace(problem, labels=labels, origin=replace(problem.origin, cells=cells))
