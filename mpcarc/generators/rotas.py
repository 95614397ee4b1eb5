"""Schedules unlike the paper's months: long horizons, short tasks, and shifts that repeat.

Each function takes the number of tasks, the rest in hours, and a seed.
"""

from datetime import timedelta

import numpy as np

from mpcarc.arrays import Ints
from mpcarc.generators.schedules import tasks_at
from mpcarc.generators.stream import Stream
from mpcarc.problem import Schedule

HOUR = 60  # all times here are minutes from the first day
DAY = 24 * HOUR


def shifts(n: int, rest: int, seed: int) -> Schedule:
    """Three shifts of about eight hours, day after day. They start up to two hours late, so some overlap."""
    stream = Stream(seed)
    start = 8 * HOUR * np.arange(n) + HOUR * stream.below(3, n)
    return _schedule(start, start + HOUR * (7 + stream.below(3, n)), rest)


def season(n: int, rest: int, seed: int) -> Schedule:
    """Tasks of two to twelve hours, at random times in ninety days."""
    stream = Stream(seed)
    start = stream.below(90 * DAY, n)
    return _schedule(start, start + 2 * HOUR + stream.below(10 * HOUR, n), rest)


def waves(n: int, rest: int, seed: int) -> Schedule:
    """Trips of one to four days in a month, which leave in the morning and return in the evening."""
    stream = Stream(seed)
    day = DAY * stream.below(28, n)
    start = day + 6 * HOUR + stream.below(5 * HOUR, n)
    end = day + DAY * stream.below(4, n) + 16 * HOUR + stream.below(6 * HOUR, n)
    return _schedule(start, end, rest)


def _schedule(start: Ints, end: Ints, rest: int) -> Schedule:
    return Schedule.from_tasks(tasks_at(start, end, "T"), rest=timedelta(hours=rest))
