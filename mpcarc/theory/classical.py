"""The classical minimum path cover, which ignores the marks, in the user's own node names."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise
from typing import Any

from mpcarc.problem import MarkedDAG, as_problem
from mpcarc.problem.covers import named
from mpcarc.problem.flows import minimum_path_cover


def classical_cover(problem: Any) -> list[list[Hashable]]:
    """The fewest node-disjoint paths that cover every node, whether or not they use a marked arc.

    Parameters
    ----------
    problem : MarkedDAG, Schedule or networkx.DiGraph

    Examples
    --------
    >>> classical_cover(MarkedDAG.from_arcs([("a", "b", False), ("b", "c", False), ("a", "c", True)]))
    [['a', 'b', 'c']]
    """
    graph = as_problem(problem).to_graph(ignore_period=True)
    return named(graph, minimum_path_cover(graph))


def split_graph(problem: Any) -> MarkedDAG:
    """The bipartite graph whose matchings are the path covers: an arc u → v joins ``(u, "out")`` to ``(v, "in")``.

    >>> split_graph(MarkedDAG.from_arcs([("a", "b", True)])).arcs()
    [(('a', 'out'), ('b', 'in'), False)]
    """
    graph = as_problem(problem).to_graph(ignore_period=True)
    copies = [(label, side) for side in ("out", "in") for label in graph.labels]
    return MarkedDAG.from_arrays(copies, graph.tails, graph.heads + graph.n, [False] * graph.arc_count)


def unmarked_paths(problem: Any, paths: Iterable[Sequence[Hashable]]) -> list[Sequence[Hashable]]:
    """Those of the paths that use no marked arc of the problem's graph.

    >>> unmarked_paths(MarkedDAG.from_arcs([("a", "b", True), ("c", "d", False)]), [["a", "b"], ["c", "d"]])
    [['c', 'd']]
    """
    marked = {(u, v) for u, v, is_marked in as_problem(problem).to_graph(ignore_period=True).arcs() if is_marked}
    return [path for path in paths if marked.isdisjoint(pairwise(path))]
