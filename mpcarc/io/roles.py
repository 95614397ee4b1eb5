"""The first half of the rule for a schedule's columns: a role's one candidate is used, and rivals raise a doubt.

The roles are those of ``--columns``. A time may have parts in other columns, each a role such as ``start date``.
"""

from collections.abc import Callable
from itertools import chain, pairwise, product

from mpcarc.io.columns import DATES, Column, Doubt, Given, distinct, listed, titled
from mpcarc.io.options import UNITS, ReadOptions
from mpcarc.io.titles import PAIRING, read_mark

SIDES = ("start", "end")
PARTS = ("date", "", "minute", "later", "zone")  # of a time; "" is the time itself
_VERSIONS = [{"planned", "actual", "estimated"}, {"utc", "local"}]  # a start and an end never differ in one of these
_OF_A_TIME = {"time", "utc", "offset"}  # all that a title may say, if it alone makes a column a time
Pair = tuple[Column, Column]


class Roles:
    """Gives each role its columns, beyond those that are ``given``. ``last`` is the role ``end`` or ``duration``."""

    def __init__(self, columns: list[Column], given: Given, options: ReadOptions) -> None:
        self.columns = columns
        self.given = given
        self.options = options
        self.of = dict(given)
        for unit in given.keys() & UNITS:
            self.of["duration"] = self.of.pop(unit)
        if not options.header and not any(column.place > 2 for column in self.left("time")):
            in_order = ["id", "start", "duration" if self.of.get("duration") else "end"]
            self.of = {role: [column] for role, column in zip(in_order, columns, strict=False)} | self.of
        self.last = self._find_times()
        (self.start,) = self.of["start"]
        self._find_parts("start")
        if self.last == "end":
            self._find_parts("end")
        self._find_id()
        bases = distinct([column for column in self.left("base") if column.says("base")])
        self.of.setdefault("base", bases if len(bases) == 1 and bases[0].is_sure else [])
        self._find_places()
        self.of |= {role: titled(self.left(), role)[:1] for role in ("sequence", "all day")}

    def unused(self) -> list[Column]:
        """The columns that have a title or a value, and no role."""
        used = {column for columns in self.of.values() for column in columns}
        return [column for column in self.columns if column not in used and (column.title or column.values)]

    def left(self, role: str | None = None, side: str | None = None) -> list[Column]:
        """The unused columns that have values, or those of them that look like this role, on this side."""
        return [c for c in self.unused() if c.values and role in (None, c.role) and side in (None, c.side)]

    def explain(self) -> str:
        """Which columns gave what."""
        said = [] if self.of["id"] else ["id from the row number"]
        for role in "id", "start", self.last, "base", "origin", "destination", "people":
            if columns := [column for part in PARTS for column in self.of.get(f"{role} {part}".strip(), ())]:
                said.append(f"{role} from {listed(columns, ' + ')}")
        return ", ".join(said)

    def by_values(self, reason: str) -> Doubt:
        """Offer the start and the end that the values alone point to: two times in a row, with their dates."""
        dates = [column for column in self.columns if column.kind == "date"]
        times = [c for c in self.columns if c.role == "time" or (c.role, c.kind) == ("date", "moment")]
        numbers = [column for column in self.columns[1:] if column.kind in ("number", "serial")]
        shared = dates if times and times[0].kind != "moment" and len(dates) <= 2 else []
        times = times or dates or numbers
        choices: dict[str, Given] = {}
        for start, end in zip(times[::2], times[1::2], strict=False):
            choices[f"a task runs from {start} to {end}"] = {"start": [*shared[:1], start], "end": [*shared[1:], end]}
        return Doubt(reason if choices else f"{reason}; add what is missing, or name them with --columns", choices)

    def _find_id(self) -> None:
        filled = [column for column in self.columns if column.values] or self.columns
        found = self.of.get("id", titled(filled, "id", [PAIRING] if self.options.legs else []))
        if "id" not in self.of and len(found) != 1:
            names = found or [column for column in self.left("") if column.kind in ("text", "number")][:1]
            choices: dict[str, Given] = {f"{column} names the tasks": {"id": [column]} for column in names}
            reason = f"{listed(found)} could each be the id" if found else "no column is known as the id"
            raise Doubt(reason, choices | {"each row is a task": {"id": []}})
        self.of["id"] = found

    def _find_times(self) -> str:
        """Choose the start and the end as a pair. Any other pair is a doubt, unless the user has chosen."""
        chosen = {side: [self._take_apart(side)] for side in SIDES if side in self.of}
        starts = chosen.get("start") or self._times("start")
        ends = [] if self.of.get("duration") else chosen.get("end") or self._times("end")
        last = "end" if ends else "duration"
        ends = ends or self.of.get("duration", self.left("duration"))
        has_both = "start" in chosen and self.of.get(last)
        pairs = [(starts[0], ends[0])] if has_both else _pairs(starts, ends)
        if len(pairs) == 1 and (chosen or len(starts) == len(ends) == 1):
            self.of |= {"start": [pairs[0][0]], last: [pairs[0][1]]}
            return last
        if pairs:
            reason = f"{listed(starts + ends)} could be a task's start and end"
            remedy = "If a row holds several pieces of work, give each a row of its own"
            raise Doubt(f"{reason}. {remedy}", spans(pairs, last))
        reason = f"no start and end that go together among {listed(self.columns)}"
        reason += "".join(f", and {column} is empty" for column in self.columns if column.side and not column.values)
        if starts and ends and not _agree(starts[0], ends[0]):
            raise Doubt(f"{reason}; both must be planned or both actual, and on one clock", {})
        raise self.by_values(reason)

    def _times(self, side: str) -> list[Column]:
        """The columns that could be a task's start, or its end: times, or else dates, or else any with that title."""
        times = self.left("time", side)
        hours = [column for column in times if column.says("hours") and column.kind == "number"]  # beside minutes
        dates = [column for column in self.left("date", side) if column.is_sure]
        titles = [c for c in self.unused() if c.side == side and c.is_sure and {*c.meanings} <= _OF_A_TIME]
        if self.left("time"):  # then "from" and "to" name places
            titles = [column for column in titles if column.family not in ("from", "in") or column.meanings]
        return hours or times or dates or titles

    def _take_apart(self, side: str) -> Column:
        """Sort the columns of ``start=A+B+C`` into the parts of a time, and give the time itself."""
        columns = self.of[side]
        parts = {column.role: column for column in columns[1:] if column.role in ("zone", "later")}
        if len(columns) > 1 and columns[-2].says("hours") and columns[-1].says("minutes"):
            parts["minute"] = columns[-1]
        others = [column for column in columns if column not in parts.values()]
        *date, time = sorted(others, key=lambda column: column.kind == "clock")
        if len(date) > 3 or any(column.role == "time" and column.kind != "moment" for column in date):
            raise Doubt(f"{date[-1]} and {time} are two times, and not a date and its time; correct --columns", {})
        self.of |= {f"{side} {part}": [column] for part, column in parts.items()}
        if date:
            self.of[f"{side} date"] = date
        return time

    def _find_parts(self, side: str) -> None:
        """Find the other parts of a time: in columns of its own side if there are any, or else in shared ones."""
        (time,) = self.of[side]
        known = [column for column in self.columns if column is not time and column.is_sure and _agree(column, time)]
        own = [column for column in known if column.side == side]
        shared = [column for column in known if not column.side]
        zones = [c for c in own + shared if c.role == "zone" and (c.says("zone") or c.kind == "zone")]
        if "zone" in self.given:
            zones = self.given["zone"][:1] if side == "start" else self.given["zone"][-1:]
        elif time.says("utc"):
            zones = []
        later = [column for column in (own + shared if side == "end" else own) if column.role == "later"]
        minutes = [column for column in own if column.says("minutes") and time.says("hours")]
        self.of = {f"{side} zone": zones[:1], f"{side} later": later[:1], f"{side} minute": minutes[:1]} | self.of
        if side == "start" and "date" in self.given:
            self.of.setdefault("start date", self.given["date"])
        elif f"{side} date" not in self.of and time.kind not in ("moment", "date"):
            self.of[f"{side} date"] = _date_of(time, side, [column for column in own + shared if column.role == "date"])

    def _find_places(self) -> None:
        """An origin and a destination are chosen as a pair too."""
        if [] in (self.of.get("origin"), self.of.get("destination")):
            self.of |= {"origin": [], "destination": []}
            return
        is_given = "origin" in self.of or "destination" in self.of
        origins = self.of.get("origin") or distinct(self.left("place", "start"))
        ends = self.of.get("destination") or distinct(self.left("place", "end"))
        pairs = [(origins[0], ends[0])] if len(origins) == len(ends) == 1 else _pairs(origins, ends)
        pairs = [(a, b) for a, b in pairs if is_given or a.unknown == b.unknown or {*a.values} & {*b.values}]
        sure = [pair for pair in pairs if is_given or all(column.is_sure for column in pair)]
        if len(sure) == 1:
            self.of |= {"origin": [sure[0][0]], "destination": [sure[0][1]]}
            return
        texts = [column for column in self.left("") if column.kind == "text" and not column.says("record", "aside")]
        untitled = [*pairwise(texts), *product(self.of["base"], ends)]
        pairs = pairs or [pair for pair in untitled if _share_places(*pair)]
        choices = {f"a task goes from {a} to {b}": {"origin": [a], "destination": [b]} for a, b in pairs[:3]}
        if not (pairs or self.of["base"]):
            alone = [column for column in origins if column.is_sure and len(column.values) > 1]
            choices = {f"a task returns to its {column}": {"base": [column], "origin": []} for column in alone}
        if choices or is_given:
            reason = f"{listed(chain(*pairs) if pairs else origins + ends)} may say where a task starts or ends"
            raise Doubt(reason, choices | {"places do not matter": {"origin": []}})


