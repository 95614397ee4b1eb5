"""A column with what its title and its values say, and the ``--columns`` that names some."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from mpcarc.errors import InputError
from mpcarc.io.numbers import are_clock_times, offsets
from mpcarc.io.options import UNITS
from mpcarc.io.tables import Line
from mpcarc.io.text import plain, quoted
from mpcarc.io.times import BLANKS, kind_of
from mpcarc.io.titles import NAMES, bare_key, key, read_title

TIMES = ("clock", "moment", "date")
DATES = ("date", "moment", "serial")
_DAYS = (*DATES, "weekday", "part of a date")
_RANGE = r"\d\d?:\d\d ?- ?\d\d?:\d\d"
_WIDEST = 1000  # columns that may have a role
_SAMPLE = 100  # distinct values that show a column's kind


@dataclass(eq=False)
class Column:
    """A column's place from 0, the row of titles, and the rows below it."""

    place: int
    titles: Sequence[str]
    rows: Sequence[Line]

    def __post_init__(self) -> None:
        self.title = self.titles[self.place].strip()
        self.side, self.family, self.meanings, self.notes, self.unknown = read_title(self.title)
        self.is_sure = not (self.unknown or self.says("record", "aside", "repeats", "headway"))  # safe to use

    def says(self, *meanings: str) -> bool:
        """Whether a word of the title has one of these meanings."""
        return any(meaning in self.meanings for meaning in meanings)

    @property
    def cells(self) -> list[str]:
        """Its cell in each row."""
        return [cells[self.place] if self.place < len(cells) else "" for _, cells in self.rows]

    @cached_property
    def values(self) -> list[str]:
        """Its distinct values, without those that stand for none."""
        values = dict.fromkeys(plain(cell[:200]) for cell in dict.fromkeys(self.cells))
        return [value for value in values if value.lower() not in BLANKS]

    @cached_property
    def kind(self) -> str:
        """What the values hold, as :func:`kind_of` puts it, or ``empty``."""
        kinds = Counter(map(kind_of, self.values[:_SAMPLE]))
        if 3 * sum(kinds[kind] for kind in TIMES) >= kinds.total() > 0:
            return next(kind for kind in TIMES if kinds[kind])
        if not self.says("time", "name", "place") and self.has_only(r"4[3-9]\d{3}(\.0+)?"):
            return "serial"  # dates as a spreadsheet counts them
        return "later" if kinds["later"] else max(kinds, key=kinds.__getitem__, default="empty")

    @cached_property
    def role(self) -> str:
        """The one role that its title and its values suggest, or nothing if it cannot change an answer."""
        may_date_the_tasks = self.kind == "date" and not self.side and len(self.values) > 1
        is_a_start_or_end = self.kind in ("clock", "moment") and self.family not in ("", "in")
        is_a_record = self.says("record") and not (may_date_the_tasks or is_a_start_or_end)
        if not self.values or is_a_record or self.says("aside"):
            return ""
        return next((role for role, fits in _GUESSES if fits(self)), "")

    def has_only(self, pattern: str) -> bool:
        """Whether it has values, and each is of this form."""
        return bool(self.values) and all(re.fullmatch(pattern, value) for value in self.values)

    @property
    def reference(self) -> str:
        """Its name in ``--columns``: the title if that needs no quotation marks in any shell, and else its number."""
        is_plain = re.fullmatch(r"[A-Za-z]\w*", self.title, re.ASCII) and self.title not in ("none", "row")
        return self.title if is_plain and [*map(key, self.titles)].count(key(self.title)) == 1 else str(self.place + 1)

    def __str__(self) -> str:
        is_its_own = self.title and self.titles.count(self.titles[self.place]) == 1
        return quoted(self.title) if is_its_own else f"column {self.place + 1}"


def _names_a_place(column: Column) -> bool:
    meanings = {*column.meanings} - {"name"}
    return column.is_sure and column.family != "in" and set() < meanings <= {"base", "place", "site"}


def _counts_days_on(column: Column) -> bool:
    is_small = column.side == "end" and column.says("day") and "0" in column.values and column.has_only(r"-1|[0-3]")
    return column.says("later") or is_small or (column.kind == "later" and not column.says("zone", "offset"))


def _holds_zones(column: Column) -> bool:
    is_signed = column.has_only(r"[-+].*|0") and column.side
    has_a_long_offset = any(re.fullmatch(r"[-+]\d{3,4}", value) for value in column.values)
    may_hold_offsets = is_signed or has_a_long_offset or column.says("offset") or (column.side and column.unknown)
    return column.says("zone") or column.kind == "zone" or bool(may_hold_offsets and offsets(column.values))


def _counts_people(column: Column) -> bool:
    is_a_count = column.says("people") or (column.says("count") and not (column.unknown or column.says("name")))
    counts = [value for value in column.values if re.fullmatch(r"\d{1,3}([-.,]\d+)?( \D+)?", value)]
    are_all_one = all(re.fullmatch(r"1([.,]0+)?( \D+)?", count) for count in counts)
    return is_a_count and 2 * len(counts) >= len(column.values) and not are_all_one


