"""The two-layer network of a graph, and its LP with one column for each arc."""

from math import inf

import numpy as np

from mpcarc.arrays import Bools, Floats, Ints
from mpcarc.fast.graph.repair import near_arcs
from mpcarc.fast.tuning import tuning
from mpcarc.model import Model, sparse_matrix
from mpcarc.problem import MarkedDAG


class Network:
    """Node i has the early copy i and the late copy n + i. Of m arcs, arc a leaves an early copy and m + a a late one.

    In the LP, starts, ends and copies are implied: an arc covers its tail if that is early, and its head if that is
    late, and an arc that does both makes a path. The rows are, in this order:

    - no more enters an early copy than leaves it, and no more leaves a late copy than enters it (2n rows);
    - a node is covered at most once (n rows);
    - two that count the paths and the covered nodes, and bind only once they are given limits.

    A node's ``weight`` is the number of the user's nodes that it stands for. ``allowed`` says which nodes may be
    early (its first row) and which late.
    """

    def __init__(self, graph: MarkedDAG, weight: Ints | None = None, allowed: Bools | None = None) -> None:
        n = graph.n
        self.graph = graph
        self.n = n
        self.weight = np.ones(n, dtype=int) if weight is None else weight
        self.size = int(self.weight.sum())

        self.tails = np.concatenate([graph.tails, n + graph.tails])
        self.heads = np.concatenate([graph.heads + n * graph.marked, n + graph.heads])
        self.crossing = np.flatnonzero(graph.marked)
        self.possible = np.concatenate([graph.mark_ahead, graph.mark_behind])  # the copies on some feasible path
        if allowed is not None:
            self.possible &= allowed.ravel()
        self.usable = self.possible[self.tails] & self.possible[self.heads]

        self.once_rows = slice(2 * n, 3 * n)
        self.paths_row = 3 * n
        self.nodes_row = 3 * n + 1

    @property
    def is_sparse(self) -> bool:
        """Whether there are so few arcs that pricing them would not pay."""
        return bool(self.usable.sum() <= tuning.few_arcs * self.n)

    def near(self, count: int) -> Bools:
        """The usable copies of each node's nearest arcs."""
        return self.usable & np.tile(near_arcs(self.graph, count), 2)

    def costs(self, arcs: Ints, gain: Floats, path_cost: float = 1) -> Floats:
        """What these arcs cost, if each covered copy earns its ``gain``."""
        tails = self.tails[arcs]
        heads = self.heads[arcs]
        covers_tail = tails < self.n
        covers_head = heads >= self.n
        return path_cost * (covers_tail & covers_head) - gain[tails] * covers_tail - gain[heads] * covers_head

    @property
    def gain(self) -> Floats:
        """What each copy earns in the true objective."""
        return np.tile(float(self.size) * self.weight, 2)

    def model(self, arcs: Ints, counting: bool = True, path_cost: float = 1) -> Model:
        """The LP on these arcs. Without ``counting``, its last two rows are left empty."""
        n = self.n
        count = len(arcs)
        tails = self.tails[arcs]
        heads = self.heads[arcs]
        columns = np.arange(count)
        covers_tail = tails < n
        covers_head = heads >= n
        covered = -self.costs(arcs, np.tile(self.weight, 2).astype(float), path_cost=0)
        matrix = sparse_matrix(
            3 * n + 2,
            count,
            (tails, columns, np.where(covers_tail, 1, -1)),
            (heads, columns, np.where(covers_head, 1, -1)),
            (2 * n + tails % n, columns, covers_tail),
            (2 * n + heads % n, columns, covers_head),
            (self.paths_row, columns, counting * (covers_tail & covers_head)),
            (self.nodes_row, columns, counting * covered),
        )
        block_sizes = [2 * n, n, 1, 1]
        return Model(
            cost=self.costs(arcs, self.gain, path_cost),
            matrix=matrix,
            row_lower=np.repeat([0, -inf, 0, -inf], block_sizes),
            row_upper=np.repeat([inf, 1, inf, counting * (self.size + 1)], block_sizes),
            upper=np.full(count, inf),
            integer=np.zeros(count, dtype=bool),
        )

    def use(self, arcs: Ints, flow: Floats) -> Floats:
        """How much of each node is early (the first row) and late (the second) under a flow on these arcs."""
        leaving = np.bincount(self.tails[arcs], flow, 2 * self.n)
        entering = np.bincount(self.heads[arcs], flow, 2 * self.n)
        return np.array([leaving[: self.n], entering[self.n :]], dtype=float)

    def reduced_costs(self, duals: Floats, gain: Floats, path_cost: float = 1, banned: Bools | None = None) -> Floats:
        """What each arc would cost at these duals, all at once: a part for its tail, and one for its head."""
        n = self.n
        balance = duals[: 2 * n]
        covering = -gain - np.tile(duals[self.once_rows] + self.weight * duals[self.nodes_row], 2)
        is_early = np.arange(2 * n) < n
        barred = np.where(~self.possible if banned is None else banned, inf, 0)
        as_tail = barred + np.where(is_early, covering - balance, balance)
        as_head = barred + np.where(is_early, balance, covering - balance)
        costs = as_tail[self.tails] + as_head[self.heads]
        costs[self.crossing] += path_cost - duals[self.paths_row]
        return costs

    def prices(self, duals: Floats) -> tuple[float, Floats]:
        """The reward for a covered member, and each node's price, that the LP's duals set."""
        return self.size + min(duals[self.nodes_row], 0), np.maximum(-duals[self.once_rows], 0)

    def best_arcs(self, reduced_costs: Floats, below: float) -> Ints:
        """Of the arcs that cost less than ``below``, the cheapest out of each copy and into each copy."""
        arcs = np.flatnonzero(reduced_costs < below)
        arcs = arcs[np.argsort(reduced_costs[arcs], kind="stable")]
        _, first_by_tail = np.unique(self.tails[arcs], return_index=True)
        _, first_by_head = np.unique(self.heads[arcs], return_index=True)
        return np.union1d(arcs[first_by_tail], arcs[first_by_head])