def spans(pairs: list[Pair], last: str) -> dict[str, Given]:
    """The choices of a doubt between these pairs of times."""
    return {f"a task runs from {start} to {end}": {"start": [start], last: [end]} for start, end in pairs}


def _date_of(time: Column, side: str, columns: list[Column]) -> list[Column]:
    """A real date comes before a day's number, and that before a weekday. An end needs a date of its own."""
    days = [c for c in columns if c.says("date", "day") or (c.side and c.kind in (*DATES, "weekday"))]
    days = [c for c in days if (c.side or side == "start") and not (c.says("week") and c.kind == "number")]
    wishes: list[Callable[[Column], bool]] = [
        lambda day: day.kind in DATES,
        lambda day: day.kind == "number",
        lambda day: bool(day.side),
        lambda day: day.notes == time.notes and day.family in ("", time.family),
    ]
    for wish in wishes:
        days = list(filter(wish, days)) or days
    if len(distinct(days)) > 1:
        raise Doubt(f"{listed(days)} could each be the date of {time}", {f"it is {d}": {side: [d, time]} for d in days})
    others = [column for column in columns if column not in days]
    year, month, week = ([column for column in others if column.says(part)][:1] for part in ("year", "month", "week"))
    kind = days[0].kind if days else ""
    if kind == "weekday" and week and week[0].has_only(r"[0-4]?\d"):  # week 52 may be followed by week 1
        return week + days[:1]
    return year + month + days[:1] if kind == "number" and month else days[:1]