def _holds_durations(column: Column) -> bool:
    is_a_unit = column.says("time", *UNITS) and column.is_sure and len(column.title) > 1 and not column.says("day")
    return (column.says("duration") or is_a_unit) and not column.side and column.kind not in _DAYS


def _holds_days(column: Column) -> bool:
    is_named = column.says("date", "day", "month", "year", "week") and not column.says("minutes", "time")
    is_a_year = column.has_only(r"20[0-4]\d") and len(column.values) < 3 and not (column.side or column.says("name"))
    is_numbered = column.kind == "number" and (is_named or is_a_year)
    return column.kind in _DAYS or column.says("repeats") or is_numbered


def _is_titled_as_time(column: Column) -> bool:
    if column.kind != "number":
        return column.says("time") and column.is_sure
    is_plain = column.is_sure and column.family not in ("from", "in") and not column.says("place", "name")
    return is_plain or column.says("time", *UNITS) or are_clock_times(column.values, beside_a_date=False)


def _may_be_a_place(column: Column) -> bool:
    is_a_measure = column.kind == "number" and not (column.is_sure or column.says("place"))
    return column.family != "in" and not (column.says("time") or is_a_measure)


#: The first that fits gives a column's role. "runs" is for a row that stands for more than its start and its end.
_GUESSES: list[tuple[str, Callable[[Column], object]]] = [
    ("place", lambda column: column.side and _names_a_place(column)),
    ("base", lambda column: column.says("base", "site") and _names_a_place(column)),
    ("later", _counts_days_on),
    ("zone", _holds_zones),
    ("people", _counts_people),
    ("duration", _holds_durations),
    ("runs", lambda column: column.says("headway") or (not column.side and column.has_only(_RANGE))),
    ("time", lambda column: column.kind == "clock" or (column.side and column.kind == "moment")),
    ("date", _holds_days),
    ("time", lambda column: column.side and _is_titled_as_time(column)),
    ("date", lambda column: column.says("date", "day", "month") and key(column.title) not in ("tag", "data")),
    ("place", lambda column: column.side and _may_be_a_place(column)),
    ("base", lambda column: column.says("base") and not column.side),
]
Given = dict[str, list[Column]]  # the columns of some roles. An empty list is "none", or for the id "row".


class Doubt(InputError):
    """The columns can be read in several ways. Each choice has its condition, and the roles that would settle it."""

    def __init__(self, reason: str, choices: Mapping[str, Given]) -> None:
        super().__init__(reason)
        self.choices = dict([*choices.items()][:4])


def columns_of(titles: Sequence[str], rows: Sequence[Line] = ()) -> list[Column]:
    """A column for each title."""
    return [Column(place, titles, rows) for place in range(min(len(titles), _WIDEST))]


def named(columns: Sequence[Column], parts: list[str]) -> list[Column]:
    """The columns that the user names by number or by title, or none if one of them is not there."""

    def one(part: str) -> list[Column]:
        found = [column for column in columns if str(column.place + 1) == part.lstrip("0")]
        found = found or [column for column in columns if plain(column.title) == plain(part)]
        found = found or [column for column in columns if key(column.title) == (key(part) or None)]
        if len(found) > 1:
            raise InputError(f"several columns are called {quoted(part)}; give --columns its number")
        return found

    return one("+".join(parts)) or ([one(part)[0] for part in parts] if all(map(one, parts)) else [])


def titled(columns: Iterable[Column], role: str, first: Iterable[set[str]] = ()) -> list[Column]:
    """The columns whose whole title names this role best."""
    keys = {column: bare_key(column.title) for column in columns}
    tiers = ([column for column in keys if keys[column] in names] for names in (*first, *NAMES[role]))
    return next(filter(None, tiers), [])


def distinct(columns: Sequence[Column]) -> list[Column]:
    """The columns without those that only repeat an earlier one: the same dates, or the same places in other words."""
    kept: list[Column] = []
    for column in sorted(columns, key=lambda column: not column.is_sure):
        if not any(_repeats(column, other) for other in kept):
            kept.append(column)
    return kept


def _repeats(column: Column, other: Column) -> bool:
    if column.role == "date":
        return column.cells == other.cells
    return len({*zip(column.cells, other.cells, strict=True)}) == len({*column.cells}) == len({*other.cells})


def flag(given: Given) -> str:
    """The whole flag that gives these roles."""
    references = {role: "+".join(column.reference for column in columns) for role, columns in given.items()}
    pairs = (f"{role}={text or ('row' if role == 'id' else 'none')}" for role, text in references.items())
    return f"--columns {','.join(pairs)}"


def listed(columns: Iterable[Column], between: str = ", ") -> str:
    """The first few columns, for a message."""
    return between.join(map(str, [*columns][:12]))
