"""XLSX workbooks: read by openpyxl, and written by XlsxWriter."""

import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, time
from functools import partial
from io import BytesIO
from itertools import islice
from typing import Any

from mpcarc.errors import InputError
from mpcarc.io.limits import check_limit, check_xml, parsing
from mpcarc.io.tables import Line, Table, cell_text
from mpcarc.io.text import Broken, StoredDate, quoted
from mpcarc.problem.clock import finest_unit

ZIP = b"PK\x03\x04"  # how a workbook begins, whatever the file is called
_MOST_ROWS = 1_048_576  # the format's own limit
#: How a workbook spells a character that XML forbids, or an underscore that would look like the start of one
_ESCAPED = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_", re.IGNORECASE)


def workbook_tables(data: bytes, source: str, sheet: str | None = None) -> list[Table]:
    """The visible sheets, or the one that is named."""
    from openpyxl import load_workbook

    with parsing(source, "XLSX"):
        has_formulas = _inspect(data, source)
        load = partial(load_workbook, read_only=True, keep_links=False)
        sheets = load(BytesIO(data), data_only=True).worksheets
        formulas = load(BytesIO(data)) if has_formulas else None
    if sheet is None:
        chosen = [page for page in sheets if page.sheet_state == "visible"] or sheets
    else:
        chosen = [page for page in sheets if page.title.casefold() == str(sheet).casefold()]
        chosen = chosen or [page for k, page in enumerate(sheets, 1) if str(k) == str(sheet)]
    if not chosen:
        names = ", ".join(quoted(page.title) for page in sheets) or "none"
        raise InputError(f"{source} has no such sheet; give --sheet one of its sheets: {names}")
    tables = []
    for page in chosen:
        name = f"{source}, sheet {quoted(page.title)}" if len(sheets) > 1 else source
        rows = partial(_guarded_rows, page, formulas[page.title] if formulas else None, source)
        tables.append(Table(name, rows, sheet=page.title, epoch=page.parent.epoch.date()))
    return tables


def _inspect(data: bytes, source: str) -> bool:
    """Apply the limits to the archive, and say whether it has formulas."""
    has_formulas = False
    with zipfile.ZipFile(BytesIO(data)) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(f"{source} is a zip archive or an .ods file; unpack it, or save it as .xlsx or CSV")
        check_limit(sum(part.file_size for part in archive.infolist()), "bytes unpacked", source)
        for part in archive.infolist():
            with archive.open(part) as stream:
                content = stream.read(part.file_size)  # with a size given, a part that lies about it stops there
            if not part.filename.endswith((".vml", ".svg")):  # drawings, which are never parsed
                check_xml(content, source)
                has_formulas = has_formulas or bool(re.search(rb"<(?:\w+:)?f[ >/]", content))
    return has_formulas


def _guarded_rows(sheet: Any, formulas: Any, source: str) -> Iterator[Line]:
    rows = _rows(sheet, formulas, source)
    while True:
        with parsing(source, "XLSX"):  # never around a yield: its filter of warnings would reach the caller
            block = list(islice(rows, 200))
        if not block:
            return
        yield from block


def _rows(sheet: Any, formulas: Any, source: str) -> Iterator[Line]:
    for page in filter(None, (sheet, formulas)):
        page.reset_dimensions()  # some programs state a wrong size, and rows past it would be dropped
    typed = formulas.iter_rows() if formulas else None
    count = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        check_limit(count := count + len(row), "cells", source)
        if number > _MOST_ROWS:
            raise InputError(f"{source}: above a sheet's limit of {_MOST_ROWS:,} rows; save it as CSV")
        cells = ["" if cell.value is None else _text(cell) for cell in row]
        for k, cell in enumerate(next(typed) if typed else ()):
            if cell.data_type == "f" and row[k].value is None and row[k].data_type == "n":
                cells[k] = Broken("a formula with no stored value")
        if "".join(cells).strip():
            yield number, cells


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str):
        return Broken(value) if cell.data_type == "e" else _ESCAPED.sub(lambda code: chr(int(code[1], 16)), value)
    if isinstance(value, datetime):
        for zero in datetime(1899, 12, 31), datetime(1904, 1, 1):  # a time past 24:00 in a cell that shows the clock
            if 0 <= (value - zero).days < 60:
                return cell_text(value - zero)
        is_a_date = value.time() == time() and "h" not in cell.number_format.lower()
        return StoredDate(value.date() if is_a_date else cell_text(value))
    if isinstance(value, float):
        return cell_text(float(f"{value:.15g}") if abs(value) < 1e15 else value)  # the digits that a sheet shows
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # 7 shown as 007
    return cell_text(value)


def as_workbook(sheets: Mapping[str, Sequence[Sequence[Any]]]) -> bytes:
    """The file of sheets whose first row is a header. Text stays text, whatever it looks like."""
    from xlsxwriter import Workbook

    if any(len(rows) > _MOST_ROWS for rows in sheets.values()):
        raise InputError(f"a sheet holds at most {_MOST_ROWS:,} rows; write a .csv file instead")
    with Workbook(packed := BytesIO(), {"in_memory": True}) as book:
        text = book.add_format({"num_format": "@"})
        bold = book.add_format({"bold": True})
        clocks = {"minutes": "yyyy-mm-dd hh:mm", "seconds": "yyyy-mm-dd hh:mm:ss"}
        dates = {unit: book.add_format({"num_format": form}) for unit, form in clocks.items()}
        for title, rows in sheets.items():
            page = book.add_worksheet(title)
            page.freeze_panes(1, 0)
            forms = []  # of each column's times
            for k, column in enumerate(zip(*rows, strict=True)):
                instants = [value for value in column if isinstance(value, datetime)]
                fits = not any(at.tzinfo or at.microsecond or at.year < 1905 for at in instants)  # in a date cell
                forms.append((finest_unit(instants), fits))
                page.set_column(k, k, min(40, 3 + max(len(str(value)) for value in column)))
            for line, row in enumerate(rows):
                for k, (value, (unit, fits)) in enumerate(zip(row, forms, strict=True)):
                    if isinstance(value, datetime) and fits:
                        page.write_datetime(line, k, value, dates[unit])
                    elif isinstance(value, int | float) and float(f"{value:.15g}") == value:
                        page.write_number(line, k, value)
                    elif str(value).startswith("<r>"):  # XlsxWriter would take this for XML of its own
                        page.write_rich_string(line, k, "<", "r", value[2:])
                    elif value not in (None, ""):
                        cell = value.isoformat(" ", unit) if isinstance(value, datetime) else cell_text(value)
                        page.write_string(line, k, cell, text if line else bold)
    return packed.getvalue()
