"""The two-layer LP of a graph, grown from a few arcs by pricing and solved by the simplex method."""

from contextlib import suppress
from math import inf

import numpy as np

from mpcarc.arrays import Bools, Floats, Ints, Paths
from mpcarc.backends import backend
from mpcarc.backends.base import OutOfTime
from mpcarc.fast.diving import EARLY, FREE, LATE, OUT, Point, dive, root
from mpcarc.fast.graph.lagrangian import bound_by_prices
from mpcarc.fast.graph.network import Network
from mpcarc.fast.graph.pieces import Piece
from mpcarc.fast.tuning import tuning
from mpcarc.formulations.layered import join_copies
from mpcarc.problem import MarkedDAG
from mpcarc.search.state import Search
from mpcarc.tolerances import INTEGRALITY, REDUCED_COST, ZERO


def price_and_dive(piece: Piece) -> None:
    """Bound a small piece by its LP, and dive for a cover. Each of the two has its own budget of pivots."""
    pivots = tuning.pivots * (tuning.pivots_base + piece.graph.n)
    flow = PricedFlow(piece.graph, piece, piece.solver, weight=piece.weight)
    flow.lp.pivots_left = pivots
    point, most_covered = root(flow, piece, piece.most_paths)
    prices = flow.prices()
    flow.lp.pivots_left = pivots
    with suppress(OutOfTime):
        dive(flow, piece, point, most_covered, tuning.graph_dives)
    if piece.remaining():
        bound_by_prices(piece, *prices)


class PricedFlow:
    """A :class:`~mpcarc.fast.diving.PathRelaxation` with a column for each arc of the network that is in use.

    It starts with each node's ``near`` nearest arcs. ``rounds`` has the columns and the value after each solve.
    ``weight`` and ``allowed`` are as for :class:`~mpcarc.fast.graph.network.Network`.
    With ``path_cost`` 0, only nodes count. A large LP gets its first basis from an interior-point method.
    """

    def __init__(
        self,
        graph: MarkedDAG,
        search: Search,
        solver: str,
        near: int = tuning.first_arcs,
        *,
        weight: Ints | None = None,
        allowed: Bools | None = None,
        path_cost: int = 1,
    ) -> None:
        self.network = Network(graph, weight, allowed)
        self.path_cost = path_cost
        self.n = self.network.n
        self.search = search
        self.states = np.full(self.n, FREE)
        self.banned = ~self.network.possible
        self.rounds: list[tuple[int, float]] = []
        self.columns = np.arange(0)
        self.lp = backend(solver).relaxation(self.network.model(self.columns))
        self.limit(0, self.network.size + 1)
        self._add(np.flatnonzero(self.network.near(near)))
        if self.n > tuning.simplex_nodes:
            self.lp.start_afresh(interior=True)

    def solve(self, enough: float = -inf) -> Point | None:
        while self.search.remaining():
            vertex = self.lp.solve(self.search.remaining())
            if vertex is None:
                return None
            self.vertex = vertex
            self.rounds.append((len(self.columns), vertex.value))
            if vertex.value <= enough + INTEGRALITY or not self._add_helpful_arcs():
                return self._point()
        raise OutOfTime

    def _point(self) -> Point:
        network = self.network
        flow = self.vertex.x
        use = network.use(self.columns, flow)
        crosses = (network.tails[self.columns] < self.n) & (network.heads[self.columns] >= self.n)
        return Point(self.vertex.value, use, flow[crosses].sum(), covered=use.sum(axis=0) @ network.weight)

    def reduced_costs(self) -> Floats:
        """What each arc would cost at the last solution's duals."""
        return self.network.reduced_costs(self.vertex.duals, self.network.gain, self.path_cost, self.banned)

    def prices(self) -> tuple[float, Floats]:
        """The last solution's reward and node prices: no path's rewards, less its prices, exceed ``path_cost``."""
        return self.network.prices(self.vertex.duals)

    def _add_helpful_arcs(self) -> bool:
        costs = self.reduced_costs()
        costs[self.columns] = 0
        arcs = self.network.best_arcs(costs, below=-REDUCED_COST)
        if len(arcs):
            self._add(arcs)
        return len(arcs) > 0

    def _add(self, arcs: Ints) -> None:
        self.lp.add_columns(self.network.model(arcs, path_cost=self.path_cost))
        self.columns = np.append(self.columns, arcs)

    def fix(self, states: Ints) -> None:
        for node in np.flatnonzero(states != self.states).tolist():
            least = 1 if states[node] in (EARLY, LATE) else -inf
            self.lp.set_row_bounds(self.network.once_rows.start + node, least, 1)
        not_early = np.isin(states, (LATE, OUT))
        not_late = np.isin(states, (EARLY, OUT))
        banned = ~self.network.possible | np.concatenate([not_early, not_late])
        closed = self._columns_at(banned)
        changed = np.flatnonzero(closed != self._columns_at(self.banned))
        self.lp.set_bounds(changed, np.zeros(len(changed)), np.where(closed[changed], 0, inf))
        self.states = states
        self.banned = banned

    def _columns_at(self, copies: Bools) -> Bools:
        return copies[self.network.tails[self.columns]] | copies[self.network.heads[self.columns]]

    def limit(self, least_paths: int, most_covered: int) -> None:
        self.lp.set_row_bounds(self.network.paths_row, least_paths, self.search.max_paths or inf)
        self.lp.set_row_bounds(self.network.nodes_row, -inf, most_covered)

    def cover(self, point: Point) -> Paths:
        nodes = np.arange(self.n)
        outside = np.full(self.n, 2 * self.n)
        arcs = self.columns[self.vertex.x > ZERO]
        tails = np.concatenate([self.network.tails[arcs], outside, self.n + nodes])
        heads = np.concatenate([self.network.heads[arcs], nodes, outside])
        return join_copies(point.use.ravel() > 0.5, tails, heads, point.paths)
