"""Published timetables that span several files: the GERAD airline instances, and GTFS feeds."""

import csv
import os
import re
from dataclasses import replace
from pathlib import Path

from mpcarc.errors import InputError
from mpcarc.io.headers import find_layout
from mpcarc.io.limits import check_limit
from mpcarc.io.options import SCHEDULE, ReadOptions
from mpcarc.io.roles import Roles
from mpcarc.io.rows import Task
from mpcarc.io.schedules import build_schedule
from mpcarc.io.tables import text_tables
from mpcarc.io.tasks import read_tasks
from mpcarc.io.text import quoted, read_text
from mpcarc.problem import Schedule
from mpcarc.problem.origin import Origin

_PAIRING = re.compile(r"Pairing\s+(\w+)\s*:\s*Base\s+([^:]*):([^:]*)", re.IGNORECASE)
_FRAME = re.compile(r"\A\s*Solution\s*=\s*\{|\}\s*;?\s*\Z", re.IGNORECASE)


def gerad_files(source: Path) -> list[Path]:
    """The file of pairings and then the files of legs, for an instance's folder or its file of pairings. Else none."""
    source = source / "initialSolution.in" if os.path.isdir(source) else source  # Path.is_dir raises on a long name
    if source.suffix.lower() != ".in" or not os.path.isfile(source):
        return []
    days = sorted(day for day in source.parent.glob("*") if re.fullmatch(r"day_\d+\.csv", day.name, re.IGNORECASE))
    return [source, *days] if days else []


def read_gerad(files: list[Path], options: ReadOptions, encoding: str | None) -> Schedule:
    """A pairing runs from its first departure to its last arrival. A leg flown as a passenger (``TDH_``) counts."""
    pairings, *days = files
    options.check_rules(pairings.parent, SCHEDULE)
    check_limit(sum(file.stat().st_size for file in files if file.is_file()), "bytes", pairings.parent)
    of_legs = replace(options, columns={**options.columns, "origin": ["none"]})
    legs: dict[str, Task] = {}
    period = None
    for day in days:
        layout = find_layout(text_tables(read_text(day, encoding), str(day)), of_legs)
        columns, given = layout.columns(list(layout.table.rows()), of_legs)
        tasks, limits, _ = read_tasks(layout, Roles(columns, given, of_legs))
        period = limits if tasks else period
        for leg in tasks:
            if legs.setdefault(leg.name, leg) is not leg:
                raise InputError(f"{layout.table.at(leg.line)}: the leg {quoted(leg.name)} is listed twice; keep one")
    if len({(type(leg.start), getattr(leg.start, "tzinfo", None)) for leg in legs.values()}) > 1:
        raise InputError(f"{pairings.parent}: the days write their times in different ways; use one, or --timezone")

    text = _FRAME.sub(lambda found: "\n" * found[0].count("\n"), read_text(pairings, encoding))
    groups = {}
    bases = {}
    line = 1
    for space, statement in re.findall(r"([\s;]*)([^;]*)", text):
        where = f"{pairings}, line {line + space.count(chr(10))}"
        line += (space + statement).count("\n")
        if not statement:
            continue
        if not (found := _PAIRING.fullmatch(statement)) or f"P{found[1]}" in groups:
            raise InputError(f"{where}: write this as 'Pairing 1 : Base B : LEG_1 , LEG_2;', with a number of its own")
        names = [name.strip().removeprefix("TDH_") for name in found[3].split(",")]
        if missing := [name for name in names if name not in legs]:
            raise InputError(f"{where}: the leg {quoted(missing[0])} is in no day_N.csv; add the file of its day")
        groups[f"P{found[1]}"] = [legs[name] for name in names]
        bases[f"P{found[1]}"] = (found[2].strip(), found[2].strip())
    bases = {} if options.columns.get("base") == ["none"] else bases
    used = f"{'pairings and bases' if bases else 'pairings'} from {pairings.name}, and legs from {len(days)} files"
    return build_schedule(groups, bases, period, options, Origin(pairings.resolve().parent.name, used))


def check_gtfs(stop_times: Path, schedule: Schedule, encoding: str | None) -> None:
    """A feed says in other files how often a trip runs, and on which days. Each trip must run once, on one day."""
    trips = set(schedule.labels)
    for name, column, most in ("frequencies.txt", "trip_id", 0), ("trips.txt", "service_id", 1):
        if (file := stop_times.with_name(name)).is_file():
            rows = csv.DictReader(read_text(file, encoding).splitlines(), skipinitialspace=True)
            if len({row.get(column) for row in rows if row.get("trip_id") in trips}) > most:
                raise InputError(
                    f"{file} says by its {column} that the trips in {stop_times.name} repeat, or run on different "
                    "days; list each run of one day as a trip of its own, in a file outside the feed's folder"
                )
