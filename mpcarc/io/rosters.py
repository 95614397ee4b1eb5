"""Write a result: as JSON, as a table, or as a workbook that a planner can hand on."""

import json
import math
import os
import re
from collections.abc import Hashable, Mapping
from datetime import datetime
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from mpcarc.files import suffix_of, write
from mpcarc.io.problems import TABLES, place_titles, task_columns, text_names, write_tables
from mpcarc.io.text import StoredDate, StoredNumber
from mpcarc.io.titles import key
from mpcarc.problem import Result, Schedule

if TYPE_CHECKING:  # it loads SciPy, which reading a file does without
    from mpcarc.formulations.solving import Solution

SUFFIXES = (".json", *TABLES)
SUMMARY = ("format", "status", "nodes", "covered", "paths", "objective", "bound", "method", "solver", "seconds")
STATED = (*SUMMARY, "max_paths")  # the cap is there only if one was set
Cells = list[list[Any]]  # its first row is the header
_HOUR = 3600 * 10**6  # ticks
_LONGEST_CELL = 32_767  # characters, in the format


def result_json(result: Result) -> str:
    """The result as one JSON object, in ASCII, so that any console carries it."""
    data = result.to_dict()
    data["paths"] = [[str(label) for label in path] for path in result.paths]
    data["uncovered"] = [str(label) for label in result.uncovered]
    data |= {"moved": [move | {"node": str(move["node"])} for move in data["moved"]]} if "moved" in data else {}
    text = json.dumps(data, default=lambda value: value.tolist() if hasattr(value, "tolist") else str(value))
    return json.dumps(json.loads(text, parse_constant=lambda name: None))  # JSON has no infinity


def write_result(result: "Result | Solution", file: str | os.PathLike[str]) -> None:
    """Write a result as ``.json``, ``.csv``, ``.tsv`` or ``.xlsx``. The file is replaced whole or not at all.

    A table has a row for each node, with the status and the counts as further columns. A workbook has these on its
    sheet ``summary``, with the input's name and the rules. For a schedule it also keeps the input's other columns, and
    has a sheet ``crew`` with each member's tasks, hours and rest. After a solve with a start, what moved is
    listed too. :func:`read_solution` has an example.
    """
    suffix = suffix_of(file, SUFFIXES, "a result")
    result = result if isinstance(result, Result) else result.to_result()
    problem = result.problem
    names = text_names(problem.labels)
    if suffix == ".json":
        return write(file, result_json(result) + "\n")
    facts = json.loads(result_json(result)) | {"paths": len(result.paths), "seconds": round(result.seconds, 2)}
    summary = {name: facts[name] for name in STATED if name in facts}
    header, *rows = _cover(result, names)
    if suffix != ".xlsx":  # on every row, so that sorting and filtering keep them
        sheets = {"cover": [[*header, *summary], *([*row, *summary.values()] for row in rows)]}
    else:
        sheets = {"cover": [header, *rows]}
        summary["input"] = problem.origin.name if problem.origin else None
        if isinstance(problem, Schedule):
            sheets = {"cover": _with_other_columns(sheets["cover"], problem, names), "crew": _crew(result, problem)}
            summary |= _rules(problem)
        summary["explanation"] = " ".join(result.explanation)[:_LONGEST_CELL]
        if result.moved is not None:
            sheets["moved"] = [["task", "before", "after"], *([str(node), *move] for node, *move in result.moved)]
        sheets["summary"] = [list(summary), list(summary.values())]
    write_tables(sheets, file, suffix)


