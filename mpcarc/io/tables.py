"""Delimited text and data frames as rows of text, and rows as delimited text."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import partial
from itertools import islice
from typing import Any

from mpcarc.errors import InputError
from mpcarc.io.limits import MOST, check_limit
from mpcarc.io.text import StoredNumber, guard, read_name, unguard
from mpcarc.problem.clock import finest_unit

Line = tuple[int, list[str]]  # its number in the file, and its cells
HEAD = 100  # rows in which a header is looked for
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(#.*)|(\{.{0,1000}\}(?=\s*$)|\S+)')


class Comment(list[str]):
    """The cells of a line that starts with ``#``. It may still be the header."""


@dataclass(frozen=True, eq=False)
class Table:
    """One way to see a source as rows. ``rows()`` starts from the top and leaves out blank rows."""

    source: str
    rows: Callable[[], Iterator[Line]]
    separator: str = ""  # none in a sheet or a frame
    sheet: str = ""
    values: Sequence[Any] = ()  # a frame's own columns
    epoch: date = date(1899, 12, 30)  # day 0 of a spreadsheet

    def at(self, number: int) -> str:
        """A row's place, for a message."""
        return f"{self.source}, {'line' if self.separator else 'row'} {number}"

    def head(self) -> list[Line]:
        """The first rows. A fault among them is left for the full reading, as this may be the wrong separator."""
        found: list[Line] = []
        with suppress(InputError) if self.separator else nullcontext():
            found.extend(islice(self.rows(), HEAD))
        return found

    def name(self, cell: str, number: int) -> str:
        """A cell as a name, without the apostrophe that keeps a spreadsheet from running it."""
        name = read_name(cell, self.at(number))
        is_own = not self.separator or name[1:2].isspace()  # a sheet needs no guard, and no name starts with a space
        return name if is_own else unguard(name)


def text_tables(text: str, source: str) -> list[Table]:
    """The text under each usual separator, the likeliest first. (``csv.Sniffer`` fails on a title row.)"""
    check_limit(text.count("\n"), "lines", source)
    separators = "\t;|, "
    if hint := re.match(r'"?sep=(.)"?\n', text):
        separators, text = hint[1], text[hint.end() - 1 :]

    def table(separator: str) -> Table:
        rows = _spaced_rows if separator == " " else partial(_delimited_rows, separator=separator)
        return Table(source, partial(rows, text, source), separator)

    def fit(table: Table) -> tuple[bool, int, int]:
        widths = [len(cells) for _, cells in table.head() if not isinstance(cells, Comment)]
        wide, split = sum(width > 2 for width in widths), sum(width > 1 for width in widths)
        return table.separator != " " and 2 * split >= len(widths) > 0, wide, split  # spaces also occur inside cells

    return sorted(map(table, separators), key=fit, reverse=True)


def _lines(text: str, source: str) -> Iterator[str]:
    most = MOST["characters in a line"]
    for match in re.finditer(f".{{1,{most + 1}}}\n?|\n", text):
        if match.end() - match.start() > most:
            check_limit(most + 1, "characters in a line", source)
        yield match[0]


def _delimited_rows(text: str, source: str, separator: str) -> Iterator[Line]:
    raw: list[str] = []  # the lines of the current row, since a quoted "#" starts no comment

    def lines() -> Iterator[str]:
        for line in _lines(text, source):
            raw.append(line)
            yield line
        if raw:  # the reader wants more of a row, and the file has ended
            raise csv.Error

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            first, number = raw[0], reader.line_num - len(raw) + 1
            if len(raw) > 1:  # a stray quote swallows rows, and only the strict reader notices
                next(csv.reader(raw, delimiter=separator, skipinitialspace=True, strict=True))
            raw.clear()
            if first[0] == "#" and (len(cells) == 1 or first[1] == " "):
                yield number, Comment(cells)
            elif "".join(cells).strip():
                yield number, cells
    except csv.Error:
        raise InputError(
            f"{source}, line {reader.line_num - len(raw) + 1}: a quotation mark is not closed, or a cell is above "
            f"the limit of {csv.field_size_limit():,} characters; close the quotation or shorten the cell"
        ) from None


def _spaced_rows(text: str, source: str) -> Iterator[Line]:
    for number, line in enumerate(_lines(text, source), 1):
        cells = line.split()
        if cells and cells[0][0] in "#%":
            yield number, Comment(line.lstrip("#% \t").split())
        elif '"' in line or "#" in line or "{" in line:
            yield number, [bare or inner.replace('""', '"') for inner, note, bare in _WORD.findall(line) if not note]
        elif cells:
            yield number, cells


def frame_table(frame: Any, header: bool) -> Table:
    """A pandas frame. Its header is row 0, and an index that holds names counts as a last column."""
    check_limit(len(frame), "lines", "the frame")
    names = [str(name[-1] if isinstance(name, tuple) else name) for name in frame.columns]
    columns = [frame.iloc[:, k] for k in range(len(names))]
    for k, name in enumerate(frame.index.names):
        level = frame.index.get_level_values(k).to_series()
        if str(name) not in names and (name is not None or level.dtype.kind == "O"):
            names.append("index" if name is None else str(name))
            columns.append(level)
    texts = [[cell_text(value) for value in column.astype(object).where(column.notna(), None)] for column in columns]
    stamps = [k for k, column in enumerate(columns) if column.dtype.kind == "M"]
    if all(text[10:] in ("", " 00:00") for k in stamps for text in texts[k]):  # pandas has no other type for dates
        texts = [[text[:10] for text in column] if k in stamps else column for k, column in enumerate(texts)]
    rows = [(k, list(row)) for k, row in enumerate(zip(*texts, strict=True), 1) if "".join(row).strip()]
    return Table("the frame", lambda: iter([(0, names), *rows] if header else rows), values=columns)


def cell_text(value: Any) -> str:
    """A typed cell as text that can be read in one way only."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return StoredNumber(int(value) if value.is_integer() else float(value))
    if isinstance(value, datetime):
        return value.isoformat(" ", "auto" if value.second or value.microsecond else "minutes")
    if isinstance(value, timedelta):
        minutes, rest = divmod(abs(value), timedelta(minutes=1))
        sign = "-" if value < timedelta(0) else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02}:{rest.seconds:02}.{rest.microseconds:06}"
    return "" if value is None else str(value)


def unmistakable(text: str) -> str:
    """A stored number with a fourth decimal where it has three, since 1.125 could be read as 1125."""
    return text + "0" if isinstance(text, StoredNumber) and text[-4:-3] == "." and "e" not in text else text


def as_delimited(rows: Sequence[Sequence[Any]], separator: str) -> bytes:
    """A file in which no cell runs as a formula, and from which :func:`text_tables` reads each one back."""
    special = re.compile(r'[\s"#%{]' if separator == " " else rf'^#|["\n\t;,|{separator}]')
    unit = finest_unit(value for row in rows for value in row if isinstance(value, datetime))

    def field(value: Any) -> str:
        if isinstance(value, datetime):
            return value.isoformat(" ", unit)
        if not isinstance(value, str):
            return unmistakable(cell_text(value))
        text = guard(value)
        return '"' + text.replace('"', '""') + '"' if special.search(text) else text

    text = "".join(separator.join(map(field, row)).rstrip(" ") + "\n" for row in rows)
    # Excel takes a file without a byte-order mark for the local code page
    return text.encode("utf-8" if text.isascii() or separator == " " else "utf-8-sig")
