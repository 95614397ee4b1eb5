"""The fewest paths in a full cover of a schedule that is at most three rests long.

Only the tasks with room for a rest on either side have a choice of colour, and they lie within one rest of each other.
So once we fix how many crew members may be early among them, the limit on crews is a bound on each slot, like the
weak rows. The proof is in the book, and has had no peer review.
"""

from bisect import bisect_left
from collections.abc import Hashable

import numpy as np

from mpcarc.arrays import Bools
from mpcarc.errors import InputError
from mpcarc.formulations.colouring import Colouring
from mpcarc.problem import Schedule
from mpcarc.problem.covers import named
from mpcarc.theory.full_cover import Corridor, full_cover, repaired_cover


def three_rests_cover(schedule: Schedule) -> list[list[Hashable]] | None:
    """The fewest feasible paths that cover every task, or None if there are none, by O(n log n) maximum flows.

    Any rules are allowed but bases and places. The condition is tested on the tasks with a choice of colour. It holds
    if the horizon is at most three rests, no task has zero length and there is no period.

    Raises
    ------
    InputError
        If a full cover exists, and those tasks are spread over more than a rest.

    Examples
    --------
    >>> three_rests_cover(Schedule.from_tasks([("a", 0, 1), ("b", 4, 5), ("c", 8, 9)], rest=3))
    [['a', 'b', 'c']]
    """
    some_cover = full_cover(schedule)
    if not some_cover:
        return some_cover
    rows = Colouring(schedule)
    limits = _CrewLimits(rows)
    fewest = bisect_left(range(len(some_cover)), True, key=lambda crew: limits.colouring(crew) is not None)
    early = limits.colouring(fewest)
    assert early is not None, "the colouring of a full cover keeps to its own number of crews"
    return named(schedule, repaired_cover(rows, early))


class _CrewLimits:
    """The rows on crews as bounds on single slots. Arrays on ends are in order of end, and on starts of start."""

    def __init__(self, rows: Colouring) -> None:
        self.rows = rows
        may_be_early, may_be_late = rows.schedule.mark_ahead, rows.schedule.mark_behind
        free = 1.0 * (may_be_early & may_be_late)
        free_at_end, _, free_at_start, _ = rows.counts(free, free)
        self.middle_ends = free_at_end > 0
        self.middle_starts = free_at_start > 0
        if np.any(self.middle_ends[: rows.rested[self.middle_starts].max(initial=0)]):
            raise InputError(
                "the tasks that could come before or after a rest are spread over more than one rest, "
                "which makes the fewest paths hard to find; use mpcarc.solve"
            )

        # The crew members who are tied up by tasks that have no choice, too near to each end and to each start.
        surely_early, _, surely_late, _ = rows.counts(1.0 * ~may_be_late, 1.0 * ~may_be_early)
        self.late_nearby = np.maximum.accumulate(surely_late)[rows.fresh[rows.by_end] - 1]
        self.early_nearby = rows.crews_needed(surely_early, np.zeros(rows.n))

    def colouring(self, crew: int) -> Bools | None:
        """A colouring that obeys the weak rows and needs at most this crew, if there is one."""
        for share in range(crew + 1):
            corridor = Corridor(self.rows)
            corridor.limit(early=crew - self.late_nearby, late=crew - self.early_nearby)
            corridor.limit(
                early=np.where(self.middle_ends, share, np.inf),
                late=np.where(self.middle_starts, crew - share, np.inf),
            )
            early = corridor.colouring()
            if early is not None:
                return early
        return None
