"""Whether a schedule has a full cover, decided by one maximum flow.

Crews can work a colouring of the tasks, early or late, exactly when it obeys *supply* and *demand* (see
:class:`~mpcarc.formulations.colouring.Colouring`). The *weak* rows count tasks of both colours on their right sides,
so they only bound the number of early tasks in each slot. A flow finds a colouring within those bounds, and
recolouring a few tasks then makes it obey the true rows. The proof is in the book, and has had no peer review.
"""

from bisect import bisect_left
from collections.abc import Callable, Hashable

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_flow

from mpcarc.arrays import Bools, Floats, Ints, Paths
from mpcarc.errors import InputError
from mpcarc.formulations.colouring import Colouring
from mpcarc.problem import Schedule
from mpcarc.problem.covers import named


def full_cover(schedule: Schedule) -> list[list[Hashable]] | None:
    """Feasible paths that cover every task, or None if there are none. They need not be the fewest.

    The answer is exact under ``connection``, ``strict``, ``period``, ties and tasks of zero length. Bases and places
    are refused. No arc is built, and no solver is used.

    Examples
    --------
    >>> tasks = [("a", 0, 1), ("b", 2, 3), ("c", 9, 10)]
    >>> full_cover(Schedule.from_tasks(tasks, rest=6))
    [['a', 'b', 'c']]
    >>> print(full_cover(Schedule.from_tasks(tasks, rest=7)))
    None
    """
    if not isinstance(schedule, Schedule) or schedule.has_places:
        raise InputError("one flow decides a full cover only for a Schedule with no bases or places; use mpcarc.solve")
    paths = full_cover_paths(schedule)
    return None if paths is None else named(schedule, paths)


def full_cover_paths(schedule: Schedule) -> Paths | None:
    """The answer of :func:`full_cover`, with the tasks' numbers for their names."""
    rows = Colouring(schedule)
    early = Corridor(rows).colouring()
    return None if early is None else repaired_cover(rows, early)


class Corridor:
    """Bounds on the number of early tasks in each slot. At first they are those of the weak rows.

    The 2n starts and ends are put in one order, which settles all ties. Slot p lies between events p and p + 1.
    """

    def __init__(self, rows: Colouring) -> None:
        self.starts = rows.tasks + rows.followed
        self.ends = rows.rank + rows.free
        self.last_slots = self.ends[rows.by_end] - 1
        change = np.full(2 * rows.n, -1)
        change[self.starts] = 1
        self.present = np.cumsum(change)
        self.least = np.zeros_like(self.present)
        self.most = self.present.copy()
        everything = np.ones(rows.n)
        _, ahead, _, behind = rows.counts(everything, everything)
        self.limit(early=ahead, late=behind)

    def limit(self, early: Floats, late: Floats) -> None:
        """Allow so many early tasks as each task ends, in order of end, and so many late ones as each starts."""
        self.most[self.last_slots] = np.minimum(self.most[self.last_slots], early)
        self.least[self.starts] = np.maximum(self.least[self.starts], self.present[self.starts] - late)

    def colouring(self) -> Bools | None:
        """The early tasks of a colouring within the bounds, if there is one."""
        if np.any(self.least > self.most):
            return None
        # Most slots of a long schedule allow any colours. Leave them out, and number the others from 0.
        binds = (self.least > 0) | (self.most < self.present)
        number: Ints = np.cumsum(binds) - binds
        return _choose_intervals(number[self.starts], number[self.ends], self.least[binds], self.most[binds])


def repaired_cover(rows: Colouring, early: Bools) -> Paths:
    """A full cover, from a colouring that obeys the weak rows. The repair never raises the number of crews."""

    def obeys_demand(early: Bools) -> bool:
        early_under_way, late_ahead, _, _ = rows.counts(1.0 * early, 1.0 * ~early)
        return bool(np.all(early_under_way <= late_ahead))

    def obeys_supply(early: Bools) -> bool:
        _, _, late_under_way, early_behind = rows.counts(1.0 * early, 1.0 * ~early)
        return bool(np.all(late_under_way <= early_behind))

    early = _recolour(early, np.flatnonzero(early)[::-1], until=obeys_demand)  # the last to start go first
    early = _recolour(early, rows.by_end[~early[rows.by_end]], until=obeys_supply)  # the first to end go first
    return rows.decode(early, ~early)


def _recolour(early: Bools, tasks: Ints, until: Callable[[Bools], bool]) -> Bools:
    """Change the colour of these tasks in turn until the test holds. No change harms the test, so bisection works."""

    def changed(count: int) -> Bools:
        colouring = early.copy()
        colouring[tasks[:count]] ^= True
        return colouring

    return changed(bisect_left(range(len(tasks)), True, key=lambda count: until(changed(count))))


def _choose_intervals(starts: Ints, ends: Ints, least: Ints, most: Ints) -> Bools | None:
    """Choose intervals [start, end) so that from ``least[p]`` to ``most[p]`` of them hold each slot p.

    This is a circulation. A chosen interval carries one unit back from its end to its start, and the arc from p
    to p + 1 carries forward as many units as there are chosen intervals in slot p. Its first ``least[p]`` units are
    sent in advance, and the maximum flow evens out the surplus that this leaves at some nodes.
    """
    slots, nodes = np.arange(len(least)), np.arange(len(least) + 1)
    source, sink = len(nodes), len(nodes) + 1
    surplus = -np.diff(least, prepend=0, append=0)
    arcs = [
        (ends, starts, ends > starts),
        (slots, slots + 1, most - least),
        (np.full_like(nodes, source), nodes, np.maximum(surplus, 0)),
        (nodes, np.full_like(nodes, sink), np.maximum(-surplus, 0)),
    ]
    tails, heads, capacity = (np.concatenate(part).astype(np.int32) for part in zip(*arcs, strict=True))
    network = sparse.csr_array((capacity, (tails, heads)), shape=(sink + 1, sink + 1))
    network.eliminate_zeros()
    answer = maximum_flow(network, source, sink, method="dinic")
    if answer.flow_value < np.maximum(surplus, 0).sum():
        return None

    # Equal intervals share an arc, whose flow says how many of them to choose.
    flow = sparse.csr_array(answer.flow)  # SciPy 1.13 returns a matrix, whose entries would come as a row
    wanted = np.ravel(flow[ends, starts]) if len(starts) else starts
    return _equals_before(starts * len(nodes) + ends) < wanted


def _equals_before(keys: Ints) -> Ints:
    """For each key, how many times it has come before."""
    order = np.argsort(keys, kind="stable")
    counts = np.empty_like(order)
    counts[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return counts
