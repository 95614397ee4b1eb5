"""Colourings of a schedule: a task is *early* if it comes before the first rest of its path, and else *late*."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from mpcarc.arrays import Ints
from mpcarc.errors import InputError
from mpcarc.formulations.colouring import Colouring
from mpcarc.problem import Schedule, verify
from mpcarc.problem.covers import named, numbered
from mpcarc.theory.full_cover import repaired_cover


def load(schedule: Schedule, tasks: Iterable[Hashable], slots: ArrayLike) -> Ints:
    """How many of these tasks occupy each slot. A task [s, e) occupies the slots s to e - 1.

    >>> load(Schedule.from_tasks([("a", 0, 2), ("b", 1, 3)], rest=1), ["a", "b"], range(4))
    array([1, 2, 1, 0])
    """
    names = set(tasks)
    for label in names.difference(schedule.labels):
        raise InputError(f"the schedule has no task {label!r}")
    chosen = np.array([label in names for label in schedule.labels], dtype=bool)
    begun = np.searchsorted(schedule.start[chosen], np.asarray(slots), "right")
    return begun - np.searchsorted(np.sort(schedule.end[chosen]), np.asarray(slots), "right")


def early_tasks(schedule: Schedule, paths: Sequence[Sequence[Hashable]], crew: int = 0) -> set[Hashable]:
    """The colouring of a cover. With ``crew``, it must be a full cover by no more paths than that."""
    verify(schedule, paths, cover_all=crew > 0)
    if 0 < crew < len(paths):
        raise InputError(f"this cover has {len(paths)} paths, and only one with {crew} can be translated back")
    early: set[Hashable] = set()
    for path, tasks in zip(paths, numbered(schedule, paths), strict=True):
        early.update(path[: schedule.rest_in(tasks)])
    return early


def cover_of(schedule: Schedule, early: set[Hashable]) -> list[list[Hashable]]:
    """A full cover, from a colouring that obeys the weak rows, by no more paths than that colouring needs.

    >>> tasks = [("a", 0, 1), ("b", 0, 3), ("c", 4, 7), ("d", 6, 7)]
    >>> cover_of(Schedule.from_tasks(tasks, rest=3), early={"a", "b"})
    [['a', 'c'], ['b', 'd']]
    """
    is_early = np.array([label in early for label in schedule.labels])
    return named(schedule, repaired_cover(Colouring(schedule), is_early))
