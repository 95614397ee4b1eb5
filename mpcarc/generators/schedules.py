"""Random months of pairings: the paper's set C, and two stand-ins for its set B, which is not public."""

from bisect import bisect_left
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from mpcarc.arrays import Floats, Ints
from mpcarc.errors import whole
from mpcarc.generators.stream import Stream, check_shares
from mpcarc.problem import Schedule

FIRST_DAY = datetime(2025, 1, 1)
MONTH = 31 * 24 * 60  # all times here are minutes from the first day

#: The paper marks rests of seven days. Uniform draws need this shorter one to give its counts of marked arcs.
AIRLINE_REST = "4d6h"
AIRLINE_DENSITY = 0.645
AIRLINE_MARKED = 0.64
#: In a crowded month, this share of the pairings lies in the first tenth. It is fitted to the paper's LP gap of 4%.
CROWD = 0.51


def random_schedule(n: int, density: float, marked: float, seed: int = 0) -> Schedule:
    """Pairings ``"P1"`` to ``"Pn"`` at random places in a month of 31 days, as in set C.

    Parameters
    ----------
    n : int
        The number of pairings.
    density : float
        The share of pairs that do not overlap. Lengths are uniform, and stretched together until it is met.
    marked : float
        The share of arcs that are marked. The rest is lengthened until it is met.
    seed : int

    Examples
    --------
    >>> schedule = random_schedule(100, density=0.5, marked=0.2, seed=1)
    >>> schedule.arc_count, schedule.marked_count
    (2475, 495)
    """
    n = whole("n", n, least=1)
    check_shares(density=density, marked=marked)
    stream = Stream(seed)
    start, end = _stretch(stream.uniform(n), stream.uniform(n), density * n * (n - 1) / 2)
    wanted = marked * _pairs_apart(start, end, 0)
    rest = bisect_left(range(MONTH), True, key=lambda gap: _pairs_apart(start, end, gap) <= wanted)
    return Schedule.from_tasks(tasks_at(start, end), rest=timedelta(minutes=rest))


def airline_month(n: int, seed: int = 0, *, rest: Any = AIRLINE_REST) -> Schedule:
    """A synthetic month with the density of set B: ``n - 2`` pairings, a ``month-start`` and a ``month-end``.

    The two month nodes are tasks of zero length. As in the paper, one path alone can use each.

    Examples
    --------
    >>> airline_month(85, seed=1)
    <Schedule: 85 tasks, rest 4 days, 6:00:00>
    """
    n = whole("n", n, least=3)
    stream = Stream(seed)
    return _month(stream.uniform(n - 2), stream.uniform(n - 2), rest)


def crowded_month(n: int, seed: int = 0) -> Schedule:
    """A synthetic month as in set B2: the density, the marked share and the seven days' rest of the paper's set B.

    About half of its pairings crowd the first days. Each of those needs a later pairing after its rest, and there
    are seldom enough. The others lie in the last 50% to 75% of the month, whichever best meets the marked share.

    Examples
    --------
    >>> crowded_month(85, seed=1)
    <Schedule: 85 tasks, rest 7 days, 0:00:00>
    """
    n = whole("n", n, least=3)
    stream = Stream(seed)
    place = stream.uniform(n - 2)
    length = 0.25 + stream.uniform(n - 2)  # the longest pairing lasts five times the shortest
    crowded = np.arange(n - 2) < CROWD * (n - 2)

    def spread(percent: int) -> Schedule:
        return _month(np.where(crowded, place / 10, 1 - place * percent / 100), length, "7d")

    def misfit(month: Schedule) -> float:
        return abs(month.marked_count / month.arc_count - AIRLINE_MARKED)

    return min(map(spread, range(50, 76)), key=misfit)


def _month(place: Floats, length: Floats, rest: Any) -> Schedule:
    """Pairings stretched to the airline's density, between the two month nodes."""
    n = len(place) + 2
    month_arcs = 2 * n - 3
    start, end = _stretch(place, length, max(0, AIRLINE_DENSITY * n * (n - 1) / 2 - month_arcs))
    ends = [("month-start", _time(0), _time(0)), ("month-end", _time(MONTH), _time(MONTH))]
    return Schedule.from_tasks([*tasks_at(start, end), *ends], rest=rest)


def _stretch(place: Floats, length: Floats, arcs: float) -> tuple[Ints, Ints]:
    """The shortest stretch of the intervals that leaves at most ``arcs`` pairs apart."""

    def stretched(longest: int) -> tuple[Ints, Ints]:
        minutes = np.clip(longest * length, 1, MONTH).astype(np.int64)
        start = (place * (MONTH - minutes)).astype(np.int64)
        return start, start + minutes

    return stretched(bisect_left(range(MONTH**2), True, key=lambda k: _pairs_apart(*stretched(k), 0) <= arcs))


def _pairs_apart(start: Ints, end: Ints, gap: int) -> int:
    return int(np.sum(len(start) - np.searchsorted(np.sort(start), end + gap)))


def tasks_at(start: Ints, end: Ints, letter: str = "P") -> list[tuple[str, datetime, datetime]]:
    """Tasks at these minutes, named by the letter and their place in time."""
    spans = sorted(zip(start.tolist(), end.tolist(), strict=True))
    return [(f"{letter}{k}", _time(first), _time(last)) for k, (first, last) in enumerate(spans, 1)]


def _time(minutes: int) -> datetime:
    return FIRST_DAY + timedelta(minutes=minutes)
