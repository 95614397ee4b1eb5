"""A table of tasks as a schedule: which rows are one task, what each is called, and where it takes place."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import islice, pairwise
from math import log
from pathlib import Path
from typing import Any

from mpcarc.errors import InputError
from mpcarc.io.columns import Column, Doubt, Given, flag
from mpcarc.io.headers import Layout
from mpcarc.io.leftovers import check_left_over
from mpcarc.io.limits import MOST, check_limit
from mpcarc.io.options import SCHEDULE, UNITS, ReadOptions
from mpcarc.io.roles import Roles
from mpcarc.io.rows import Task, by_name
from mpcarc.io.tables import HEAD, Table
from mpcarc.io.tasks import read_tasks
from mpcarc.io.text import plain, quoted
from mpcarc.io.titles import PAIRING, RECURRING, bare_key
from mpcarc.problem import Schedule
from mpcarc.problem.clock import parse_duration
from mpcarc.problem.origin import Origin

Places = Mapping[str, tuple[str, str]]
_ROUNDING = timedelta(minutes=15)  # by which a stated duration may be too long
_ZONES_APART = timedelta(hours=12)  # the same, between the local times of two places


def read_schedule(layout: Layout, options: ReadOptions) -> Schedule:
    """One task a row, or with ``legs`` one leg a row. A doubt about the columns becomes advice that has been tried."""
    options.check_rules(layout.table.source, SCHEDULE)
    rows = list(islice(layout.table.rows(), MOST["nodes"] + HEAD + 1))
    check_limit(sum(number > layout.top for number, _ in rows), "nodes", layout.table.source)
    columns, given = layout.columns(rows, options)

    def attempt(given: Given, most: int) -> Schedule:
        part = replace(layout, table=replace(layout.table, rows=lambda: islice(rows, most)))
        return _schedule(part, Roles(columns, given, options))

    def advice(condition: str, roles: Given) -> str:
        """The flag for a choice, with the first or else the last choice for each later doubt. Empty if it fails."""
        if any(roles.get(role) for role in ("duration", *UNITS)):
            roles = {role: found for role, found in roles.items() if role != "end"}
        try:
            attempt(roles, 10 * HEAD)
        except Doubt as doubt:
            choices = list(doubt.choices.items())
            del choices[1:-1]
            for then, choice in choices:
                if roles | choice != roles and (found := advice(f"{condition} and {then}", roles | choice)):
                    return found
            return ""
        except InputError as error:
            faults.append(str(error))
            if "--" not in str(error).removeprefix(layout.table.source):  # no other flag would mend it
                return ""
        return f"{flag(roles)} if {condition}"

    faults: list[str] = []
    try:
        return attempt(given, len(rows))
    except Doubt as doubt:
        flags = "; or ".join(filter(None, (advice(when, given | choice) for when, choice in doubt.choices.items())))
        remedy = f". Give {flags}" if flags else f". First mend {faults[0]}" if faults else ""
        raise InputError(f"{layout.where}: {doubt}{remedy}") from None


def _schedule(layout: Layout, roles: Roles) -> Schedule:
    check_left_over(roles)
    table = layout.table
    tasks, period, notes = read_tasks(layout, roles)
    groups = by_name(tasks)
    if roles.options.legs:
        _check_legs(groups, roles)
    elif len(groups) < len(tasks):
        groups = by_name(_told_apart(groups, table, roles))
    places = _places(groups, roles, table) if roles.of["base"] or roles.of.get("origin") else {}
    if "duration" not in roles.of:
        for column in roles.left("duration") + roles.left("time", side=""):
            _check_length(column, groups, places)
    for column in roles.of.get("people", ()):
        counts = {name: max(_people(leg, column, table) for leg in legs) for name, legs in groups.items()}
        check_limit(sum(counts.values()), "nodes", table.source)
        copies = {f"{name} ({k + 1} of {n})" if n > 1 else name: name for name, n in counts.items() for k in range(n)}
        groups = {copy: groups[name] for copy, name in copies.items()}
        places = {copy: places[name] for copy, name in copies.items() if places}
    unused = roles.unused()
    cells: Any = {name: [_cell(legs, column) for column in unused] for name, legs in groups.items() if unused}
    titles = [plain(column.title) or str(column) for column in unused]
    origin = Origin(Path(table.source).name, roles.explain(), titles, notes, cells)
    return build_schedule(groups, places, period, roles.options, origin)


def build_schedule(
    groups: Mapping[str, list[Task]], places: Places, period: Any, options: ReadOptions, origin: Origin
) -> Schedule:
    """The rows of each name become one task, from their first start to their last end."""
    tasks = ((name, *_span(legs)) for name, legs in groups.items())
    rules = {"rest": options.rest, "connection": options.connection or 0, "strict": options.strict, "period": period}
    try:
        return replace(Schedule.from_tasks(tasks, **rules, places=places or None), origin=origin)
    except InputError as error:
        raise InputError(f"{origin.name}: {error}") from None


def _span(legs: list[Task]) -> tuple[Any, Any]:
    return min(leg.start for leg in legs), max(leg.end for leg in legs)


def _cell(legs: list[Task], column: Column) -> str:
    """A task's cell in a column. Where its legs differ, each value is listed."""
    cells = [leg.cells[column.place] for leg in legs if column.place < len(leg.cells)]
    return cells[0] if len(cells) == 1 else ", ".join(dict.fromkeys(filter(None, map(str.strip, cells))))


