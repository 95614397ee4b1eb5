"""Cut a graph into connected pieces, without its useless arcs and with its chains contracted."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from mpcarc.arrays import Bools, Floats, Ints, Paths
from mpcarc.backends.base import Vertex
from mpcarc.fast.graph.network import Network
from mpcarc.fast.graph.repair import near_arcs, with_arcs
from mpcarc.fast.parts import Part
from mpcarc.fast.tuning import tuning
from mpcarc.problem import MarkedDAG
from mpcarc.problem.covers import usable_arcs
from mpcarc.problem.flows import chains, successors
from mpcarc.tolerances import ZERO


class Piece(Part[MarkedDAG]):
    """A part of a graph, with what its steps have learnt of it. Each node stands for a chain of ``weight`` members."""

    def __init__(self, graph: MarkedDAG, members: Paths) -> None:
        super().__init__(graph, members)
        self.graph = graph
        self.weight = np.array([len(chain) for chain in members], dtype=np.int64)
        self.most_paths = min(graph.n // 2, graph.marked_count)
        self.least_value: Floats | None = None  # of any cover that uses an arc of the network, once an LP has told
        self.path_length = 0.0  # the nodes to a path in the LP's solution
        self.split_share = 1.0  # the share of the nodes that have both colours in it
        self.region_size = float(tuning.region_nodes)  # as the neighbourhood search has adapted it
        self.tree_nodes = 0  # in the MIP's last turn
        self.augmented = 0  # the objective at which augmenting paths last gave up

    @cached_property
    def network(self) -> Network:
        """The piece's two layers."""
        return Network(self.graph, self.weight)

    @cached_property
    def guide(self) -> Vertex:
        """A rough solution of the network's LP, with a flow for every arc. It guides the search for covers."""
        return Vertex(0.0, np.zeros(2 * self.graph.arc_count), np.zeros(self.network.nodes_row + 1))

    @cached_property
    def order(self) -> tuple[Ints, float]:
        """See :func:`narrow_order`."""
        return narrow_order(self.graph)

    @cached_property
    def random(self) -> np.random.Generator:
        """The source of all its steps' random choices."""
        return np.random.default_rng(0)

    @cached_property
    def _marks(self) -> set[tuple[int, int]]:
        graph = self.graph
        return set(zip(graph.tails[graph.marked].tolist(), graph.heads[graph.marked].tolist(), strict=True))

    def has_mark(self, path: list[int]) -> bool:
        """Whether the path is feasible."""
        return not self._marks.isdisjoint(pairwise(path))

    def is_small(self) -> bool:
        """Whether the simplex method is quick on this piece, whatever its shape."""
        return self.graph.n <= tuning.simplex_nodes

    def is_large(self) -> bool:
        """Whether the LP takes so long that a first cover should not wait for it."""
        return self.network.usable.sum() > tuning.large_arcs

    def promising_arcs(self, hopeful: bool = False) -> Bools:
        """The arcs of the network that a better cover may use, or if ``hopeful``, one that meets the bound."""
        if self.least_value is None:
            return self.network.usable
        return self.least_value < (self.bound + 0.5 if hopeful else self.objective - 0.5)

    def guide_costs(self) -> tuple[Floats, Floats]:
        """The guide's reduced costs in members: of each arc, and of each node's starting, ending and being left out."""
        unit = self.weight.mean()
        duals = unit * self.guide.duals
        by_arc = self.network.reduced_costs(duals, np.tile(1.0 * self.weight, 2), tuning.path_cost)
        return np.maximum(by_arc, 0).reshape(2, -1), np.abs(duals[:-2]).reshape(3, -1)

    def regret(self) -> Floats:
        """Each node's share of what the best cover loses against the guide. A local search looks there first."""
        graph = self.graph
        by_arc, (starting, ending, left_out) = self.guide_costs()
        regret = left_out.copy()
        regret[[node for path in self.paths for node in path]] = 0
        for cost, place in (starting, 0), (ending, -1):
            nodes = [path[place] for path in self.paths]
            regret[nodes] += cost[nodes]
        is_used = successors(graph.n, self.paths)[graph.tails] == graph.heads
        regret[graph.tails[is_used]] += by_arc.min(axis=0)[is_used]
        regret = regret**2 + ZERO  # the duals' errors are small, but many
        return regret / regret.sum()

    def local_arcs(self) -> Bools:
        """The arcs of the graph that a local search looks at: a few promising ones, and those of the best cover."""
        graph = self.graph
        arcs = self.promising_arcs().reshape(2, -1).any(axis=0)
        if not self.network.is_sparse:
            arcs &= near_arcs(graph, tuning.near_arcs)
        return arcs | (successors(graph.n, self.paths)[graph.tails] == graph.heads)


