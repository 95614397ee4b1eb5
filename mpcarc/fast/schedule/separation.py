"""Separation for the colouring LP: the rows of the moments at which a solution overloads the schedule."""

from collections.abc import Callable

import numpy as np

from mpcarc.arrays import Bools, Floats, Ints
from mpcarc.fast.diving import Point
from mpcarc.fast.tuning import tuning
from mpcarc.formulations.colouring import Colouring
from mpcarc.model import Row
from mpcarc.tolerances import INTEGRALITY, VIOLATION

#: A kind of row. From tasks a that end and b that start: the coefficients of the early shares, of the late, and of k.
_Kind = Callable[[Ints, Ints], tuple[Ints, Ints, int]]


class ColouringRows:
    """Finds the rows *crews*, *supply* and *demand* of a :class:`Colouring`, for the LP of :class:`RowGeneration`.

    ``found`` has the kind, a and b of each row so far, or None for a row that keeps s within z.
    """

    def __init__(self, colouring: Colouring, leans_early: Bools, either: Bools) -> None:
        self.colouring = colouring
        self.leans_early = leans_early
        self.either = either
        self.n = colouring.n
        self.found: list[tuple[_Kind, int, int] | None] = []
        self.rounds = 0
        self.is_quiet = colouring.tasks + 1 - colouring.followed <= tuning.quiet_tasks  # at each start
        self.is_waiting = self.is_quiet.copy()  # the starts that may still come along as neighbours

    def violated(self, point: Point) -> list[Row]:
        """The rows that the point violates most."""
        early_under_way, late_ahead, late_under_way, early_behind = self.colouring.counts(*point.use)
        b = _peaks(self.colouring.crews_needed(early_under_way, late_under_way) - point.paths)
        rows = self._rows(self._crews, self._busiest_ends(b, early_under_way), b) + self._neighbours(b)
        b = _peaks(late_under_way - early_behind)
        rows += self._rows(self._supply, b, b)
        a = self.colouring.by_end[_peaks(early_under_way - late_ahead)]
        rows += self._rows(self._demand, a, a)

        overdrawn = np.flatnonzero(point.use.min(axis=0) < -INTEGRALITY).tolist()  # s is a part of z
        self.found += [None] * len(overdrawn)
        return rows + [Row(np.array([task, self.n + task]), np.array([-1.0, 1.0]), upper=0) for task in overdrawn]

    def loads(self, weights: Floats) -> Floats:
        """The weighted sum of the rows found: what it charges each task for being early (first row) and late."""
        loads = np.zeros((2, self.n))
        for weight, row in zip(weights.tolist(), self.found, strict=False):
            if weight and row:
                kind, a, b = row
                early, late, _ = kind(np.array([a]), np.array([b]))
                loads += weight * np.vstack([early, late])
        return loads

    def _crews(self, a: Ints, b: Ints) -> tuple[Ints, Ints, int]:
        has_no_rest = self.colouring.rested[b, None] < self.n
        return _ones(self.colouring.at_end(a) & has_no_rest), _ones(self.colouring.at_start(b)), -1

    def _supply(self, _: Ints, b: Ints) -> tuple[Ints, Ints, int]:
        rested = self.colouring.fresh <= b[:, None]
        return -_ones(rested), _ones(self.colouring.at_start(b)), 0

    def _demand(self, a: Ints, _: Ints) -> tuple[Ints, Ints, int]:
        after_rest = self.colouring.tasks >= self.colouring.fresh[a, None]
        return _ones(self.colouring.at_end(a)), -_ones(after_rest), 0

    def _rows(self, kind: _Kind, a: Ints, b: Ints) -> list[Row]:
        """``early @ (early shares) + late @ (late shares) + crews * k <= 0``, in the columns z, s and k."""
        if not len(a):
            return []
        self.found += [(kind, *pair) for pair in zip(a.tolist(), b.tolist(), strict=True)]
        early, late, crews = kind(a, b)
        leaning = np.where(self.leans_early, early, late)
        other = np.where(self.leans_early, late, early)
        table = np.hstack([leaning, (other - leaning) * self.either, np.full((len(a), 1), crews, dtype=np.int8)])
        entries = [line.nonzero()[0] for line in table]
        return [Row(at, line[at].astype(float), upper=0) for line, at in zip(table, entries, strict=True)]

    def _first_ends(self, b: Ints) -> Ints:
        """For each start, the place by end of the first task that leaves no rest before it."""
        return np.minimum(self.colouring.rested[b], self.n - 1)

    def _busiest_ends(self, b: Ints, early_under_way: Floats) -> Ints:
        """For each start, the end with the most early tasks among those that leave no rest before it."""
        places = [first + early_under_way[first:].argmax() for first in self._first_ends(b).tolist()]
        return self.colouring.by_end[places]

    def _neighbours(self, b: Ints) -> list[Row]:
        """More rows near these starts. Where few tasks are under way, a row a round would creep along the schedule."""
        self.rounds += 1
        if self.rounds <= tuning.patient_rounds or not len(b) or not self.is_quiet[b].all():
            return []
        waiting = np.flatnonzero(self.is_waiting)
        distance = np.abs(waiting[:, None] - b).min(axis=1)
        count = min(
            tuning.neighbour_growth * (self.rounds - tuning.patient_rounds) ** 2, tuning.neighbour_entries // self.n
        )
        nearest = waiting[np.argsort(distance, kind="stable")[:count]]
        self.is_waiting[nearest] = False
        return self._rows(self._crews, self.colouring.by_end[self._first_ends(nearest)], nearest)


def _ones(table: Bools) -> Ints:
    return table.view(np.int8)


def _peaks(violation: Floats) -> Ints:
    """The most violated place of each stretch that has one."""
    width = -(-len(violation) // tuning.stretches)
    padded = np.zeros(tuning.stretches * width)
    padded[: len(violation)] = violation
    places = padded.reshape(tuning.stretches, width).argmax(axis=1) + width * np.arange(tuning.stretches)
    return places[padded[places] > VIOLATION]
