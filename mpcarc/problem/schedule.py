"""Tasks in time, with the rules that say which may follow which and what counts as a rest."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from mpcarc.arrays import Bools, Ints
from mpcarc.errors import InputError, printable
from mpcarc.problem.clock import Clock, parse_duration, parse_instant
from mpcarc.problem.graph import MarkedDAG
from mpcarc.problem.origin import Origin, as_html, counted

if TYPE_CHECKING:
    import pandas as pd

#: A schedule's graph grows with the square of its tasks. Only the methods that work on graphs build it.
MOST_ARCS = 30_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """Tasks with a start and an end. Build one with :meth:`from_tasks` or :func:`mpcarc.read`.

    Task j may follow task i when ``start(j) >= end(i) + connection``, and that arc is marked when
    ``start(j) - end(i) >= rest``. If tasks have places, j's origin must also be i's destination.

    Attributes
    ----------
    labels : tuple
        The tasks' names, sorted by start, then end, then the order in which they were given.
    start, end : ndarray of int
        Their times in ticks. ``clock`` converts ticks back, and :meth:`to_frame` shows them so.
    rest, connection : int
        The two durations, in ticks.
    strict : bool
        Whether both comparisons are strict.
    period : pair of int, or None
        If set, a rest may also lie between the period's start and a first task, or a last task and its end.
    origin : Origin or None
        What :func:`mpcarc.read` understood. Printing the schedule shows it.
    places : tuple of pairs of str
        Each task's origin and destination, or empty if the tasks have none. At a base the two are equal.

    Examples
    --------
    >>> schedule = Schedule.from_tasks([("a", 0, 2), ("b", 3, 4), ("c", 9, 10)], rest=7)
    >>> schedule.to_graph().arcs()
    [('a', 'b', False), ('a', 'c', True), ('b', 'c', False)]
    """

    labels: tuple[Hashable, ...]
    start: Ints
    end: Ints
    rest: int
    connection: int = 0
    strict: bool = False
    period: tuple[int, int] | None = None
    clock: Clock = Clock()
    origin: Origin | None = None
    places: tuple[tuple[str, str], ...] = ()

    @classmethod
    def from_tasks(
        cls,
        tasks: Iterable[tuple[Any, Any, Any]],
        *,
        rest: Any,
        connection: Any = 0,
        strict: bool = False,
        period: tuple[Any, Any] | None = None,
        places: Mapping[Any, tuple[Any, Any]] | None = None,
    ) -> Schedule:
        """Build a schedule from ``(name, start, end)`` triples.

        Times are datetimes or ISO 8601 text, with durations such as ``"7d"``; or all are plain numbers.
        ``places`` gives each name its ``(origin, destination)``, which are compared as text.
        """
        rows = [(label, parse_instant(start), parse_instant(end)) for label, start, end in tasks]
        limits = [] if period is None else [parse_instant(value) for value in period]
        durations = [parse_duration(rest), parse_duration(connection)]
        clock = Clock.fitting([time for row in rows for time in row[1:]] + limits, durations)
        start, end = (np.array([clock.ticks(row[k]) for row in rows], dtype=np.int64) for k in (1, 2))
        rest_ticks, connection_ticks = map(clock.ticks, durations)
        span = None if period is None else (clock.ticks(limits[0]), clock.ticks(limits[-1]))

        if min(rest_ticks, connection_ticks) < 0:
            raise InputError("--rest and --connection cannot be negative")
        if span and (len(limits) != 2 or span[0] > span[1]):
            raise InputError("--period takes a start and then an end that is no earlier")
        for label, count in Counter(row[0] for row in rows).items():
            if count > 1:
                raise InputError(f"the task {printable(label)} appears {count} times; give each task its own name")
        if np.any(end < start):
            label, first, last = rows[int(np.argmax(end < start))]
            raise InputError(f"the task {printable(label)} ends ({last}) before it starts ({first}); correct it")

        order = np.lexsort((end, start))
        labels = tuple(rows[i][0] for i in order)
        rules = rest_ticks, connection_ticks, bool(strict), span
        routes = () if places is None else tuple(_route(places, label) for label in labels)
        return cls(labels, start[order], end[order], *rules, clock, places=routes)

    def restricted(self, tasks: Ints) -> Schedule:
        """The schedule of these tasks alone, which are given by number and in order."""
        labels = tuple(self.labels[task] for task in tasks)
        places = tuple(self.places[task] for task in tasks) if self.places else ()
        return replace(self, labels=labels, start=self.start[tasks], end=self.end[tasks], places=places, origin=None)

    def to_frame(self, *, other_columns: bool = False) -> pd.DataFrame:
        """The tasks as a frame with the columns ``id``, ``start`` and ``end``, and any ``origin`` and ``destination``.

        With ``other_columns``, the input's unused columns follow, as text.
        """
        import pandas as pd

        times = {name: [self.clock.instant(t) for t in getattr(self, name)] for name in ("start", "end")}
        frame = pd.DataFrame({"id": pd.Series(self.labels, dtype=object), **times})
        if self.places:
            frame[["origin", "destination"]] = list(self.places)
        if not (other_columns and self.origin and self.origin.cells):
            return frame
        titles = [f"input {title}" if title in frame else title for title in self.origin.unused]
        rows = [[cell.strip() for cell in self.origin.cells[label]] for label in self.labels]
        return pd.concat([frame, pd.DataFrame(rows, columns=titles, dtype=object)], axis="columns")

    def to_graph(self, *, ignore_period: bool = False) -> MarkedDAG:
        """The schedule's graph, with the same node numbers. A period is refused unless you choose to ignore it."""
        if self.period and not ignore_period:
            raise InputError(
                "a graph has no period, so it may cover fewer tasks than this schedule; "
                "give the schedule to mpcarc.solve, or call to_graph(ignore_period=True)"
            )
        if self.arc_count > MOST_ARCS:
            raise InputError(
                f"this schedule's graph has {self.arc_count:,} arcs, above the limit of {MOST_ARCS:,}; "
                "use --method auto or timeline, which build no arcs"
            )
        first, stop = self._departures_from(self.first_successor)
        counts = stop - first
        tails = np.repeat(np.arange(self.n), counts)
        heads = self._departures[np.arange(len(tails)) + np.repeat(stop - np.cumsum(counts), counts)]
        return MarkedDAG(self.labels, tails, heads, heads >= self.first_rested[tails])

    @property
    def n(self) -> int:
        """The number of tasks."""
        return len(self.labels)

    @property
    def arc_count(self) -> int:
        """The number of arcs in the schedule's graph."""
        first, stop = self._departures_from(self.first_successor)
        return int(np.sum(stop - first, dtype=np.int64))

    @property
    def marked_count(self) -> int:
        """The number of marked arcs in the schedule's graph."""
        first, stop = self._departures_from(self.first_rested)
        return int(np.sum(stop - first, dtype=np.int64))

    @cached_property
    def place_names(self) -> list[str]:
        """The places, sorted. A place's number is its index here."""
        return sorted({place for route in self.places for place in route})

    @property
    def has_places(self) -> bool:
        """Whether there are two places or more, so that times alone do not say which task may follow which."""
        return len(self.place_names) > 1

    @property
    def has_bases(self) -> bool:
        """Whether tasks have places, and each ends where it starts."""
        return bool(self.places) and np.array_equal(*self.place_numbers)

    @cached_property
    def place_numbers(self) -> Ints:
        """Each task's origin (first row) and destination by number. Without places, all are 0."""
        if not self.places:
            return np.zeros((2, self.n), dtype=np.int64)
        number = {name: k for k, name in enumerate(self.place_names)}
        return np.array([[number[place] for place in side] for side in zip(*self.places, strict=True)], dtype=np.int64)

    def moment(self, place: Ints, time: Ints | int) -> Ints:
        """One number that sorts by place and then by time, where time counts tasks, from 0 to n."""
        return place * (self.n + 1) + time

    @cached_property
    def _departures(self) -> Ints:
        """The tasks, sorted by origin and then by time."""
        return np.argsort(self.place_numbers[0], kind="stable")

    def _departures_from(self, time: Ints) -> tuple[Ints, Ints]:
        """For each task, the slice of ``_departures`` that leaves its destination at its ``time`` or later."""
        origin, destination = self.place_numbers
        moments = self.moment(origin[self._departures], self._departures)
        first = moments.searchsorted(self.moment(destination, time))
        stop = moments.searchsorted(self.moment(destination, self.n))
        return first, stop

    @cached_property
    def first_successor(self) -> Ints:
        """Task j starts late enough to follow task i exactly when ``j >= first_successor[i]``."""
        return self._first_after(self.connection)

    @cached_property
    def first_rested(self) -> Ints:
        """An arc from i to j is marked exactly when ``j >= first_rested[i]``."""
        return self._first_after(max(self.rest, self.connection))

    def _first_after(self, gap: int) -> Ints:
        first = np.searchsorted(self.start, self.end + gap + self.strict)
        return np.maximum(first, np.arange(1, self.n + 1))  # tasks of zero length at one instant keep their order

    @cached_property
    def rest_before(self) -> Bools:
        """For each task, whether a rest fits between the period's start and the task."""
        return self.start - self.period[0] >= self.rest + self.strict if self.period else np.zeros(self.n, dtype=bool)

    @cached_property
    def rest_after(self) -> Bools:
        """For each task, whether a rest fits between the task and the period's end."""
        return self.period[1] - self.end >= self.rest + self.strict if self.period else np.zeros(self.n, dtype=bool)

    @cached_property
    def mark_behind(self) -> Bools:
        """For each task, whether a rest can come before it."""
        if not self.has_places:
            return self.rest_before | (np.arange(self.n) >= self.first_rested.min(initial=self.n))
        found = self.rest_before.tolist()
        rested: dict[int, int] = {}  # at each place, the first time at which a crew can have had its rest
        rows = zip(*self.place_numbers.tolist(), self.first_successor.tolist(), self.first_rested.tolist(), strict=True)
        never = self.n
        for task, (origin, destination, free, fresh) in enumerate(rows):
            found[task] |= rested.get(origin, never) <= task
            rested[destination] = min(rested.get(destination, never), free if found[task] else fresh)
        return np.array(found, dtype=bool)

    @cached_property
    def mark_ahead(self) -> Bools:
        """For each task, whether a rest can come after it."""
        if not self.has_places:
            return self.rest_after | (self.first_rested < self.n)
        found = self.rest_after.tolist()
        last: dict[int, int] = {}  # at each place, the last task that leaves it
        last_early: dict[int, int] = {}  # and the last that can come before a rest
        rows = zip(*self.place_numbers.tolist(), self.first_successor.tolist(), self.first_rested.tolist(), strict=True)
        for task, (origin, destination, free, fresh) in reversed(list(enumerate(rows))):
            found[task] |= last.get(destination, -1) >= fresh or last_early.get(destination, -1) >= free
            last.setdefault(origin, task)
            if found[task]:
                last_early.setdefault(origin, task)
        return np.array(found, dtype=bool)

    def rest_in(self, path: list[int]) -> int | None:
        """How many of a path's tasks come before its rest, which may lie at a period's edge. None if it has none."""
        for count, (task, following) in enumerate(pairwise(path), 1):
            if following >= self.first_rested[task]:
                return count
        if self.rest_before[path[0]]:
            return 0
        return len(path) if self.rest_after[path[-1]] else None

    def gap_in_words(self, gap: int) -> str:
        """The rest or the connection as a demand, such as ``at least 7 days``."""
        return f"{'more than' if self.strict else 'at least'} {self.clock.duration_in_words(gap)}"

    def what_was_read(self) -> str:
        """How :func:`mpcarc.read` understood the input, in a few lines. Empty if the problem was not read."""
        if self.origin is None:
            return ""
        instant = self.clock.instant_in_words
        period = f"period {instant(self.period[0])} to {instant(self.period[1])}" if self.period else "no period"
        connection = self.gap_in_words(self.connection) + " (the default)" * (not self.connection)
        facts = f"Rest {self.gap_in_words(self.rest)}, connection {connection}, {period}."
        if self.n:
            longest = int(np.argmax(self.end - self.start))
            length = self.clock.duration_in_words(self.end[longest] - self.start[longest])
            span = f"First start {instant(self.start[0])}, last end {instant(self.end.max())}"
            facts = f"{span}, longest task {length} ({self.labels[longest]}). {facts}"
        if self.places:
            facts += f" {counted(len(self.place_names), 'base' if self.has_bases else 'place')}."
        can_rest = self.mark_behind.any() or self.mark_ahead.any()
        notes = [] if can_rest else ["no gap is long enough for the rest, so no task can be covered"]
        return self.origin.describe(counted(self.n, "task"), facts, notes=notes)

    def _repr_html_(self) -> str | None:
        return as_html(self.what_was_read())

    def __repr__(self) -> str:
        title = f"<Schedule: {self.n} tasks, rest {self.clock.duration(self.rest)}>"
        return f"{title}\n{self.what_was_read()}".rstrip()


def _route(places: Mapping[Any, Any], label: Hashable) -> tuple[str, str]:
    route = places.get(label)
    if not isinstance(route, tuple | list) or len(route) != 2:
        raise InputError(f"the task {printable(label)} has no (origin, destination) in places; give each task a pair")
    return str(route[0]), str(route[1])
