"""Build a proof: round prices to whole numbers, and split a node wherever they leave a gap."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil, floor
from typing import Any

import numpy as np

from mpcarc.arrays import Bools, Floats, Paths
from mpcarc.certificates import checker, prices
from mpcarc.certificates.checker import EARLY, LATE
from mpcarc.certificates.checking import plain_data
from mpcarc.certificates.prices import Prices
from mpcarc.problem import MarkedDAG, Problem, Schedule
from mpcarc.problem.parts import independent_parts
from mpcarc.search.state import Search
from mpcarc.tolerances import INTEGRALITY

#: Each divides the next, so the largest that any leaf needs serves them all.
SMALL_SCALES = (1, 2, 12, 60, 600, 6000)
LARGE_SCALE = 6 * 10**10
#: A branch with this many splits, and still a gap, is a sign of far too many leaves.
DEEPEST = 40
#: A schedule's LP that misses by less than this part of a path is solved again, more exactly.
NEAR_MISS = 0.05


class GivenUp(Exception):
    """No proof was found. The message says why."""


@dataclass(frozen=True)
class Whole:
    """A reward, and a price for each node, as whole numbers in units of 1 / scale."""

    scale: int
    reward: int
    price: list[int]

    def by_name(self, names: list[str], scale: int) -> dict[str, int]:
        """The prices that are not 0, at a multiple of their own scale."""
        factor = scale // self.scale
        return {name: factor * price for name, price in zip(names, self.price, strict=True) if price}


@dataclass(frozen=True)
class Leaf:
    """Prices that bound the nodes, and then the paths, unless the nodes are already too few."""

    cover: Whole
    paths: Whole = Whole(1, 0, [])

    @property
    def scale(self) -> int:
        return max(self.cover.scale, self.paths.scale)

    def spell(self, names: list[str], scale: int) -> dict[str, Any]:
        paths = self.paths.by_name(names, scale) if self.paths.price else {}
        reward = self.paths.reward * (scale // self.paths.scale)
        return {"cover": self.cover.by_name(names, scale), "paths": paths, "reward": reward}


@dataclass(frozen=True)
class Split:
    """One proof for the covers in which the node is not late, and one for those in which it is not early."""

    node: int
    early: "Leaf | Split"
    late: "Leaf | Split"

    @property
    def scale(self) -> int:
        return max(self.early.scale, self.late.scale)

    def spell(self, names: list[str], scale: int) -> dict[str, Any]:
        return {
            "node": names[self.node],
            "early": self.early.spell(names, scale),
            "late": self.late.spell(names, scale),
        }


def _spelt(proof: Leaf | Split, names: list[str]) -> dict[str, Any]:
    """A proof as a certificate has it, at the largest of its scales."""
    return {"scale": proof.scale, "proof": proof.spell(names, proof.scale)}


def in_one_part(proof: Leaf | Split, names: list[str]) -> dict[str, Any]:
    """The certificate of a proof for the whole problem."""
    return {"format": 1, **_spelt(proof, names)}


def prove(problem: Problem, names: list[str], cover: Paths, search: Search, most_leaves: int) -> dict[str, Any]:
    """A certificate with a proof for each independent part, unless a limit on the paths ties them together."""
    parts = independent_parts(problem)
    if search.max_paths or len(parts) < 2:
        return in_one_part(Prover(problem, cover, search, most_leaves).prove(), names)
    others = np.setdiff1d(np.arange(problem.n), np.concatenate(parts))  # on no feasible path
    path_from = {path[0]: path for path in cover}
    proven = []
    for nodes in filter(len, [*parts, others]):
        share = [np.searchsorted(nodes, path_from[node]).tolist() for node in nodes.tolist() if node in path_from]
        prover = Prover(problem.restricted(nodes), share, search, most_leaves)
        members = [names[node] for node in nodes]
        proof = _spelt(prover.prove(), members)
        proven.append({"nodes": members, "covered": prover.covered, "paths": prover.paths, **proof})
    return {"format": 2, "parts": proven}


class Prover:
    """Proves that no cover beats one of ``covered`` nodes on ``paths`` paths."""

    def __init__(self, problem: Problem, cover: Paths, search: Search, most_leaves: int) -> None:
        self.problem = problem
        self.cover = cover
        self.search = search
        self.most_leaves = most_leaves
        self.covered = sum(map(len, cover))
        self.paths = len(cover)
        self.leaves = 1
        self.banned: set[tuple[int, int]] = set()  # the layers and nodes that the present branch rules out
        self.nodes = self._bounds_nodes(prices.count_nodes(self.allowed), self.covered + 1)

    @property
    def allowed(self) -> Bools:
        """Whether each node may be early, and whether it may be late, in the present branch."""
        allowed = np.array([self.problem.mark_ahead, self.problem.mark_behind])
        for layer, node in self.banned:
            allowed[layer, node] = False
        return allowed

    def by_counting(self) -> Leaf | None:
        """A proof that needs no LP, if the marks cost no path and leave out only the nodes that they must."""
        if self.nodes is None:
            return None
        paths = self._bounds_paths(prices.count_paths(self.problem, self.cover))
        return Leaf(self.nodes, paths) if paths else None

    def prove(self) -> Leaf | Split:
        """A proof by counting, or else from LPs with the splits that it takes. Raises ``GivenUp`` or ``OutOfTime``."""
        return self.by_counting() or self._branch(self.nodes)

    def _branch(self, nodes: Whole | None) -> Leaf | Split:
        """Prices that rule out one more node hold in every branch below, so ``nodes`` hands them down."""
        if nodes is None:
            found = prices.most_nodes(self.problem, self.allowed, self.search)
            too_few = self._bounds_nodes(found, self.covered)
            if too_few:
                return Leaf(too_few)
            nodes = self._bounds_nodes(found, self.covered + 1)
        if nodes is not None:
            found = prices.fewest_paths(self.problem, self.allowed, self.search, self.covered)
            paths = self._bounds_paths(found)
            if not paths and self._is_near_miss(found):
                dear = max(1, self.problem.n // 4)  # so that the LP's perturbation hides no fraction of a path
                exact = prices.fewest_paths(self.problem, self.allowed, self.search, self.covered, path_cost=dear)
                paths = self._bounds_paths(exact)
            if paths:
                return Leaf(nodes, paths)

        assert found.use is not None
        node = self._node_to_split(found.use)
        self.leaves += 1
        if self.leaves > self.most_leaves:
            raise GivenUp(f"the LP has a gap, and {self.most_leaves} leaves did not close it")
        if len(self.banned) == DEEPEST:
            raise GivenUp(f"the LP has a gap, and {DEEPEST} splits in a row did not close it")
        return Split(node, early=self._without(LATE, node, nodes), late=self._without(EARLY, node, nodes))

    def _without(self, layer: int, node: int, nodes: Whole | None) -> Leaf | Split:
        self.banned.add((layer, node))
        proof = self._branch(nodes)
        self.banned.remove((layer, node))
        return proof

    def _is_near_miss(self, found: Prices) -> bool:
        least_paths = found.reward * self.covered - found.price.sum()
        return isinstance(self.problem, Schedule) and least_paths > self.paths - 1 - NEAR_MISS

    def _node_to_split(self, use: Floats) -> int:
        """The node that is most evenly early and late. The ends of marked arcs decide the most, so they go first."""
        torn = use.min(axis=0)
        if torn.max(initial=0) <= INTEGRALITY:  # the LP's solution is then a mixture of covers, and one is better
            raise GivenUp("a better cover exists")
        if isinstance(self.problem, MarkedDAG):
            graph = self.problem
            ends = np.union1d(graph.tails[graph.marked], graph.heads[graph.marked])
            torn[ends] *= 4
        return int(torn.argmax())

    def _bounds_nodes(self, found: Prices, below: int) -> Whole | None:
        """Whole prices by which every cover has fewer nodes than this, if there are any."""

        def enough(whole: Whole) -> bool:
            tolls = self.search.max_paths * self._excess(whole, 0) if self.search.max_paths else 0
            return sum(whole.price) + tolls < whole.scale * below

        return self._whole(found, path_cost=0, enough=enough)

    def _bounds_paths(self, found: Prices) -> Whole | None:
        """Whole prices by which every cover of as many nodes has as many paths, if there are any."""

        def enough(whole: Whole) -> bool:
            return whole.reward * self.covered - sum(whole.price) > whole.scale * (self.paths - 1)

        return self._whole(found, path_cost=1, enough=enough)

    def _whole(self, found: Prices, path_cost: int, enough: Callable[[Whole], bool]) -> Whole | None:
        """The prices at the first scale at which they are enough.

        At a small scale, a solver's errors along a path add up to less than one unit, so whole numbers absorb them.
        At the large one we measure the error, and make up for it.
        """
        for scale in SMALL_SCALES:
            if scale * self.problem.n * INTEGRALITY >= 0.25:
                break
            whole = _rounded(found, scale, forgiven=INTEGRALITY)
            if enough(whole):
                return whole
        whole = _rounded(found, LARGE_SCALE, forgiven=0)
        if enough(whole) and (path_cost or not self.search.max_paths):  # or the tolls have made up for it
            whole = self._mended(whole, path_cost)
        return whole if enough(whole) else None

    def _mended(self, whole: Whole, path_cost: int) -> Whole:
        """Stretch the prices, or shrink all profits, by as much as the worst path exceeds its limit."""
        scale = whole.scale
        excess = self._excess(whole, path_cost)
        divisor = scale + excess if path_cost else max(1, scale - excess)
        price = [ceil(Fraction(price * scale, divisor)) for price in whole.price]
        return Whole(scale, whole.reward * scale // divisor if path_cost else scale, price)

    def _excess(self, whole: Whole, path_cost: int) -> int:
        """By how much the worst path's rewards exceed its prices and its cost."""
        profits = [whole.reward - price for price in whole.price]
        heaviest, _ = checker.heaviest_path(self.plain_problem, profits, self.banned)
        return int(max(0, heaviest - path_cost * whole.scale))

    @cached_property
    def plain_problem(self) -> checker.Graph | checker.Tasks:
        return plain_data(self.problem)


def _rounded(found: Prices, scale: int, forgiven: float) -> Whole:
    """Prices round up and the reward down, which keeps every path's inequality."""
    price = np.ceil(scale * (found.price - forgiven)).clip(min=0)
    reward = floor(scale * (found.reward + forgiven))
    return Whole(scale, max(reward, 0), price.astype(np.int64).tolist())
