"""The paper's three-index formulation F1: one copy of the arc variables for each path."""

from dataclasses import replace
from math import floor

import numpy as np

from mpcarc.arrays import Floats, Paths
from mpcarc.backends import plain
from mpcarc.errors import InputError
from mpcarc.formulations.base import Formulation
from mpcarc.formulations.f2 import F2
from mpcarc.formulations.memory import check_size
from mpcarc.model import ModelBuilder, names
from mpcarc.problem import MarkedDAG, Problem
from mpcarc.problem.extended import ExtendedGraph
from mpcarc.tolerances import INTEGRALITY

MOST_BYTES = 4e9
#: About what each solver holds once its search is under way.
BYTES_PER_VARIABLE = {"highs": 3500, "scip": 13000, "gurobi": 3500}


class F1(Formulation):
    """Column ``k * arcs + a`` is ``x`` of path ``k`` on arc ``a`` of ``extended``.

    Parameters
    ----------
    graph : MarkedDAG
    paths : int, optional
        The number of copies, the paper's m. The default is :func:`matching_bound`, which excludes no cover.
    solver : {"highs", "scip", "gurobi"}
        The solver whose use of memory decides what is too large.

    Raises
    ------
    InputError
        If solving the model would take more than 4 GB, or more than the machine has free.

    Examples
    --------
    >>> f1 = F1(MarkedDAG.from_arcs([("a", "b", True), ("c", "d", True)]))
    >>> f1.paths, f1.model
    (2, <Model: 20 variables, 16 rows, 56 nonzeros>)
    """

    note = "F1. x(k,a,b) says that path k uses the arc from a to b."

    def __init__(self, graph: Problem, paths: int | None = None, *, solver: str = "highs") -> None:
        super().__init__(graph)
        graph = self.problem.to_graph()
        if paths is None:
            check_f1_size(graph, _greedy_matching(graph), solver)  # on a large graph the exact matching is slow
            paths = matching_bound(graph)
        if paths < 0:
            raise InputError(f"F1 cannot have {paths} paths; give 0 or more")
        check_f1_size(graph, paths, solver)
        self.paths = paths
        self.extended = ExtendedGraph(graph)

    def formulate(self, model: ModelBuilder) -> None:
        n, tails, heads = self.extended.n, self.extended.tails, self.extended.heads
        points = names([*self.problem.labels, "source", "sink"])
        nodes = points[:n]
        starts = tails == self.extended.source
        marked = self.extended.marked

        copies = np.arange(self.paths)[:, None]
        x = model.variables("x", (copies, points[tails], points[heads]), cost=starts - n * ~starts, integer=True)
        model.constrain("degree", nodes, (heads, x, 1), upper=1)  # all paths together enter a node at most once
        for k in range(self.paths):
            model.constrain("balance", (k, nodes), (heads, x[k], 1), (tails, x[k], -1), lower=0, upper=0)  # in = out
            model.constrain("start", [k], (0, x[k, starts], 1), upper=1)  # path k starts at most once
            model.constrain("mark", [k], (0, x[k, starts], 1), (0, x[k, marked], -1), upper=0)  # if so, it has a mark

    def flow(self, x: Floats) -> Floats:
        """The sum of the copies: the point of F2 that ``x`` stands for."""
        arcs = len(self.extended.tails)
        return x[: self.paths * arcs].reshape(self.paths, arcs).sum(axis=0)

    def decode(self, x: Floats) -> Paths:
        return self.extended.paths(self.flow(x))


def check_f1_size(problem: Problem, paths: int, solver: str) -> None:
    """Refuse an F1 that has this many paths or more, if it would not fit in memory."""
    arcs = problem.arc_count + 2 * problem.n
    size = f"at least {paths * arcs:,} variables ({arcs:,} arcs for each of {paths:,} paths)"
    check_size("F1", size, paths * arcs * BYTES_PER_VARIABLE[plain(solver)], MOST_BYTES)


def lp_path_bound(graph: MarkedDAG) -> int:
    """The paper's bound on the number of paths: the most flow that F1's LP can send, with a copy for each marked arc.

    The copies are alike, so their sum is enough: F2's LP with the trivial inequality has the same value.

    >>> lp_path_bound(MarkedDAG.from_arcs([(1, 2, True), (2, 3, True), (3, 4, True), (5, 6, False)]))
    3
    """
    f2 = F2(graph)
    f2.model = replace(f2.model, cost=-(f2.extended.tails == f2.extended.source).astype(float))
    return floor(-f2.relax(tic=True).value + INTEGRALITY)


def matching_bound(graph: MarkedDAG) -> int:
    """The most paths that any cover has: a maximum matching among the marked arcs, whatever their direction.

    >>> matching_bound(MarkedDAG.from_arcs([(1, 2, True), (2, 3, True), (3, 4, True), (5, 6, False)]))
    2
    """
    import networkx as nx

    marked = nx.Graph(_marked_arcs(graph))
    # The blossom algorithm scans the whole graph for each arc that it gains, so give it one component at a time.
    parts = (nx.Graph(marked.edges(nodes)) for nodes in nx.connected_components(marked))
    return sum(len(nx.max_weight_matching(part, maxcardinality=True)) for part in parts)


def _greedy_matching(graph: MarkedDAG) -> int:
    """The size of a maximal matching, which is at least half that of a maximum one."""
    used: set[int] = set()
    for arc in _marked_arcs(graph):
        if used.isdisjoint(arc):
            used.update(arc)
    return len(used) // 2


def _marked_arcs(graph: MarkedDAG) -> list[tuple[int, int]]:
    return list(zip(graph.tails[graph.marked].tolist(), graph.heads[graph.marked].tolist(), strict=True))
