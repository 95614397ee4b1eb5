"""The results table: a CSV file that gains one line as each run ends."""

import csv
import io
import os
import re
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mpcarc.errors import InputError
from mpcarc.files import SHIPPED_RESULTS, shipped, write
from mpcarc.io.text import guard, unguard
from mpcarc.tools.experiments.variants import edition

if TYPE_CHECKING:
    import pandas as pd  # a worker would pay for it in time and memory

FORMAT = 2
OWN_SET = "files"  # the set of the reader's own instances
FAILURES = ("crashed", "hung", "out_of_memory", "refused")
#: ``finished`` comes last, and so shows that a line is whole.
COLUMNS = """format instance set group n seed checksum method solver time_limit memory_limit_mb status objective bound
    covered paths seconds cpu_seconds peak_mb lp_bound root_bound root_objective tree_nodes separation_seconds cuts
    cuts_by_family message method_used solver_used solver_version mpcarc python numpy scipy machine workers
    clock shuffle source rules rounds commit finished""".split()
_NUMBERS = """format n seed time_limit memory_limit_mb objective bound covered paths seconds cpu_seconds peak_mb
    lp_bound root_bound root_objective tree_nodes separation_seconds cuts shuffle rounds""".split()
#: Format 2 added these. A run of format 1 had a limit on wall time, no shuffle and no plug-in.
_ADDED = {"clock": "wall", "shuffle": "0", "source": "", "rules": "", "rounds": "", "commit": ""}
_SETTINGS = ("instance", "checksum", "shuffle", "method", "source", "solver", "time_limit", "clock", "memory_limit_mb")
_HEADER = ",".join(COLUMNS)
_HEADERS = (_HEADER, ",".join(name for name in COLUMNS if name not in _ADDED))
_FOLDERS = re.compile(r"(?<![\w.])(?:[A-Za-z]:)?(?:[\\/][^\\/\s'\"]+)+[\\/]")
_LONGEST_MESSAGE = 1000


def settings(row: dict[str, Any]) -> tuple[Any, ...]:
    """What identifies a run, before it is stored and after. A stored run stands for a planned one if these agree."""
    asked = (float(row[key] or 0) if key in _NUMBERS else row[key] or "" for key in _SETTINGS)
    return *asked, edition(row["method"], row["solver"], row["mpcarc"])


class Store:
    """A results file, opened to add runs. ``statuses`` has the last status under each stored run's settings."""

    def __init__(self, file: str | os.PathLike[str]) -> None:
        self.file = Path(file)
        rows = _read(self.file) if self.file.exists() else []
        self.statuses = {settings(row): row["status"] for row in rows}
        self._append("" if holds_runs(file) else _HEADER + "\n")
        self._rewritten = False

    def add(self, row: dict[str, Any]) -> None:
        """Put a finished run on the disk. Before the first, the file gains new columns and drops a line cut short."""
        if not self._rewritten:
            write(self.file, _HEADER + "\n" + "".join(map(_line, _read(self.file))))
            self._rewritten = True
        measured = {key: value for key, value in row.items() if isinstance(value, float) and key not in _SETTINGS}
        row = row | {key: round(value, 4) for key, value in measured.items()}
        if isinstance(row.get("cuts"), dict):
            row["cuts_by_family"] = " ".join(f"{family}={count}" for family, count in sorted(row["cuts"].items()))
            row["cuts"] = sum(row["cuts"].values())
        row["message"] = _FOLDERS.sub("", row.get("message", ""))[:_LONGEST_MESSAGE]
        row |= {key: " ".join(row.get(key, "").split()) for key in ("message", "cuts_by_family")}
        self._append(_line(row | {"finished": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"}))

    def _append(self, text: str) -> None:
        try:
            with self.file.open("ab", buffering=0) as file:
                file.write(text.encode(errors="replace"))
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"cannot write {self.file}: {error.strerror}; choose another file") from None


def _line(row: dict[str, Any]) -> str:
    line = io.StringIO()
    cells = {key: value if key in _NUMBERS else guard(value) for key, value in row.items()}
    csv.DictWriter(line, COLUMNS, lineterminator="\n").writerow(cells)
    return line.getvalue()


def holds_runs(file: str | os.PathLike[str]) -> bool:
    """Whether a file is a results table, which an export must not replace."""
    try:
        with open(file, encoding="utf-8-sig", errors="replace") as lines:
            return lines.readline(10_000).strip() in _HEADERS
    except OSError:
        return False


def _read(file: Path) -> list[dict[str, str]]:
    """The rows, without a last line that a kill cut short."""
    try:
        text = file.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}; name a file from `mpcarc experiment`") from None
    header, *lines = text.split("\n")
    if text and header not in _HEADERS:
        raise InputError(f"{file}, line 1: this is not a results table of format 1 or {FORMAT}; name another file")
    if lines and not re.search(r",[\d-]{10}T[\d:]{8}Z$", lines[-1]):
        lines.pop()
    return [_row(header, line, f"{file}, line {number}") for number, line in enumerate(lines, 2) if line.strip()]


def _row(header: str, line: str, place: str) -> dict[str, str]:
    try:
        row = _ADDED | dict(zip(header.split(","), next(csv.reader([line])), strict=True))
        numbers = {key: float(row[key] or 0) for key in _NUMBERS}
    except (ValueError, csv.Error):
        raise InputError(f"{place}: this is not a stored run; delete the line to run it again") from None
    if numbers["format"] not in (1, FORMAT):
        raise InputError(f"{place}: this mpcarc reads formats 1 and {FORMAT} only; upgrade it")
    return {key: text if key in numbers else unguard(text) for key, text in row.items()}


def load(file: str | os.PathLike[str] = "full") -> "pd.DataFrame":
    """The stored runs, one in each row. Of runs with the same settings, the last counts.

    Parameters
    ----------
    file : path, optional
        A table from ``mpcarc experiment``. The names ``full``, which is the default, and ``follow-up`` stand for the
        book's runs of those profiles.
    """
    import pandas as pd

    name = os.fspath(file) or "full"
    is_shipped = isinstance(file, str) and name in SHIPPED_RESULTS
    rows = _read(shipped("data", "results", f"{name}.csv") if is_shipped else Path(file))
    frame = pd.DataFrame(list({settings(row): row for row in rows}.values()), columns=COLUMNS)
    frame.attrs["source"] = f"the book's runs of the profile {name}" if is_shipped else f"the runs in {name!r}"
    return frame.assign(**{key: pd.to_numeric(frame[key]) for key in _NUMBERS})