def split_graph(graph: MarkedDAG, cover: Paths) -> list[Piece]:
    """The pieces, the smallest first. Each starts from its share of the ``cover``."""
    pieces = sorted(_components(with_arcs(graph, usable_arcs(graph))), key=lambda piece: piece.graph.n)
    piece_of = {member: k for k, piece in enumerate(pieces) for chain in piece.members for member in chain}
    shares: dict[int, Paths] = {}
    for path in cover:
        shares.setdefault(piece_of[path[0]], []).append(path)
    for k, paths in shares.items():
        _inherit(pieces[k], paths)
    return pieces


def _inherit(piece: Piece, paths: Paths) -> None:
    """Keep the paths that consist of whole chains, and still have a mark once those are contracted."""
    node_at = {chain[0]: node for node, chain in enumerate(piece.members)}
    kept = []
    for path in paths:
        contracted = [node_at[member] for member in path if member in node_at]
        if piece.expand(contracted) == path and piece.has_mark(contracted):
            kept.append(contracted)
    piece.offer(kept)


def narrow_order(graph: MarkedDAG) -> tuple[Ints, float]:
    """A topological order of a connected graph in which few nodes wait at once, and the dynamic program's states.

    It is the graph's own order, or that of the distance from the first node, where ancestors are moved forwards.
    """
    rank = np.argsort(breadth_first_order(adjacency(graph), 0, directed=False, return_predecessors=False)).tolist()
    for tail, head in zip(graph.tails[::-1].tolist(), graph.heads[::-1].tolist(), strict=True):
        rank[tail] = min(rank[tail], rank[head])

    def states(order: Ints) -> float:
        place = np.argsort(order)
        waits_from = place.copy()
        np.minimum.at(waits_from, graph.heads, place[graph.tails])
        waiting = np.cumsum(np.bincount(waits_from, minlength=graph.n) - 1)
        return float(np.sum(3.0 ** np.minimum(waiting, 40)))  # no float overflows

    best = min(np.arange(graph.n), np.argsort(rank, kind="stable"), key=states)
    return best, states(best)


def adjacency(graph: MarkedDAG) -> sparse.csr_array:
    """The graph as SciPy's searches take it."""
    return sparse.csr_array((np.ones(graph.arc_count), graph.heads, graph.first_arc), shape=(graph.n, graph.n))


def _chains(graph: MarkedDAG) -> Paths:
    """Group the nodes that have an arc into chains, each of which an optimal cover takes whole or not at all.

    If an arc is the only way out of its tail and the only way into its head, then a cover that has one of the two
    and not the arc can be improved by it. A chain with marked arcs is cut at the first, so that one mark remains.
    """
    ways_out, ways_in = (np.bincount(ends, minlength=graph.n) for ends in (graph.tails, graph.heads))
    forced = (ways_out[graph.tails] == 1) & (ways_in[graph.heads] == 1)
    successor = np.full(graph.n, -1)
    successor[graph.tails[forced]] = graph.heads[forced]
    before_mark = set(graph.tails[forced & graph.marked].tolist())
    groups = []
    for chain in chains(successor, np.flatnonzero(ways_out + ways_in)):
        cut = next((place for place, node in enumerate(chain, 1) if node in before_mark), None)
        groups += [chain[:cut], chain[cut:]] if cut else [chain]
    return sorted(groups)


def _components(graph: MarkedDAG) -> Iterator[Piece]:
    """Number the chains piece by piece, so that each piece is one slice of the chains and one slice of the arcs."""
    component = connected_components(adjacency(graph), directed=False)[1].tolist()
    groups = sorted(_chains(graph), key=lambda chain: component[chain[0]])
    number = np.zeros(graph.n, dtype=int)
    number[[node for chain in groups for node in chain]] = np.repeat(np.arange(len(groups)), list(map(len, groups)))

    tails = number[graph.tails]
    heads = number[graph.heads]
    between: Ints = np.flatnonzero(tails != heads)
    between = between[np.argsort(tails[between], kind="stable")]
    tails = tails[between]
    heads = heads[between]
    marked = graph.marked[between]

    _, first_chains = np.unique([component[chain[0]] for chain in groups], return_index=True)
    for low, high in pairwise([*first_chains.tolist(), len(groups)]):
        arcs = slice(*np.searchsorted(tails, [low, high]))
        part = MarkedDAG(tuple(range(high - low)), tails[arcs] - low, heads[arcs] - low, marked[arcs])
        yield Piece(part, groups[low:high])
