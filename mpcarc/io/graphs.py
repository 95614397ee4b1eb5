"""A table of arcs as a graph."""

import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from numpy.typing import ArrayLike

from mpcarc.errors import InputError
from mpcarc.io.columns import Column, flag, listed, titled
from mpcarc.io.headers import Layout, is_arc, is_counts
from mpcarc.io.limits import MOST, check_limit
from mpcarc.io.options import GRAPH, ReadOptions
from mpcarc.io.tables import Comment, Line
from mpcarc.io.text import plain, quoted
from mpcarc.io.titles import MARK_ADVICE, read_mark
from mpcarc.problem import MarkedDAG
from mpcarc.problem.origin import Origin


def read_graph(layout: Layout, options: ReadOptions) -> MarkedDAG:
    """One arc a row. A row with no target is a node with no arc."""
    table = layout.table
    columns, roles = _roles(layout, options)
    options.check_rules(table.source, GRAPH)
    source, target, marked = used = [column.place for column in roles]

    def is_data(row: list[str]) -> bool:
        return all(row[k] for k in used) and read_mark(row[marked]) is not None

    records = partial(layout.records, used, is_data)
    numbers: dict[str, int] = {}
    known: dict[str, int] = {}  # by a cell's raw text, so that each spelling is tidied once
    tails, heads, marks = array("i"), array("i"), array("b")

    def node(cell: str, line: int) -> int:
        name = table.name(cell, line)
        known[cell] = numbers.setdefault(name, len(numbers)) if name else -1
        check_limit(len(numbers), "nodes", table.source)
        return known[cell]

    lines_of_counts, lone_nodes = _counts(layout, records, source, target)
    for line, cells in islice(records(), lines_of_counts, None):
        tail = known[cells[source]] if cells[source] in known else node(cells[source], line)
        head = known[cells[target]] if cells[target] in known else node(cells[target], line)
        mark = read_mark(cells[marked])
        if mark is None:
            remedy = MARK_ADVICE if layout.titles else f"{MARK_ADVICE}; if this is a schedule, give --rest"
            raise InputError(f"{table.at(line)}: cannot read {quoted(cells[marked])} as marked or not; {remedy}")
        if tail < 0:
            raise InputError(f"{table.at(line)} has no source; fill it in, or delete the row")
        if head >= 0:
            tails.append(tail)
            heads.append(head)
            marks.append(mark)
            if len(marks) > MOST["arcs"]:
                check_limit(len(marks), "arcs", table.source)
        elif mark:
            raise InputError(f"{table.at(line)} is marked but has no target; fill it in, or delete the row")
    unused = [plain(c.title) or str(c) for c in columns if c not in roles and (c.title or c.values)]
    attributes = {name: None for cell in roles[2].values for name in re.findall(r"'(\w+)':", cell)}  # from networkx
    said = ", ".join(f"{role} from {column}" for role, column in zip(GRAPH, roles, strict=True))
    origin = Origin(Path(table.source).name, said, unused + [name for name in attributes if name != "marked"])
    return build_graph([*numbers, *lone_nodes], tails, heads, marks, table.source, origin)


def _roles(layout: Layout, options: ReadOptions) -> tuple[list[Column], list[Column]]:
    """All columns, and those of the source, the target and the mark."""
    columns, given = layout.columns(layout.table.head(), options)
    free = [column for column in columns if [column] not in given.values()]
    found = {role: titled(free, role) if layout.titles else columns[k : k + 1] for k, role in enumerate(GRAPH)} | given
    for role, rivals in found.items():
        if len(rivals) > 1:
            choices = " or ".join(f"{flag(given | {role: [column]})} for {column}" for column in rivals[:4])
            raise InputError(f"{layout.where}: several columns could be {role}; give {choices}")
    if missing := [role for role in GRAPH if not found[role]]:
        example = ",".join(f"{role}={found[role][0].reference if found[role] else 'NAME'}" for role in GRAPH)
        raise InputError(
            f"{layout.where}: no column for {' or '.join(missing)} among {listed(columns)}; add it, or give "
            f"--columns {example}. If this is a schedule, give --rest"
        )
    if len(roles := [*dict.fromkeys(found[role][0] for role in GRAPH)]) < 3:
        raise InputError(f"{layout.where}: one column has two roles; correct --columns")
    return columns, roles


def _counts(layout: Layout, records: Callable[[], Iterator[Line]], *ends: int) -> tuple[int, list[str]]:
    """How many lines of counts open an edge list, and the nodes that only they speak of."""
    head = [row for row in layout.table.head() if not isinstance(row[1], Comment)]
    if (layout.titles and not isinstance(layout.titles, Comment)) or len(head) < 2 or not is_counts(head[0][1]):
        return 0, []
    line, cells = head[0]
    first, second = ([int(digits[:30]) for digits in re.findall("[0-9]+", " ".join(row))] for _, row in head[:2])
    lines = 2 if len(head) > 2 and is_counts(head[1][1]) and len(first) == len(second) == 1 else 1
    stated = first + second if lines == 2 else first
    could_be_data = is_arc(cells) or any(len(other) == len(cells) < 3 for _, other in head[lines:])
    if is_arc(cells) and max(stated[:2]) < sum(is_arc(other) for _, other in head) - 1:
        return 0, []  # too small to count even the first arcs

    names = set()
    arcs = 0
    for _, row in islice(records(), lines, None):
        arcs += bool(row[ends[1]].strip())
        names |= {row[k].strip() for k in ends} - {""}
        check_limit(len(names), "nodes", layout.table.source)
    nodes = len(names) if stated in ([arcs], [len(names)]) else -1  # as the counts have it
    if len(stated) > 1 and arcs in (stated[:2] if could_be_data else stated):
        nodes = stated[1] if stated[0] == arcs else stated[0]
    if could_be_data and not len(names) <= nodes <= 2 * len(names):
        return 0, []
    check_limit(nodes, "nodes", layout.table.source)
    lowest = 0 if "0" in names else 1
    numbered = [str(lowest + k) for k in range(nodes)] if nodes > len(names) else []
    if could_be_data or not (nodes == len(names) or names <= set(numbered)):
        doubt = "could be data, or the counts" if could_be_data else "looks like counts, but not those"
        raise InputError(
            f"{layout.table.at(line)}: {quoted(' '.join(cells))} {doubt} of the {len(names)} nodes and {arcs} arcs "
            f"below. If it is counts, delete it. If it is data, put the header {' '.join(GRAPH)} above it"
        )
    return lines, [name for name in numbered if name not in names]


def build_graph(
    names: Sequence[str], tails: ArrayLike, heads: ArrayLike, marks: ArrayLike, source: str, origin: Origin
) -> MarkedDAG:
    """The graph, or the message about its cycle with the file's name."""
    try:
        return replace(MarkedDAG.from_arrays(names, tails, heads, marks), origin=origin)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
