"""The paper's two-index formulation F2: one variable for each arc, and lazy rows against infeasible paths."""

from math import inf
from time import monotonic

from mpcarc import cuts
from mpcarc.arrays import Floats, Paths
from mpcarc.backends.base import Vertex
from mpcarc.formulations.base import Formulation
from mpcarc.formulations.solving import cutting_planes
from mpcarc.model import ModelBuilder, Row, names
from mpcarc.problem import Problem
from mpcarc.problem.extended import ExtendedGraph

_NOTE = """\
F2 without its lazy rows: the trivial constraint (TIC) and the infeasible path
constraints (IPC), which are too many to write. As it stands this model is the
classical path cover. Its optimum is a lower bound, and may use paths with no
marked arc. For a complete model, write F1 or the two-layer flow."""


class F2(Formulation):
    """Column ``a`` is ``y`` on arc ``a`` of ``extended``. Rows ``i`` and ``n + i`` are node ``i``'s degree and balance.

    ``model`` lacks the infeasible-path constraints (IPC), which are too many to list. Alone it is the classical
    path cover, and its solutions may have paths with no marked arc. ``solve`` adds those that it needs between
    rounds of a plain solver, and ``mpcarc.solve(method="f2")`` adds them during branch-and-cut.

    Examples
    --------
    >>> from mpcarc import MarkedDAG
    >>> f2 = F2(MarkedDAG.from_arcs([("a", "b", True)], nodes=["c"]))
    >>> f2.model
    <Model: 7 variables, 6 rows, 12 nonzeros>
    >>> f2.relax().value, f2.relax(ipc=True).value
    (-7.0, -6.0)
    """

    note = _NOTE

    def __init__(self, graph: Problem) -> None:
        super().__init__(graph)
        self.extended = ExtendedGraph(self.problem.to_graph())

    def formulate(self, model: ModelBuilder) -> None:
        n, tails, heads = self.extended.n, self.extended.tails, self.extended.heads
        points = names([*self.problem.labels, "source", "sink"])
        nodes = points[:n]
        starts = tails == self.extended.source

        y = model.variables("y", (points[tails], points[heads]), cost=starts - n * ~starts, integer=True)
        model.constrain("degree", nodes, (heads, y, 1), upper=1)  # y(into i) <= 1
        model.constrain("balance", nodes, (heads, y, 1), (tails, y, -1), lower=0, upper=0)  # y(into i) = y(out of i)

    def lazy_rows(self, x: Floats) -> list[Row]:
        return list(cuts.PaperSeparator(self.extended).separate(x[: len(self.extended.tails)], integral=True))

    def decode(self, x: Floats) -> Paths:
        return self.extended.paths(x[: len(self.extended.tails)])

    def relax(
        self, solver: str = "highs", *, tic: bool = False, ipc: bool = False, paths: float = inf, seconds: float = inf
    ) -> Vertex:
        """Solve the LP relaxation, whose ``value`` is the bound and whose ``x`` is the fractional solution.

        Parameters
        ----------
        solver : {"highs", "scip", "gurobi"}
        tic : bool
            Add the trivial constraint.
        ipc : bool
            Add infeasible path constraints until none is violated, which gives the bound with all of them.
        paths : int, optional
            Allow at most this many paths.
        seconds : float, optional
            Raise ``OutOfTime`` after this long.
        """
        extended = self.extended
        deadline = monotonic() + seconds
        rows: list[Row] = [cuts.tic(extended)] if tic else []
        if paths < inf:
            rows.append(cuts.inequality(extended, extended.from_source, "<=", paths))

        def separate(x: Floats) -> list[Row]:
            return [*cuts.separate_ipc(extended, x[: len(extended.tails)])] if ipc else []

        *_, (vertex, _) = cutting_planes(self.model.with_rows(rows), solver, separate, lambda: deadline - monotonic())
        return vertex
