"""Check a certificate in whole numbers. This file needs the standard library alone, and nothing else of mpcarc.

A feasible path is *early* up to its first marked arc, and *late* from there on. With S the scale, a leaf's prices say:

1. Every feasible path P has cover(P) >= S |P|. So no cover has more than sum(cover) / S nodes.
2. Every one has reward |P| - paths(P) <= S. So a cover of c nodes has at least (reward c - sum(paths)) / S paths.

A split's two branches together hold every cover: one node is not late in the first, and not early in the second.
If a cover may have at most N paths, each may fall short of rule 1 by some toll, and N tolls are added to sum(cover).
Format 2 has a proof for each of several parts. No feasible path runs through two of them, so their optima add up.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from math import inf
from typing import Any

EARLY, LATE = range(2)
DEEPEST = 400
LARGEST = 10**100
PathEnd = tuple[float, int, int]  # the weight of a path, and the layer and the node at which it ends
NO_PATH: PathEnd = (-inf, EARLY, -1)
EMPTY: PathEnd = (0, EARLY, -1)


class Rejected(ValueError):
    """The certificate is malformed, or does not prove the claim."""


@dataclass
class Graph:
    """Nodes in topological order, and for each the places of its predecessors by plain and by marked arcs."""

    names: list[str]
    plain: list[list[int]]
    marked: list[list[int]]

    def __post_init__(self) -> None:
        for node, (plain, marked) in enumerate(zip(self.plain, self.marked, strict=True)):
            if max(plain + marked, default=-1) >= node:
                raise Rejected("the graph's nodes are not in topological order")

    def ways_in(self, best: list[list[float]]) -> Iterator[tuple[PathEnd, PathEnd]]:
        """For each node in turn, the heaviest path after which it is early, and after which it is late."""

        def heaviest(layer: int, nodes: list[int]) -> PathEnd:
            if not nodes:
                return NO_PATH
            node = max(nodes, key=best[layer].__getitem__)
            return best[layer][node], layer, node

        for plain, marked in zip(self.plain, self.marked, strict=True):
            early = max(EMPTY, heaviest(EARLY, plain))
            late = max(heaviest(EARLY, marked), heaviest(LATE, marked), heaviest(LATE, plain))
            yield early, late

    def may_end_early(self, node: int) -> bool:
        return False

    def links(self) -> Iterator[tuple[int, int]]:
        """The arcs that lie on a feasible path: those that are marked, or have a marked arc behind or ahead."""
        behind: list[bool] = []
        for plain, marked in zip(self.plain, self.marked, strict=True):
            behind.append(bool(marked) or any(behind[tail] for tail in plain))
        ahead = {tail for marked in self.marked for tail in marked}
        for head in reversed(range(len(self.names))):
            if head in ahead:
                ahead.update(self.plain[head])
            yield from ((tail, head) for tail in self.marked[head])
            yield from ((tail, head) for tail in self.plain[head] if behind[tail] or head in ahead)

    def part(self, nodes: list[int]) -> "Graph":
        number = {node: place for place, node in enumerate(nodes)}
        plain = [[number[tail] for tail in self.plain[node] if tail in number] for node in nodes]
        marked = [[number[tail] for tail in self.marked[node] if tail in number] for node in nodes]
        return Graph([self.names[node] for node in nodes], plain, marked)


@dataclass
class Tasks:
    """Tasks sorted by start and then by end, with times in whole units, and any (origin, destination)."""

    names: list[str]
    start: list[int]
    end: list[int]
    rest: int
    connection: int = 0
    strict: bool = False
    period: tuple[int, int] | None = None
    places: list[tuple[str, str]] | None = None

    def __post_init__(self) -> None:
        self.routes = self.places or [("", "")] * len(self.names)
        times = list(zip(self.start, self.end, strict=True))
        if times != sorted(times):
            raise Rejected("the tasks are not in the order of time")

    def fits(self, gap: int, least: int) -> bool:
        return gap > least if self.strict else gap >= least

    def ways_in(self, best: list[list[float]]) -> Iterator[tuple[PathEnd, PathEnd]]:
        """As for a graph, in one sweep through time. Each place has three heaps of the tasks that arrive there."""
        heaps: dict[str, tuple[list[Any], ...]] = defaultdict(lambda: ([], [], []))
        late_at: dict[str, PathEnd] = {}
        for node, (now, (origin, destination)) in enumerate(zip(self.start, self.routes, strict=True)):
            # No task can follow the busy ones yet, or the unrested by a marked arc. The first to end is on top.
            # The third heap has the unrested, and some that have rested. The heaviest is on top.
            busy, unrested, by_weight = heaps[origin]
            late = late_at.get(origin, NO_PATH)
            while busy and self.fits(now - busy[0][0], self.connection):
                end, task = heappop(busy)
                late = max(late, (best[LATE][task], LATE, task))
                heappush(unrested, (end, task))
                heappush(by_weight, (-best[EARLY][task], task))
            while unrested and self.fits(now - unrested[0][0], self.rest):
                _, task = heappop(unrested)
                late = max(late, (best[EARLY][task], EARLY, task))
            while by_weight and self.fits(now - self.end[by_weight[0][1]], self.rest):
                heappop(by_weight)
            early = (-by_weight[0][0], EARLY, by_weight[0][1]) if by_weight else NO_PATH
            if self.period and self.fits(now - self.period[0], self.rest):  # a path that starts here is late
                yield early, max(late, EMPTY)
            else:
                yield max(early, EMPTY), late
            late_at[origin] = late
            heappush(heaps[destination][0], (self.end[node], node))

    def may_end_early(self, node: int) -> bool:
        return self.period is not None and self.fits(self.period[1] - self.end[node], self.rest)

    def links(self) -> Iterator[tuple[int, int]]:
        """Each task with the first one at each of its places."""
        first: dict[str, int] = {}
        return ((first.setdefault(place, task), task) for task, route in enumerate(self.routes) for place in route)

    def part(self, nodes: list[int]) -> "Tasks":
        def chosen(column: list[Any]) -> list[Any]:
            return [column[task] for task in nodes]

        rules = self.rest, self.connection, self.strict, self.period
        return Tasks(chosen(self.names), chosen(self.start), chosen(self.end), *rules, chosen(self.routes))


def heaviest_path(problem: Graph | Tasks, weight: list[int], banned: set[tuple[int, int]]) -> tuple[float, list[int]]:
    """The heaviest feasible path that has no node in a banned layer, and its weight."""
    best: list[list[float]] = [[], []]
    before: list[list[PathEnd]] = [[], []]
    last = NO_PATH
    for node, steps in enumerate(problem.ways_in(best)):
        for layer, step in enumerate(steps):
            best[layer].append(-inf if (layer, node) in banned else step[0] + weight[node])
            before[layer].append(step)
            if layer == LATE or problem.may_end_early(node):
                last = max(last, (best[layer][node], layer, node))
    total, layer, node = last
    path = []
    while node >= 0:
        path.append(node)
        _, layer, node = before[layer][node]
    return total, path[::-1]


def check(problem: Graph | Tasks, covered: int, paths: int, certificate: Any, max_paths: int | None = None) -> int:
    """Raise ``Rejected`` unless no cover has more nodes, or as many on fewer paths. Returns the number of leaves."""
    if not isinstance(certificate, dict) or _whole(certificate.get("format"), "the format") not in (1, 2):
        raise Rejected('it is not an object with "format": 1 or 2')
    if certificate["format"] == 1:
        return _check_proof(problem, covered, paths, certificate, max_paths)
    parts = certificate.get("parts")
    if not isinstance(parts, list) or not all(isinstance(p, dict) and isinstance(p.get("nodes"), list) for p in parts):
        raise Rejected('"parts" is not a list of objects, each with a list of "nodes"')
    number = {name: node for node, name in enumerate(problem.names)}
    members = [sorted(_node(name, number) for name in part["nodes"]) for part in parts]
    owner = {node: k for k, nodes in enumerate(members) for node in nodes}
    if not len(owner) == sum(map(len, members)) == len(number):
        raise Rejected("its parts do not have each node exactly once")
    for u, v in problem.links():
        if owner[u] != owner[v]:
            raise Rejected(f"{problem.names[u]} and {problem.names[v]} are in two parts, but are not independent")
    counts = [[_whole(part.get(key), f'"{key}" of a part') for part in parts] for key in ("covered", "paths")]
    if [covered, paths] != [sum(counts[0]), sum(counts[1])]:
        raise Rejected(f"its parts add up to {sum(counts[0])} nodes on {sum(counts[1])} paths")
    claims = zip(members, *counts, parts, strict=True)
    return sum(_check_proof(problem.part(nodes), c, k, part, max_paths) for nodes, c, k, part in claims)


def _check_proof(problem: Graph | Tasks, c: int, k: int, part: Any, max_paths: int | None) -> int:
    scale = _whole(part.get("scale"), "the scale")
    if scale == 0:
        raise Rejected("the scale is 0")
    number = {name: node for node, name in enumerate(problem.names)}
    leaves = list(_leaves(part.get("proof"), number, ()))  # all is well formed before any pass is made
    for leaf, bans in leaves:
        try:
            _check_leaf(problem, c, k, scale, leaf, set(bans), max_paths)
        except Rejected as fault:
            branch = ", ".join(f"{problem.names[node]} {'early' if ban == LATE else 'late'}" for ban, node in bans)
            raise Rejected(f"in the branch with {branch}: {fault}" if bans else str(fault)) from None
    return len(leaves)


def _check_leaf(
    problem: Graph | Tasks, c: int, k: int, scale: int, leaf: Any, banned: set[tuple[int, int]], max_paths: int | None
) -> None:
    def every_path(reward: int, prices: dict[str, int], limit: float, rule: str) -> float:
        total, path = heaviest_path(problem, [reward - prices.get(name, 0) for name in problem.names], banned)
        if total > limit:
            names = " → ".join(problem.names[node] for node in path)
            raise Rejected(f"the feasible path {names} breaks {rule}, by {total - limit}")
        return max(total, 0)

    cover = leaf.get("cover", {})
    paths = leaf.get("paths", {})
    reward = leaf.get("reward", 0)
    toll = every_path(scale, cover, 0 if max_paths is None else inf, "cover(P) >= scale * |P|")
    most_nodes = sum(cover.values()) + toll * (max_paths or 0)
    if most_nodes < scale * c:
        return
    if most_nodes >= scale * (c + 1):
        raise Rejected(f"the cover prices sum to {most_nodes}/{scale}, which allows more than {c} nodes")
    least_paths = reward * c - sum(paths.values())
    if least_paths <= scale * (k - 1):
        raise Rejected(f"reward * {c} - sum(paths) is {least_paths}/{scale}, which allows fewer than {k} paths")
    every_path(reward, paths, scale, "reward * |P| - paths(P) <= scale")


def _leaves(proof: Any, number: dict[str, int], bans: tuple[tuple[int, int], ...]) -> Iterator[tuple[Any, Any]]:
    """Each leaf, with the layers that the splits above it ban."""
    if not isinstance(proof, dict) or len(bans) > DEEPEST:
        raise Rejected(f"a proof or a branch is missing, is not an object, or lies under over {DEEPEST} splits")
    if proof.keys() & {"node", "early", "late"}:
        node = _node(proof.get("node"), number)
        yield from _leaves(proof.get("early"), number, (*bans, (LATE, node)))
        yield from _leaves(proof.get("late"), number, (*bans, (EARLY, node)))
        return
    _whole(proof.get("reward", 0), "a reward")
    for prices in proof.get("cover", {}), proof.get("paths", {}):
        if not isinstance(prices, dict):
            raise Rejected("a leaf's prices are not an object of names and numbers")
        for name, price in prices.items():
            _node(name, number)
            _whole(price, f"the price of {name}")
    yield proof, bans


def _node(name: Any, number: dict[str, int]) -> int:
    if type(name) not in (str, int) or str(name) not in number:
        raise Rejected(f"it names {name!r:.80}, which is not a node of the problem")
    return number[str(name)]


def _whole(value: Any, what: str) -> int:
    if type(value) is not int or not 0 <= value <= LARGEST:
        raise Rejected(f"{what} is not a whole number from 0 to 10^100")
    return value