def _check_legs(groups: Mapping[str, list[Task]], roles: Roles) -> None:
    """Rows of one id that repeat their times on several days are hardly the legs of one task."""
    days = roles.of.get("start date")
    if not days or "id" in roles.given:
        return
    for name, legs in groups.items():
        times = {(leg.start.time(), leg.end - leg.start) for leg in legs}
        if len({leg.start for leg in legs}) >= 2 * len(times):
            ids = roles.of["id"]
            choices = {"each day has its own task": {"id": ids + days}, "its rows are one task": {"id": ids}}
            raise Doubt(f"{quoted(name)} in {ids[0]} has the same times on several days", choices)


def _places(groups: Mapping[str, list[Task]], roles: Roles, table: Table) -> Places:
    """Where each task starts and ends. A crew member keeps to one base, so an airport counts once for each base."""
    spellings: dict[str, str] = {}

    def place(role: str, rows: list[Task]) -> str:
        names = {table.name(row.cells[column.place], row.line) for row in rows for column in roles.of.get(role, ())}
        name = max(names, default="")
        if roles.of.get(role) and len(names - {""}) != 1:
            fault = f"{quoted(rows[0].name)} needs one {role} in {roles.of[role][0]}"
        elif (known := spellings.setdefault(plain(name).casefold().rstrip("."), name)) != name:
            fault = f"{quoted(name)} is also spelt {quoted(known)}"
        else:
            return name
        off = flag(roles.given | {"base" if role == "base" else "origin": []})
        raise InputError(f"{table.at(rows[0].line)}: {fault}; correct it, or give {off} if places do not matter")

    places = {}
    has_both = roles.of.get("origin") and any(len(column.values) > 1 for column in roles.of["base"])
    for name, legs in groups.items():
        base = place("base", legs)
        origin = place("origin", [min(legs, key=lambda leg: leg.start)]) or base
        destination = place("destination", [max(legs, key=lambda leg: leg.end)]) or base
        places[name] = (f"{origin} ({base})", f"{destination} ({base})") if has_both else (origin, destination)
    return places


def _people(row: Task, column: Column, table: Table) -> int:
    text = plain(row.cells[column.place]).replace(",", ".")
    if not (text.replace(".", "", 1).isdecimal() and float(text).is_integer()):
        raise InputError(f"{table.at(row.line)}: {column} is {quoted(text)}; write a whole number of people")
    return int(float(text))


def _check_length(column: Column, groups: Mapping[str, list[Task]], places: Places) -> None:
    """A duration that is longer than its task shows that the start and the end are on two clocks, or on two days."""
    unit = next((unit for unit in UNITS if column.says(unit)), "")
    is_a_length = column.role == "duration"
    longer = []
    for name, legs in groups.items():
        start, end = _span(legs)
        try:
            stated: Any = parse_duration(plain(_cell(legs[:1], column))[:100].replace(",", "."))
            if isinstance(start, datetime) and not isinstance(stated, timedelta):
                ratios = {unit: timedelta(**{unit: 1}) / (end - start) * float(stated) for unit in UNITS}
                unit = unit or min(UNITS, key=lambda unit: abs(log(ratios[unit])))  # the one that fits the first task
                stated = ratios[unit] * (end - start)
            slack = _ZONES_APART if len(set(places.get(name, ""))) == 2 else _ROUNDING
            slack = timedelta(days=2) if unit == "days" else slack  # calendar days count both ends
            if stated > end - start + (slack if isinstance(start, datetime) else 1):
                longer.append(legs[0].line)
            is_a_length |= stated == end - start  # whatever its title
        except (ValueError, ArithmeticError, TypeError):  # the cell holds no duration, or one of no length
            continue
    if longer and is_a_length:
        reason = f"the duration in {column}, row {longer[0]}, is longer than the time from its start to its end"
        use = {} if places else {f"the starts are on one clock and {column} is right": {unit or "duration": [column]}}
        remedy = "If the times are local, add the columns start zone and end zone"
        raise Doubt(f"{reason}. {remedy}", use | {f"{column} has no bearing": {"duration": []}})


def _told_apart(groups: Mapping[str, list[Task]], table: Table, roles: Roles) -> list[Task]:
    """Add its start to a name such as a flight's, which may recur, and then its row if need be. Refuse other ids."""
    first, second, *_ = legs = min((rows for rows in groups.values() if len(rows) > 1), key=lambda rows: rows[1].line)
    title = " ".join(bare_key(column.title) for column in roles.of["id"])
    remedy = f"give {flag(roles.given | {'id': []})} if each row is a task of its own"
    if title in PAIRING or not (title in RECURRING or roles.start.family == "in"):
        in_order = sorted(legs, key=lambda leg: (leg.start, leg.end))
        rest: Any = parse_duration(roles.options.rest)
        gaps = [after.start - before.end for before, after in pairwise(in_order)]
        if all(gap == abs(gap) and (title in PAIRING or type(gap) is not type(rest) or gap < rest) for gap in gaps):
            start, end = _span(legs)
            remedy = f"give --legs if its rows are one pairing that one person works from {start} to {end}, or {remedy}"
        raise InputError(f"{table.at(second.line)}: the id {quoted(first.name)} is in row {first.line} too; {remedy}")
    tasks = []
    uses = Counter(name for name, rows in groups.items() if len(rows) == 1)
    for name, rows in groups.items():
        lines: dict[tuple[str, ...], int] = {}
        for row in rows:
            if (line := lines.setdefault(tuple(row.cells), row.line)) != row.line:
                raise InputError(f"{table.at(row.line)} repeats row {line}, {quoted(name)}; delete it, or {remedy}")
            new = f"{name} {row.start:%Y-%m-%d %H:%M}" if isinstance(row.start, datetime) else f"{name} {row.start}"
            uses[new] += 1
            new = new if uses[new] == 1 else f"{new} (row {row.line})"
            tasks.append(row if len(rows) == 1 else row._replace(name=new))
    return sorted(tasks, key=lambda task: task.line)
