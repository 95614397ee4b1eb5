"""Independent parts: no feasible path runs through two of them, so their optimal covers add up (Proposition 2.3)."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from mpcarc.arrays import Ints
from mpcarc.problem.covers import coverable, usable_arcs
from mpcarc.problem.kinds import Problem
from mpcarc.problem.schedule import Schedule


def independent_parts(problem: Problem) -> list[Ints]:
    """The nodes of each part that has a feasible path. Arcs on such paths join nodes, and tasks join their places.

    >>> places = {"a": ("Oslo", "Oslo"), "b": ("Rome", "Rome"), "c": ("Oslo", "Oslo")}
    >>> schedule = Schedule.from_tasks([("a", 0, 1), ("b", 2, 3), ("c", 8, 9)], rest=4, places=places)
    >>> [tasks.tolist() for tasks in independent_parts(schedule)]
    [[0, 2]]
    """
    if isinstance(problem, Schedule):
        origin, destination = problem.place_numbers
        part = components(len(problem.place_names) or 1, origin, destination)[origin]
    else:
        usable = usable_arcs(problem)
        part = components(problem.n, problem.tails[usable], problem.heads[usable])
    order = np.argsort(part, kind="stable")
    can_be_covered = coverable(problem)
    return [nodes for nodes in np.split(order, np.flatnonzero(np.diff(part[order])) + 1) if can_be_covered[nodes].any()]


def components(size: int, tails: Ints, heads: Ints) -> Ints:
    """The number of each node's connected component, whatever the arcs' direction."""
    links = sparse.csr_array((np.ones(len(tails)), (tails.astype(np.int32), heads.astype(np.int32))), (size, size))
    return connected_components(links, directed=False)[1]
