"""A cover of any graph with at least a quarter of the most nodes, from two assignment problems.

The proof is in the book, and has had no peer review.
"""

from collections.abc import Hashable
from typing import Any

import numpy as np

from mpcarc.arrays import Bools, Ints, Paths
from mpcarc.problem import as_problem
from mpcarc.problem.covers import named
from mpcarc.theory.one_mark import paths_to_exits


def quarter_cover(problem: Any) -> list[list[Hashable]]:
    """A cover with at least a quarter as many nodes as the best cover has, and as the LP over all paths allows.

    Parameters
    ----------
    problem : MarkedDAG, Schedule or networkx.DiGraph
        A schedule may have any rule but ``period``.

    Examples
    --------
    >>> from mpcarc import MarkedDAG
    >>> quarter_cover(MarkedDAG.from_arcs([("a", "b", False), ("b", "c", True), ("c", "d", False)]))
    [['a', 'b', 'c']]
    """
    graph = as_problem(problem).to_graph()
    last = graph.n - 1
    fronts = _reserving_paths(graph.n, graph.tails, graph.heads, graph.marked)
    backs = _reserving_paths(graph.n, last - graph.heads, last - graph.tails, graph.marked)  # the graph reversed
    forwards = _disjoint_half(fronts)
    backwards = [[last - node for node in reversed(path)] for path in _disjoint_half(backs)]
    return named(graph, max(forwards, backwards, key=_size))


def _reserving_paths(n: int, tails: Ints, heads: Ints, marked: Bools) -> Paths:
    """Disjoint paths with the most nodes, each followed by the node that it reserves, one marked arc further on."""
    tails = np.concatenate([tails, tails[marked]])
    heads = np.concatenate([heads, n + heads[marked]])  # to reserve v is to end at the exit n + v
    return [[*front, end - n] for *front, end in paths_to_exits(n, tails, heads, prize=np.zeros(2 * n))]


def _disjoint_half(paths: Paths) -> Paths:
    """Put each path on the other side from the path that holds its reserved node, and keep the larger side."""
    sides: tuple[Paths, Paths] = ([], [])
    side_of: dict[int, int] = {}
    for path in sorted(paths, key=lambda path: path[-2], reverse=True):  # a holder ends later, so it comes first
        *own, reserved = path
        side = 1 - side_of.get(reserved, 1)
        sides[side].append(path)
        side_of.update(dict.fromkeys(own, side))
    return sorted(max(sides, key=_size))


def _size(paths: Paths) -> int:
    return sum(map(len, paths))
