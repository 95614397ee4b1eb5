"""Prices for one leaf: from a matching or a crowded moment where that is enough, and else from an LP's duals."""

from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from mpcarc.arrays import Bools, Floats, Ints, Paths
from mpcarc.fast.graph.column_generation import PricedFlow
from mpcarc.fast.schedule.row_generation import RowGeneration
from mpcarc.fast.schedule.timeline_lp import TimelineLP
from mpcarc.problem import MarkedDAG, Problem
from mpcarc.problem.covers import coverable, usable_arcs
from mpcarc.problem.explanations import handovers
from mpcarc.search.state import Search


@dataclass(frozen=True)
class Prices:
    """``reward * |P| - price(P)`` is at most 0 on each feasible path if they bound nodes, and 1 if they bound paths.

    ``use`` is the LP's solution, if one was solved: how much of each node is early, and how much is late.
    """

    reward: float
    price: Floats
    use: Floats | None = None


def count_nodes(allowed: Bools) -> Prices:
    """No cover has more nodes than those that can lie on a feasible path."""
    return Prices(1, allowed.any(axis=0).astype(float))


def count_paths(problem: Problem, cover: Paths) -> Prices:
    """The classical bound, which ignores the marks. It is enough if they cost no path and no further node."""
    if isinstance(problem, MarkedDAG):
        return Prices(1, _vertex_cover(problem, cover))
    price = coverable(problem).astype(float)
    price[price > 0] = handovers(problem, np.flatnonzero(price))
    return Prices(1, price)


def _vertex_cover(graph: MarkedDAG, cover: Paths) -> Floats:
    """König's construction, from the matching that the cover is. It touches every arc that a feasible path can use.

    Each node counts once as a tail and once as a head. If the matching is not a largest one, the count is larger.
    """
    n = graph.n
    usable = usable_arcs(graph)
    tails = np.array([node for path in cover for node in path[:-1]], dtype=int)
    heads = np.array([node for path in cover for node in path[1:]], dtype=int)
    unmatched = np.setdiff1d(np.arange(n), tails)
    root = 2 * n
    steps: list[tuple[Ints, Ints]] = [
        (np.full(len(unmatched), root), unmatched),
        (graph.tails[usable], n + graph.heads[usable]),  # forwards along any arc
        (n + heads, tails),  # backwards along the matching
    ]
    starts, ends = (np.concatenate(side, dtype=np.int32) for side in zip(*steps, strict=True))
    network = sparse.csr_array((np.ones(len(starts)), (starts, ends)), shape=(root + 1, root + 1))
    reached = np.zeros(root + 1)
    reached[breadth_first_order(network, root, return_predecessors=False)] = 1
    return (1 - reached[:n]) + reached[n:root]


def most_nodes(problem: Problem, allowed: Bools, search: Search) -> Prices:
    """The duals of the LP that covers the most nodes, within any limit on the paths."""
    found = _solve(problem, allowed, _Clock(search, search.max_paths), path_cost=0, most_covered=None)
    return Prices(1, found.price / found.reward, found.use)


def fewest_paths(problem: Problem, allowed: Bools, search: Search, covered: int, path_cost: int = 1) -> Prices:
    """The duals of the LP that uses the fewest paths for this many nodes, in units of the cost of a path."""
    found = _solve(problem, allowed, _Clock(search), path_cost, most_covered=covered)
    return Prices(found.reward / path_cost, found.price / path_cost, found.use)


def _solve(problem: Problem, allowed: Bools, clock: Search, path_cost: int, most_covered: int | None) -> Prices:
    kind: Any = PricedFlow if isinstance(problem, MarkedDAG) else TimelineLP if problem.has_places else RowGeneration
    lp = kind(problem, clock, "highs", allowed=allowed, path_cost=path_cost)
    if most_covered is not None:
        lp.limit(0, most_covered)
    point = lp.solve(-inf)
    assert point is not None, "the empty cover is always feasible"
    reward, price = lp.prices()
    return Prices(reward, price, point.use)


class _Clock(Search):
    """Tells an LP the time, and takes no bound from it, since it is not the LP of the whole problem."""

    def __init__(self, search: Search, max_paths: int | None = None) -> None:
        super().__init__(search.n, max_paths=max_paths)
        self.search = search

    def remaining(self) -> float:
        return self.search.remaining()

    def raise_bound(self, value: float) -> None:
        pass
