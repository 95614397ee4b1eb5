"""Find a table's header, and the rows of data below it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from mpcarc.errors import InputError
from mpcarc.io.columns import TIMES, Column, Given, columns_of, listed, named, titled
from mpcarc.io.options import GRAPH, OPTIONAL, SCHEDULE, UNITS, ReadOptions
from mpcarc.io.tables import Comment, Line, Table
from mpcarc.io.text import plain, quoted
from mpcarc.io.times import kind_of
from mpcarc.io.titles import read_mark

_COUNTED = "n m p sp node nodes vertices edge edges arc arcs marked".split()


@dataclass(frozen=True)
class Layout:
    """A table, the roles of its kind of problem, and its header. With no header, ``top`` is -1."""

    table: Table
    kind: tuple[str, ...]
    top: int = -1
    titles: Sequence[str] = ()

    @property
    def where(self) -> str:
        """The header's place, for a message."""
        return self.table.at(self.top) if self.titles else self.table.source

    def columns(self, rows: Sequence[Line], options: ReadOptions) -> tuple[list[Column], Given]:
        """The columns, with their values in these rows, and those that the user gives a role."""
        body = [row for row in rows if row[0] > self.top and row[1] != self.titles and not isinstance(row[1], Comment)]
        body = [row for row in body if _filled(row[1]) > 1]
        columns = columns_of(self.titles or [""] * max([3, *(len(cells) for _, cells in body)]), body)
        given = {role: named(columns, parts) for role, parts in options.columns.items()}
        for role, parts in options.columns.items():
            if not given[role] and not _is_off(role, parts):
                known = listed(columns) if self.titles else f"the numbers from 1 to {len(columns)}"
                raise InputError(f"{self.where}: no column {quoted('+'.join(parts))} among {known}; correct --columns")
        return columns, given

    def records(self, used: Sequence[int], is_data: Callable[[list[str]], bool]) -> Iterator[Line]:
        """The rows of data, each wide enough for the places that are ``used``. No row that ``is_data`` is dropped."""
        table = self.table
        padding = [""] * (1 + max(used))
        widest = len(self.titles) if table.separator and self.titles else 10**9
        for number, cells in table.rows():
            if isinstance(cells, Comment):
                if number > self.top and table.separator != " " and is_data(cells + padding):
                    raise InputError(f"{table.at(number)} starts with '# ' but looks like data; delete or quote it")
            elif number < self.top and is_data(cells + padding):
                raise InputError(f"{table.at(number)} looks like data but is above the header; move it or delete it")
            elif number > self.top and cells != self.titles:  # files that were joined repeat their header
                if len(cells) > widest and _filled(cells[widest:]):
                    raise InputError(
                        f"{table.at(number)} has {len(cells)} cells and the header has {widest}; name every "
                        "column, and put quotation marks around a cell that holds the separator"
                    )
                if len(cells) == 1 and table.separator.strip(" "):
                    if any(is_arc(cells[0].split(other)) for other in (None, *"\t;,|")):
                        raise InputError(f"{table.at(number)} has another separator than the rest; use one")
                cells = cells + padding[len(cells) :]
                if cells[used[0]] or _filled(cells) > 1 or any(cells[k].strip() for k in used):  # else a remark
                    yield number, cells


