"""What the user says about a file, beyond its name."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from mpcarc.errors import InputError
from mpcarc.io.text import quoted
from mpcarc.problem.clock import parse_duration

GRAPH = ("source", "target", "marked")
SCHEDULE = ("id", "start", "end")
UNITS = ("days", "hours", "minutes", "seconds")
OPTIONAL = ("date", "zone", "duration", "base", "origin", "destination", "people")  # each may be given as "none"
FOR_SCHEDULES = ("rest", "connection", "strict", "period", "legs", "overnight", "numbers")  # keywords of read
CHOICES = {"date_order": ("dmy", "mdy", "ymd"), "decimal": ("point", "comma"), "numbers": ("hhmm", *UNITS)}


@dataclass(frozen=True)
class ReadOptions:
    """The keyword arguments of :func:`mpcarc.read`, which documents them."""

    rest: Any = None
    connection: Any = None
    strict: bool = False
    period: tuple[Any, Any] | None = None
    legs: bool = False
    overnight: bool = False
    date_order: str | None = None
    timezone: str | None = None
    decimal: str | None = None
    columns: Mapping[str, list[str]] = field(default_factory=dict)
    header: bool = True
    numbers: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"--{name.replace('_', '-')} is one of {', '.join(choices)}, not {value!r}")
        if self.period is not None and (isinstance(self.period, str) or len(self.period) != 2):
            raise InputError("--period takes two times: a start and an end")

    @property
    def has_units(self) -> bool:
        """Whether the user has shown that the times are on a clock, and are no plain numbers."""
        rules = [parse_duration(rule) for rule in (self.rest, self.connection) if rule is not None]
        return bool(self.numbers) or any(rule and isinstance(rule, timedelta) for rule in rules)

    def check_rules(self, source: object, kind: tuple[str, ...]) -> None:
        """A schedule needs a rest. With a graph, a rule would have no effect, so it is refused."""
        if kind == SCHEDULE and self.rest is None:
            raise InputError(f"{source} is a schedule; give the length of a rest with --rest, as in --rest 7d")
        for name in FOR_SCHEDULES:
            if kind == GRAPH and getattr(self, name) is not None and getattr(self, name) is not False:
                raise InputError(f"{source} is a graph, and --{name} applies only to schedules; leave it out")


def parse_columns(columns: str | Mapping[str, Any] | None) -> dict[str, list[str]]:
    """Read ``--columns``, such as ``id=rit,start=5+6``."""
    if isinstance(columns, str):
        pairs = [part.partition("=")[::2] for part in re.split(r",(?=\s*\w+\s*=)", columns) if part]
    else:
        pairs = list((columns or {}).items())
    found: dict[str, list[str]] = {}
    for role, value in pairs:
        role = str(role).strip().lower()
        parts = [str(part).strip() for part in (value if isinstance(value, list | tuple) else str(value).split("+"))]
        if role not in (*GRAPH, *SCHEDULE, *OPTIONAL, *UNITS) or role in found or not (parts and all(parts)):
            raise InputError(
                f"--columns cannot use {quoted(role)}; write it as id=trip,start=5+6,end=arrival, with each role once: "
                f"{', '.join(GRAPH)} for a graph, or {', '.join((*SCHEDULE, *OPTIONAL, *UNITS))} for a schedule"
            )
        found[role] = parts if role in (*SCHEDULE, "date", "zone") else ["+".join(parts)]
    if found.keys() & GRAPH and found.keys() - GRAPH:
        raise InputError("--columns mixes a graph's roles with a schedule's; give those of one kind")
    if sum(found.get(role, ["none"]) != ["none"] for role in ("end", "duration", *UNITS)) > 1:
        raise InputError("--columns gives a task's end in two ways; give either end or one duration")
    return found
