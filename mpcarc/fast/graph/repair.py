"""Matching and repair: take a minimum path cover, and exchange arcs until every path has a marked one."""

from itertools import pairwise
from random import Random

import numpy as np

from mpcarc.arrays import Bools, Ints, Paths
from mpcarc.fast.tuning import tuning
from mpcarc.problem import MarkedDAG
from mpcarc.problem.covers import coverable, usable_arcs
from mpcarc.problem.flows import chains, match
from mpcarc.search.state import Search

#: In place of a node: the outside, where every path starts and ends.
NONE = -1
Arc = tuple[int, int]


def with_arcs(graph: MarkedDAG, arcs: Bools | Ints) -> MarkedDAG:
    """The graph with all its nodes, and only these arcs."""
    return MarkedDAG(graph.labels, graph.tails[arcs], graph.heads[arcs], graph.marked[arcs])


def near_arcs(graph: MarkedDAG, count: int) -> Bools:
    """Each node's usable arcs to its ``count`` nearest successors and predecessors, and its nearest marked arcs."""
    near = np.zeros(graph.arc_count, dtype=bool)
    for among, most in (usable_arcs(graph), count), (graph.marked, 1):
        by_tail = np.flatnonzero(among)
        heads = graph.heads[by_tail].astype(np.min_scalar_type(graph.n))  # small integers sort in linear time
        by_head = by_tail[np.argsort(heads, kind="stable")[::-1]]
        near[by_tail[_first_of_each_run(graph.tails[by_tail], most)]] = True
        near[by_head[_first_of_each_run(graph.heads[by_head], most)]] = True
    return near


def _first_of_each_run(values: Ints, count: int) -> Bools:
    """The first ``count`` places of each run of equal values."""
    first = np.ones(len(values), dtype=bool)
    first[count:] = values[count:] != values[:-count]
    return first


def match_and_repair(graph: MarkedDAG, search: Search) -> None:
    """Bound the search by a minimum path cover, and try to meet that bound.

    The repair gives up after too many steps with no gain, or once it falls behind the pace that would mend every
    bare path within its budget.
    """
    usable = usable_arcs(graph)
    successor = match(graph.n, graph.tails[usable], graph.heads[usable])
    paths = chains(successor, np.flatnonzero(coverable(graph)))
    search.raise_bound(search.objective_of(paths))

    is_matched = successor[graph.tails] == graph.heads
    before_mark = set(graph.tails[is_matched & graph.marked].tolist())
    search.offer([path for path in paths if not before_mark.isdisjoint(path)])
    if search.proven or len(paths) > graph.marked_count:  # with too few marks, some path will always be bare
        return

    spare_arcs = graph.arc_count - int(np.count_nonzero(np.diff(graph.first_arc)))  # beyond each node's first way on
    patience = tuning.repair_patience * (tuning.repair_base + min(graph.n, tuning.few_arcs * spare_arcs))
    budget = tuning.repair_budget * (tuning.repair_base + graph.n)
    cover = Cover(graph, near_arcs(graph, tuning.near_arcs) | is_matched, paths)
    random = Random(0)
    fewest_bare = len(cover.bare)
    last_gain = cover.steps
    last_offer = cover.steps
    allowance = budget / (len(cover.bare) + tuning.repair_spare)  # for each bare path
    pace = cover.steps + tuning.repair_spare * allowance
    while cover.bare and cover.steps <= min(last_gain + patience, pace) and search.remaining():
        cover.try_exchange(random)
        if len(cover.bare) < fewest_bare:
            pace += allowance * (fewest_bare - len(cover.bare))
            fewest_bare = len(cover.bare)
            last_gain = cover.steps
        if cover.steps > last_offer + tuning.repair_offer * graph.n:
            search.offer(cover.feasible_paths())
            last_offer = cover.steps
    search.offer(cover.feasible_paths())


