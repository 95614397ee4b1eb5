"""The second half of the rule: a column that has no role, and could change the answer, raises a :class:`Doubt`."""

import re
from itertools import pairwise

from mpcarc.io.columns import DATES, Column, Doubt, Given, listed
from mpcarc.io.roles import SIDES, Roles, spans
from mpcarc.io.text import plain
from mpcarc.io.times import split_time

_BETWEEN_STOPS = re.compile(r" to | ?[-–—/>→]+ ?")


def check_left_over(roles: Roles) -> None:
    """Raise the first doubt that the user has not settled in ``--columns``."""
    if not roles.given.keys() & SIDES:
        _check_times(roles)
    for role, check in ("end", _check_end), ("date", _check_date), ("zone", _check_zone), ("base", _check_base):
        if role not in roles.given:
            check(roles)
    if not (roles.of.get("origin") or roles.given.keys() & {"origin", "destination"}):
        _check_routes(roles)
    if "people" not in roles.given and (counts := roles.left("people")):
        raise _doubt("people", counts, "the number of people that a task needs", "each task needs one")


def _doubt(role: str, columns: list[Column], meaning: str, otherwise: str) -> Doubt:
    choices: dict[str, Given] = {f"{column} gives the {role}": {role: [column]} for column in columns[:3]}
    return Doubt(f"{listed(columns)} may give {meaning}", choices | {otherwise: {role: []}})


def _check_times(roles: Roles) -> None:
    """Times with titles that we do not know may be the tasks' own, or a second piece of work."""
    start = roles.start
    others = [column for column in roles.left("time") if column.kind == "clock"]
    if start.kind == "date" and others:
        raise roles.by_values(f"{start} has no time of day, and {listed(others)} would not be used")
    if start.kind != "clock":
        days = {value[:10] for value in start.values}
        others = [column for column in roles.left("date") if days & {value[:10] for value in column.values}]
    for first, second in pairwise(others):
        if first.place + 1 == second.place and _rise(start, first, second):
            choices = spans([(start, roles.of[roles.last][0])], roles.last) | spans([(first, second)], "end")
            raise Doubt(f"{first} and {second} look like another start and end", choices)


def _rise(*columns: Column) -> bool:
    """Whether some row has these times of day in rising order."""
    for row in zip(*(column.cells for column in columns), strict=True):
        moments = filter(None, (split_time(plain(cell)) for cell in row))
        clocks = [moment.clock for moment in moments if moment.clock is not None]
        if len(clocks) == len(row) and clocks == sorted(set(clocks)):
            return True
    return False


def _check_end(roles: Roles) -> None:
    """An end takes the date of its start, but not while an unused date stands just before it."""
    if roles.of.get("end date") != []:
        return
    (end,) = roles.of["end"]
    for day in roles.left("date"):
        if day.kind == "date" and day.place + 1 == end.place and not day.says("record"):
            raise Doubt(f"{day} may be the date of {end}", {"it is": {"end": [day, end]}, "it is not": {"end": [end]}})


def _check_date(roles: Roles) -> None:
    """A row is never read as one task, or put on one day with the others, while a column may say otherwise."""
    date = roles.of.get("start date", [])
    if roles.start.kind in ("number", "serial") and not (date or roles.options.has_units):
        return  # plain numbers need no date
    hints = roles.left("runs")
    has_real_dates = len(date) > 1 or any(column.kind in DATES for column in [roles.start, *date])
    if not has_real_dates:
        hints += [column for column in roles.left("date") if not (date and column.kind == "weekday")]
        hints += [column for column in roles.of["id"] if column.kind == "date"]
    usable = [column for column in hints if column.kind in (*DATES, "weekday") and not column.says("repeats")]
    meaning = "the days or the times on which a task runs"
    if usable and not date:
        raise _doubt("date", usable, meaning, "that has no bearing on the tasks")
    if hints:
        reason = f"{listed(hints)} may give {meaning}; if so, give each run a row of its own, with its whole date"
        raise Doubt(reason, {"that has no bearing on the tasks": {"date": date}})


def _check_zone(roles: Roles) -> None:
    """One column does not serve for both sides while another of its kind, with other values, is left over."""
    used = roles.of["start zone"]
    zones = roles.left("zone")
    if used:
        rivals = [column for column in zones if column.kind == used[0].kind and column.cells != used[0].cells]
        zones = used + rivals if rivals and roles.of.get("end zone") == used else []
    zones.sort(key=lambda column: column.side == "end")
    differ = len({value for column in zones for value in column.values}) > 1
    if differ and not roles.start.says("utc"):
        both = list(dict.fromkeys([zones[0], zones[-1]]))
        choices: dict[str, Given] = {f"the times are local, and their zones are in {listed(both)}": {"zone": both}}
        reason = f"{listed(zones)} may give time zones, or offsets from UTC"
        raise Doubt(reason, choices | {"all times are on one clock": {"zone": []}})


def _check_base(roles: Roles) -> None:
    bases = [column for column in roles.left("base") if len(column.values) > 1]
    if roles.start.family == "departure":  # in a timetable, a station is a stop
        bases = [column for column in bases if column.says("base")]
    if bases and not roles.of["base"]:
        raise _doubt("base", bases, "the base that a crew member keeps to", "anyone may take any task")


def _check_routes(roles: Roles) -> None:
    """One column may hold both places, as in OSL-BGO. Round trips say no more than a base does."""
    texts = [column for column in [*roles.left(), *roles.of["id"]] if column.kind == "text"]
    for column in texts:
        routes = [stops for stops in map(_BETWEEN_STOPS.split, column.values) if len(stops) > 1]
        are_routes = 2 * len(routes) > len(column.values)
        shared = {stops[0] for stops in routes} & {stops[-1] for stops in routes}
        places = [place for place in shared if any(map(str.isalpha, place))]
        says_more = not roles.of["base"] or any(stops[0] != stops[-1] for stops in routes)
        if are_routes and len(places) > 1 and says_more:
            reason = f"{column} may say where a task starts and ends; if so, split it into origin and destination"
            raise Doubt(reason, {"places do not matter": {"origin": []}})