def _cover(result: Result, names: Mapping[Hashable, str]) -> Cells:
    """A row for each node. After a start, ``was`` is the path that the node had there."""
    columns = task_columns(result.problem) if isinstance(result.problem, Schedule) else {}
    paths = zip(result.names, result.paths, strict=True)
    steps = {label: [name, position] for name, path in paths for position, label in enumerate(path, 1)}
    steps |= {label: [None, None] for label in result.reasons}
    columns["reason"] = [result.reasons.get(label, "") for label in names]
    if result.moved is not None:
        before = {str(move.node): move.before for move in result.moved}
        columns["was"] = [before.get(str(label), steps[label][0]) for label in names]
    cells = dict(zip(names, zip(*columns.values(), strict=True), strict=True))
    return [
        ["node", "path", "position", *columns],
        *([names[node], *step, *cells[node]] for node, step in steps.items()),
    ]


def _with_other_columns(cover: Cells, schedule: Schedule, names: Mapping[Hashable, str]) -> Cells:
    if not (schedule.origin and schedule.origin.cells):
        return cover
    header, *rows = cover
    ours = {*header, *map(key, STATED)}  # a column of such a name would be read back as part of the solution
    titles = [f"input {title}" if key(title) in ours else title for title in schedule.origin.unused]
    cells = {name: schedule.origin.cells.get(label, [""] * len(titles)) for label, name in names.items()}
    return [header + titles, *([*row, *map(_as_typed, cells[row[0]])] for row in rows)]


def _as_typed(cell: str) -> Any:
    """An input's cell as a number or a date, if it was one or if nothing is lost."""
    if isinstance(cell, StoredDate):
        return datetime.fromisoformat(cell)
    if isinstance(cell, StoredNumber) or re.fullmatch(r"0|-?[1-9][0-9]{0,9}|-?(0|[1-9][0-9]{0,9})\.[0-9]?[1-9]", cell):
        return float(cell) if math.isfinite(float(cell)) else str(cell)
    return cell[:_LONGEST_CELL]


def _crew(result: Result, schedule: Schedule) -> Cells:
    """A row for each crew member. The rest that it shows is the longest gap."""
    number = {label: i for i, label in enumerate(schedule.labels)}
    instant = schedule.clock.instant
    unit = "hours" if schedule.clock.dated else "time"

    def length(ticks: int) -> Any:
        return round(ticks / _HOUR, 2) if schedule.clock.dated else schedule.clock.duration(ticks)

    rows: Cells = [["crew", "tasks", unit, "rest from", "rest to", f"rest {unit}", "first start", "last end", "names"]]
    rows[0] += place_titles(schedule)
    for k, path in zip(result.names, result.paths, strict=True):
        spans = [(schedule.start.item(number[label]), schedule.end.item(number[label])) for label in path]
        first_start = spans[0][0]
        last_end = spans[-1][1]
        gaps = [(end, start) for (_, end), (start, _) in pairwise(spans)]
        if schedule.period:
            gaps += [(schedule.period[0], first_start), (last_end, schedule.period[1])]
        rest_from, rest_to = max(gaps, key=lambda gap: gap[1] - gap[0])
        at_work = sum(end - start for start, end in spans)
        names = ", ".join(map(str, path))
        if len(names) > _LONGEST_CELL:
            names = names[: _LONGEST_CELL - 1] + "…"
        rest = [instant(rest_from), instant(rest_to), length(rest_to - rest_from)]
        rows.append([k, len(path), length(at_work), *rest, instant(first_start), instant(last_end), names])
        if schedule.places:
            origin, _ = schedule.places[number[path[0]]]
            _, destination = schedule.places[number[path[-1]]]
            rows[-1] += [origin] if schedule.has_bases else [origin, destination]
    return rows


def _rules(schedule: Schedule) -> dict[str, Any]:
    """The rules, each in a form that its flag takes."""
    limits = [schedule.clock.instant(tick) for tick in schedule.period] if schedule.period else [None, None]
    return {
        "rest": schedule.clock.duration_in_words(schedule.rest),
        "connection": schedule.clock.duration_in_words(schedule.connection),
        "strict": "yes" if schedule.strict else "no",
        "period start": limits[0],
        "period end": limits[1],
    }
