"""Check a cover against the problem's raw data. Nothing here is shared with the models that find covers."""

import operator
from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from mpcarc.errors import InvalidCover, printable, whole
from mpcarc.problem.graph import MarkedDAG
from mpcarc.problem.kinds import Problem, as_problem
from mpcarc.problem.schedule import Schedule


def verify(
    problem: Any, paths: Iterable[Iterable[Hashable]], *, cover_all: bool = False, max_paths: int | None = None
) -> None:
    """Check that the paths are node-disjoint, follow arcs, and each use a marked arc.

    Parameters
    ----------
    problem : MarkedDAG, Schedule or networkx.DiGraph
    paths : lists of node names
    cover_all : bool
        Also require every node to be on a path.
    max_paths : int, optional
        Also require at most this many paths.

    Raises
    ------
    InvalidCover
        Naming the first broken rule.

    Examples
    --------
    >>> graph = MarkedDAG.from_arcs([("a", "b", True), ("b", "c", False)])
    >>> verify(graph, [["a", "b", "c"]])
    >>> verify(graph, [["b", "c"]])
    Traceback (most recent call last):
    mpcarc.errors.InvalidCover: path 1 (b to c) uses no marked arc
    """
    verify_named(as_problem(problem), dict(enumerate(paths, start=1)), cover_all, max_paths)


def verify_named(
    problem: Problem, paths: Mapping[Any, Iterable[Hashable]], cover_all: bool, max_paths: int | None = None
) -> None:
    """:func:`verify` for paths that have names of their own, as the crew members of a roster do."""
    if fault := _cover_fault(problem, paths, cover_all):
        raise InvalidCover(printable(fault))
    if len(paths) > (checked_limit(max_paths) or len(paths)):
        raise InvalidCover(f"it has {len(paths)} paths, and --max-paths allows {max_paths}")


def checked_limit(max_paths: Any) -> int | None:
    """A limit on the paths as Python's own number, or None for no limit."""
    return None if max_paths is None else whole("--max-paths", max_paths, least=1)


def _cover_fault(problem: Problem, paths: Mapping[Any, Iterable[Hashable]], cover_all: bool) -> str | None:
    number = {label: i for i, label in enumerate(problem.labels)}
    owner: dict[Hashable, Any] = {}
    for k, given in paths.items():
        path = list(given)
        if not path:
            return f"path {k} is empty"
        for label in path:
            if not isinstance(label, Hashable) or label not in number:
                return f"path {k} names {label!r}, which is not in the problem"
            if label in owner:
                where = f"twice on path {k}" if owner[label] == k else f"on both path {owner[label]} and path {k}"
                return f"{label} is {where}"
            owner[label] = k
        nodes = [number[label] for label in path]
        if fault := path_fault(problem, nodes):
            return f"path {k} ({path[0]} to {path[-1]}) {fault}"
    if cover_all and len(owner) < len(number):
        missing = [label for label in number if label not in owner]
        return f"{missing[0]} is on no path ({len(missing)} uncovered in all), and a full cover is required"
    return None


def path_fault(problem: Problem, nodes: list[int]) -> str | None:
    """Why these nodes are no feasible path, or None if they are one."""
    return _roster_fault(problem, nodes) if isinstance(problem, Schedule) else _graph_fault(problem, nodes)


def _graph_fault(graph: MarkedDAG, nodes: list[int]) -> str | None:
    has_mark = False
    lows, highs = (np.searchsorted(graph.tails, nodes, side).tolist() for side in ("left", "right"))
    for (u, v), low, high in zip(pairwise(nodes), lows, highs, strict=False):
        arc = low + int(graph.heads[low:high].searchsorted(v))
        if arc == high or graph.heads[arc] != v:
            return f"steps from {graph.labels[u]} to {graph.labels[v]}, which is not an arc"
        has_mark |= bool(graph.marked[arc])
    return None if has_mark else "uses no marked arc"


def _roster_fault(schedule: Schedule, tasks: list[int]) -> str | None:
    enough = operator.gt if schedule.strict else operator.ge
    starts, ends = list(map(schedule.start.item, tasks)), list(map(schedule.end.item, tasks))
    gaps = [start - end for end, start in zip(ends, starts[1:], strict=False)]
    in_words = schedule.clock.duration_in_words
    for (i, j), gap in zip(pairwise(tasks), gaps, strict=True):
        if not enough(gap, schedule.connection):
            found = f"the gap is {in_words(gap)}" if gap >= 0 else f"{in_words(-gap)} before the other ends"
            needed = schedule.gap_in_words(schedule.connection)
            fault = f"it starts too early to follow: {found}, and a gap of {needed} is needed"
        elif schedule.places and schedule.places[i][1] != schedule.places[j][0]:
            fault = f"it starts at {schedule.places[j][0]}, and the other ends at {schedule.places[i][1]}"
        elif j < i:
            fault = "at one instant tasks follow in file order"
        else:
            continue
        return f"has {schedule.labels[j]} after {schedule.labels[i]}, but {fault}"
    if schedule.period:
        gaps += [starts[0] - schedule.period[0], schedule.period[1] - ends[-1]]
    if not any(enough(gap, schedule.rest) for gap in gaps):
        found = f"its longest gap is {in_words(max(0, *gaps))}" if gaps else "its one task leaves no gap"
        needed = schedule.gap_in_words(schedule.rest)
        return f"has no rest, so it uses no marked arc: {found}, and a gap of {needed} is needed"
    return None
