"""The best cover when no path has two marked arcs, as in a schedule that is at most two rests long.

The proof is in the book, and has had no peer review.
"""

from collections.abc import Hashable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from mpcarc.arrays import Floats, Ints, Paths
from mpcarc.errors import InputError
from mpcarc.problem import as_problem
from mpcarc.problem.covers import named
from mpcarc.problem.flows import chains


def one_mark_cover(problem: Any) -> list[list[Hashable]]:
    """The most nodes and then the fewest paths, by one minimum-cost flow, if no path has two marked arcs.

    The condition is tested on the arcs, so ``connection``, ``strict``, ties and tasks of zero length are all taken
    into account. A schedule meets it if its horizon is at most twice the rest and no task has zero length.

    Parameters
    ----------
    problem : MarkedDAG, Schedule or networkx.DiGraph
        A schedule may have any rule but ``period``.

    Raises
    ------
    InputError
        If some path has two marked arcs.

    Examples
    --------
    >>> from mpcarc import MarkedDAG
    >>> one_mark_cover(MarkedDAG.from_arcs([("a", "b", False), ("b", "c", True), ("b", "d", False)]))
    [['a', 'b', 'c']]
    """
    graph = as_problem(problem).to_graph()
    for arc in np.flatnonzero(graph.marked & graph.mark_ahead[graph.heads]):
        first = f"{graph.labels[graph.tails[arc]]} → {graph.labels[graph.heads[arc]]}"
        raise InputError(f"a second marked arc can follow {first}, so one flow is not enough; use mpcarc.solve")
    n = graph.n
    early = graph.mark_ahead
    usable = graph.marked | (early[graph.tails] == early[graph.heads])
    late = np.flatnonzero(~early)

    # A late node v may end its path at the exit n + v, for 1. A prize above all costs has each late node taken.
    tails = np.concatenate([graph.tails[usable], late])
    heads = np.concatenate([graph.heads[usable], n + late])
    prize = np.zeros(2 * n)
    prize[late] = n * n + 1
    prize[n:] = -1
    return named(graph, [path[:-1] for path in paths_to_exits(n, tails, heads, prize)])


def paths_to_exits(n: int, tails: Ints, heads: Ints, prize: Floats) -> Paths:
    """Disjoint paths along these arcs that each end at an exit, one of the heads n to 2n - 1, by one assignment.

    Each node is assigned its successor, and earns the prize of that head. At a cost of n it may be assigned itself:
    then nothing can enter it, and it is left out.
    """
    nodes = np.arange(n)
    rows = np.concatenate([nodes, tails], dtype=np.int32)
    columns = np.concatenate([nodes, heads], dtype=np.int32)
    cost = np.where(rows == columns, n, 0) - prize[columns] + 0.5  # SciPy reads a cost of 0 as no entry
    _, assigned = min_weight_full_bipartite_matching(sparse.csr_array((cost, (rows, columns)), shape=(n, 2 * n)))
    covered = assigned != nodes
    successor = np.where(covered & (assigned < n), assigned, -1)
    return [[*path, int(assigned[path[-1]])] for path in chains(successor, nodes[covered])]