def _share_places(one: Column, other: Column) -> bool:
    """Whether two columns, whatever their titles, draw on one set of names, as origins and destinations do."""
    shared = {value for value in {*one.values} & {*other.values} if read_mark(value) is None}
    return len(shared) >= max(2, len(one.values) / 2) and one.cells != other.cells


def _agree(one: Column, other: Column) -> bool:
    """Planned and actual times do not go together, and neither do local times and UTC."""
    return all(len(versions & {*one.meanings, *other.meanings}) <= 1 for versions in _VERSIONS)


def _pairs(starts: list[Column], ends: list[Column]) -> list[Pair]:
    """Match each start with the end whose title is most like its own. Report times, planned ones and UTC come first."""

    def unlikeness(pair: Pair) -> int:
        one, other = ({column.family, *column.meanings, *column.notes, *column.unknown} for column in pair)
        return len(one ^ other)

    def go_together(start: Column, end: Column) -> bool:
        goes_out_first = start.family == "in" and not start.says("actual") and end.place < start.place  # as a van does
        notes_differ = start.notes and end.notes and start.notes != end.notes
        return _agree(start, end) and not (notes_differ or goes_out_first)

    pairs = {pair: unlikeness(pair) for pair in product(starts[:8], ends[:8]) if go_together(*pair)}
    best = [pair for pair in pairs if all(pairs[pair] <= pairs[rival] for rival in pairs if {*pair} & {*rival})]
    best.sort(key=lambda pair: (not pair[0].says("planned", "utc"), pair[0].says("actual")))
    return sorted(best, key=lambda pair: pair[0].family != "report")
