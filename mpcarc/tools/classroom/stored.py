"""The files of a course: JSON with a format version, zips, and CSV that a teacher opens in a spreadsheet."""

import codecs
import csv
import hashlib
import io
import json
import re
import zipfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from mpcarc import files
from mpcarc.errors import InputError
from mpcarc.io.text import guard, read_text, unguard

FORMAT = 1


def digest(*parts: object) -> str:
    """A hash that is the same on every machine."""
    return hashlib.sha256(json.dumps(parts).encode("ascii")).hexdigest()


def write(file: Path, content: str | bytes) -> None:
    """Write a whole file or nothing, and make its folder."""
    files.make_folder(file.parent)
    files.write(file, content)


def read_stored(file: Path) -> dict[str, Any]:
    """A JSON file that one of the two commands wrote."""
    with suppress(json.JSONDecodeError, KeyError, AttributeError, TypeError):
        stored: dict[str, Any] = json.loads(read_text(file))
        if stored.pop("format") == FORMAT:
            return stored
    raise InputError(f"{file} is damaged, or comes from another version of mpcarc; restore it, or build a new course")


def stored_text(content: dict[str, Any]) -> str:
    """The text that ``read_stored`` reads."""
    return json.dumps({"format": FORMAT, **content}, indent=1) + "\n"


def read_zip(file: Path) -> dict[str, bytes]:
    """The files in one of the course's zips, by name."""
    try:
        with zipfile.ZipFile(file) as zipped:
            return {name: zipped.read(name) for name in sorted(zipped.namelist())}
    except (OSError, zipfile.BadZipFile):
        raise InputError(f"{file} is missing or damaged; restore it, or delete its folder and assign again") from None


def archive(contents: dict[str, bytes]) -> bytes:
    """A zip file with no dates in it, so that the same contents give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as zipped:
        for name, data in contents.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if data.startswith(b"#!") else 0o100644) << 16
            zipped.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def read_table(file: Path, encoding: str | None = None) -> tuple[list[list[str]], str]:
    """The rows of a CSV file, and whether its first line has commas, semicolons or tabs between the cells."""
    is_ours = file.is_file() and file.read_bytes().startswith(codecs.BOM_UTF8)  # the teacher re-saves only some sheets
    text = read_text(file, None if is_ours else encoding)
    separator = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))
    except csv.Error as error:
        raise InputError(f"{file} is not a CSV file ({error}); save it as CSV") from None
    return [[unguard(cell, numbers=True).strip() for cell in row] for row in rows], separator


def write_table(file: Path, rows: Iterable[Sequence[object]], encoding: str | None = None) -> None:
    """Write a CSV file with the separator and the decimal sign that it has now. Text stays text, and is no formula."""
    old, separator = read_table(file, encoding) if file.exists() else ([], ",")
    signs = (number[1] for row in old for cell in row if (number := re.fullmatch(r"\d+([.,])\d+", cell)))
    sign = "." if separator == "," else next(signs, "," if separator == ";" else ".")
    text = io.StringIO(newline="")
    csv.writer(text, delimiter=separator).writerows(
        [f"{cell:g}".replace(".", sign) if isinstance(cell, float) else guard(cell) for cell in row] for row in rows
    )
    write(file, "\ufeff" + text.getvalue())  # the byte-order mark makes Excel read accented names as UTF-8