def find_layout(tables: Sequence[Table], options: ReadOptions, edge_list: bool = False) -> Layout:
    """Choose among a workbook's sheets or a text's separators. An ``edge_list`` needs no header."""
    kinds: list[tuple[str, ...]] = [GRAPH, SCHEDULE] if options.rest is None else [SCHEDULE, GRAPH]
    if options.columns:
        kinds = [GRAPH if options.columns.keys() & GRAPH else SCHEDULE]
    heads = {table: head for table in tables if (head := table.head())}
    if not heads:
        next(tables[0].rows(), None)  # a fault in the first row is the better message
        raise InputError(f"{tables[0].source} is empty; it needs a header: {','.join(GRAPH)} or {','.join(SCHEDULE)}")
    found = [layout for table in heads if (layout := _header(table, heads[table], kinds, options, 3))]
    if len(found) > 1 and found[0].table.sheet:
        names = ", ".join(quoted(layout.table.sheet) for layout in found)
        raise InputError(f"{found[0].table.source}: several sheets hold data ({names}); choose one with --sheet")
    if found:
        return found[0]
    if edge_list and kinds[0] is GRAPH and not options.columns:
        table = max(heads, key=lambda table: sum(is_arc(cells) for _, cells in heads[table]))
        if is_arc(_first_wide(heads[table])[1]):
            return Layout(table, GRAPH)
    table = max(heads, key=lambda table: len(heads[table]) if table.sheet else 0)
    layout = _header(table, heads[table], kinds[: 1 if options.rest else 2], options, 2)
    layout = layout or Layout(table, kinds[0], *_first_wide(heads[table]))
    if _has_values(layout.titles):
        remedy = "give --no-header" if len(layout.titles) == 3 else "give --no-header, and then --columns by number"
        raise InputError(f"{layout.where}: no header found, only {listed(columns_of(layout.titles))}; {remedy}")
    return layout


def _header(
    table: Table, head: list[Line], kinds: list[tuple[str, ...]], options: ReadOptions, least: int
) -> Layout | None:
    """The first row that names so many of the three roles. A comment is the header only if nothing else is."""
    if not options.header:
        return Layout(table, kinds[0])
    width = max((len(cells) for _, cells in head if not isinstance(cells, Comment)), default=0)
    by_title = {role: parts for role, parts in options.columns.items() if not "".join(parts).isdecimal()}
    for number, cells in sorted(head, key=lambda row: isinstance(row[1], Comment)):
        if isinstance(cells, Comment) and len(cells) > width > 0:  # as in "# columns: source target marked"
            cells = Comment(cells[-width:])
        columns = columns_of(cells)
        for kind in kinds:
            count = sum(_names(columns, role, options) for role in kind)
            has_titles = all(_is_off(role, parts) or named(columns, parts) for role, parts in by_title.items())
            if count >= least and (has_titles or least < 3):
                return None if _has_values(cells) and options.columns else Layout(table, kind, number, cells)
    return None


def _names(columns: list[Column], role: str, options: ReadOptions) -> bool:
    """Whether a column could have this role, if this row were the header."""
    for other in (role, "duration", *UNITS) if role == "end" else (role,):
        if (parts := options.columns.get(other, ["none"])) != ["none"]:
            return _is_off(other, parts) or any(column.title or role == "id" for column in named(columns, parts))
    if role not in ("start", "end"):
        return bool(titled(columns, role))
    known = [column for column in columns if not (column.unknown and column.family == "from")]
    return any(c.side == role or (role == "end" and not c.unknown and c.says("duration", *UNITS)) for c in known)


def _is_off(role: str, parts: list[str]) -> bool:
    return parts == ["row"] if role == "id" else parts == ["none"] and role in OPTIONAL


def _filled(cells: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)


def _first_wide(head: list[Line]) -> Line:
    """The first row that is no comment, no title and no line of counts."""
    rows = [row for row in head if not isinstance(row[1], Comment) and (is_arc(row[1]) or not is_counts(row[1]))]
    return max(rows or head, key=lambda row: min(3, _filled(row[1])))


def _has_values(cells: Sequence[str]) -> bool:
    """Whether a row has what no header has: a last cell that is a mark, or two times."""
    is_mark = len(cells) > 2 and cells[-1].strip() not in ("", "marked") and read_mark(cells[-1]) is not None
    return is_mark or sum(kind_of(plain(cell[:200])) in (*TIMES, "number") for cell in cells[:100]) >= 2


def is_arc(cells: Sequence[str]) -> bool:
    """Whether a row could be a source, a target and a mark."""
    return len(cells) == 3 and read_mark(cells[2]) is not None


def is_counts(cells: list[str]) -> bool:
    """Whether a row could be an edge list's counts, such as ``5 8``, ``n=5 m=8`` or ``p edge 5 8``."""
    words = re.findall(r"[^\s=:,;]+", " ".join(cells[:10]).lower())
    numbers = [word for word in words if re.fullmatch("[0-9]+", word)]
    return 0 < len(numbers) <= 4 and set(words) <= {*numbers, *_COUNTED}