class Cover:
    """A minimum path cover that changes by alternating cycles. A path with no marked arc is *bare*.

    ``bare`` has those paths by their first nodes, and ``steps`` counts the nodes and arcs that were looked at.
    """

    def __init__(self, graph: MarkedDAG, arcs: Bools, paths: Paths) -> None:
        self.after: list[list[int]] = [[] for _ in range(graph.n)]
        self.touching: list[list[Arc]] = [[] for _ in range(graph.n)]
        for arc in _pairs(graph, arcs):
            tail, head = arc
            self.after[tail].append(head)
            self.touching[tail].append(arc)
            self.touching[head].append(arc)
        self.marked = set(_pairs(graph, arcs & graph.marked))
        self.successor = [NONE] * graph.n
        self.predecessor = [NONE] * graph.n
        self.ends = {path[-1] for path in paths}
        self._link([arc for path in paths for arc in pairwise(path)])
        self.steps = 0
        self.bare = self._bare_paths([path[0] for path in paths])

    def feasible_paths(self) -> Paths:
        """The paths that are not bare."""
        backwards = chains(np.array(self.predecessor), np.array(sorted(self.ends)))
        return [path[::-1] for path in backwards if path[-1] not in self.bare]

    def try_exchange(self, random: Random) -> None:
        """Force an arc at a bare path into the cover, and keep the change unless more paths are then bare."""
        tail, head = self._arc_at_a_bare_path(random)
        added = self._close_cycle(tail, head, random) if self.successor[tail] != head else []
        if not added:
            return
        removed = [(u, self.successor[u]) for u, _ in added if u != NONE]
        removed += [(NONE, v) for _, v in added if v != NONE and self.predecessor[v] == NONE]
        touched = {node for arc in added for node in arc if node != NONE}
        self._link(added)

        still_bare = {first: path for first, path in self.bare.items() if touched.isdisjoint(path)}
        self.steps += sum(map(len, self.bare.values())) // 8  # that test runs in compiled code
        bare = still_bare | self._bare_paths(sorted(touched))
        steps_back = random.random() < tuning.step_back
        if len(bare) <= len(self.bare) + steps_back:
            self.bare = bare
        else:
            self._link(removed)

    def _arc_at_a_bare_path(self, random: Random) -> Arc:
        path = random.choice(list(self.bare.values()))
        self.steps += 10 + len(path)
        marked = [arc for node in path for arc in self.touching[node] if arc in self.marked]
        if marked and random.random() < 0.5:
            return random.choice(marked)
        return random.choice(self.touching[random.choice(path)])

    def _close_cycle(self, tail: int, head: int, random: Random) -> list[Arc]:
        """The arcs that a shortest alternating cycle through (tail, head) adds, or none if there is no such cycle.

        The new arc leaves an orphan with no predecessor, and robs another node of its successor. A breadth-first
        search lets each robbed node rob the next, until one can take the orphan. ``NONE`` is robbed of a path's start.
        """
        predecessor = self.predecessor
        orphan = self.successor[tail]
        robbed_by = {tail: (tail, head), predecessor[head]: (tail, head)}
        queue = [predecessor[head]]
        has_queued_ends = False
        for node in queue:
            heads = self.after[node] if node != NONE else []
            self.steps += 1 + len(heads)
            if orphan in heads or (node == NONE) != (orphan == NONE):
                cycle = [(node, orphan)]
                while cycle[-1][0] != tail:
                    cycle.append(robbed_by[cycle[-1][0]])
                return cycle
            for taken in random.sample(heads, len(heads)) if len(queue) < tuning.shuffled_queue else heads:
                if predecessor[taken] not in robbed_by:
                    robbed_by[predecessor[taken]] = (node, taken)
                    queue.append(predecessor[taken])
            if not has_queued_ends and node != NONE and (len(queue) > tuning.long_queue or node == queue[-1]):
                has_queued_ends = True  # this node may end its path, if some other path goes on instead
                self.steps += len(self.ends) // 2
                for end in self.ends - robbed_by.keys():
                    robbed_by[end] = (node, NONE)
                    queue.append(end)
        return []

    def _link(self, arcs: list[Arc]) -> None:
        for tail, head in arcs:
            if tail != NONE:
                self.successor[tail] = head
                self.ends.discard(tail)
            if head != NONE:
                self.predecessor[head] = tail
            elif tail != NONE:
                self.ends.add(tail)

    def _bare_paths(self, nodes: list[int]) -> dict[int, list[int]]:
        """The bare paths through these nodes, by first node. No stretch of a path is walked twice."""
        predecessor = self.predecessor
        successor = self.successor
        marked = self.marked
        bare = {}
        seen: set[int] = set()
        for node in nodes:
            while node not in seen and predecessor[node] != NONE and (predecessor[node], node) not in marked:
                seen.add(node)
                node = predecessor[node]
            if node in seen or predecessor[node] != NONE:
                continue
            path = [node]
            while successor[node] != NONE and (node, successor[node]) not in marked:
                node = successor[node]
                path.append(node)
            seen.update(path)
            if successor[node] == NONE:
                bare[path[0]] = path
        self.steps += len(seen)
        return bare


def _pairs(graph: MarkedDAG, arcs: Bools) -> list[Arc]:
    return list(zip(graph.tails[arcs].tolist(), graph.heads[arcs].tolist(), strict=True))
