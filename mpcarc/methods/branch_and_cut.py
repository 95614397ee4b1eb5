"""The paper's two methods: branch-and-cut on F2, and F1 handed whole to a solver.

Both leave these in ``search.stats``:

- ``lp_bound``: the value of the formulation's LP, before any cut.
- ``root_bound``, ``root_objective``: the bound, rounded up, and the best cover's objective when the root ended.
  For F1 they are None unless the search ended at the root.
- ``tree_nodes``: the nodes that the solver took up, with the root.
- ``cuts``: the number of different rows found, lazy ones included, by family.
- ``separation_seconds``: the time in the separators.
"""

from collections import Counter
from importlib import import_module
from time import monotonic, perf_counter
from typing import cast

import numpy as np

from mpcarc.arrays import Floats
from mpcarc.backends import backend, plain
from mpcarc.backends.base import CallbackBackend, OutOfTime, Strategy
from mpcarc.cuts import PaperSeparator
from mpcarc.errors import SolverError
from mpcarc.formulations.f1 import F1, check_f1_size
from mpcarc.formulations.f2 import F2
from mpcarc.formulations.memory import check_size
from mpcarc.methods.branch_and_cut_options import Options
from mpcarc.methods.checked_rows import checked_rows
from mpcarc.methods.rounding import Rounding
from mpcarc.model import Row
from mpcarc.problem import Problem
from mpcarc.problem.flows import minimum_path_cover
from mpcarc.search.state import Relay, Search
from mpcarc.tolerances import VIOLATION

#: A root-only run has tailed off after this many rounds of rows that improve neither the bound nor the cover.
ROOT_PATIENCE = 200
#: After each so many looks that found no better cover, the heuristic skips one more point between two looks.
HEURISTIC_PATIENCE = 20
_RECORD_SECONDS = 0.2  # counts may have to cross to another process, so they are not sent on every change
_BYTES_PER_VARIABLE = 8000  # of F2, in SCIP


class _Tree(Relay):
    """Stands between a solver and the search: separates the solver's points, and keeps the counts."""

    def __init__(self, search: Search, f2: F2, options: Options) -> None:
        super().__init__(search, f2.decode)
        self.extended = f2.extended
        self.options = options
        self.paper = PaperSeparator(f2.extended, options.cuts, options.sets)
        self.cuts: Counter[str] = Counter()
        self.seen: set[int] = set()
        self.rounding = Rounding(f2.extended) if options.heuristic else None
        self.vain_looks = 0
        self.points_to_skip = 0
        self.nodes = 0
        self.at_root = True
        self.idle_rounds = 0
        self.seconds = 0.0
        self.recorded = monotonic()
        self.root = search.bound, search.objective

    def separate(self, x: Floats, integral: bool) -> list[Row]:
        began = perf_counter()
        rows: list[Row] = list(self.paper.separate(x, integral)) if integral or self.options.cuts else []
        if self.options.separator is not None:
            accepted = [self.extended.paths(x)] if integral and not rows else []
            found = self.options.separator.separate(x.copy(), integral)
            rows += checked_rows(list(found), self.extended, x, covers=[[], self.search.paths, *accepted])
        rows = [row for row in rows if row.violation(x) > VIOLATION]
        for row in rows:
            key = hash((row.columns.tobytes(), row.values.tobytes(), row.lower, row.upper))
            self.cuts[row.family] += key not in self.seen  # a solver may offer a point that an earlier row forbids
            self.seen.add(key)
        self.idle_rounds += bool(rows)
        self.seconds += perf_counter() - began
        self.note()
        return rows

    def solution_near(self, x: Floats) -> Floats | None:
        self.points_to_skip -= 1
        if self.rounding is None or self.points_to_skip >= 0 or not self.remaining():
            return None
        before = self.search.objective
        if before < self.rounding.objective(self.rounding.best):  # the solver has found a better one
            self.rounding.keep(self.search.paths)
        self.search.offer(self.rounding.cover_near(x, self.search.bound))
        improved = self.search.objective < before
        self.vain_looks = 0 if improved else self.vain_looks + 1
        self.points_to_skip = self.vain_looks // HEURISTIC_PATIENCE
        self.note()
        return self.extended.point(self.search.paths) if improved else None

    def remaining(self) -> float:
        tailed_off = self.options.root_only and self.idle_rounds >= ROOT_PATIENCE
        return 0.0 if tailed_off else super().remaining()

    def solution(self, x: Floats) -> None:
        super().solution(x)
        self.note()

    def bound(self, value: float) -> None:
        super().bound(value)
        self.note()

    def node(self, count: int, root: bool) -> None:
        self.nodes = max(self.nodes, count, 1)
        self.at_root &= root
        self.note()

    def note(self, now: bool = False) -> None:
        state = self.search.bound, self.search.objective
        if self.at_root and self.root != state:
            self.root = state
            self.idle_rounds = 0
            now = True
        if now or monotonic() > self.recorded + _RECORD_SECONDS:
            self.recorded = monotonic()
            self.search.record(
                root_bound=self.root[0],
                root_objective=self.root[1],
                tree_nodes=self.nodes,
                cuts={family: count for family, count in self.cuts.items() if count},
                separation_seconds=self.seconds,
            )


def solve_f2(problem: Problem, search: Search, solver: str, options: Options) -> None:
    """Branch-and-cut. With ``auto``, Gurobi runs if it can, and SCIP takes over wherever it cannot."""
    variables = problem.arc_count + 2 * problem.n
    check_size("F2", f"its {variables:,} variables", variables * _BYTES_PER_VARIABLE)
    graph = problem.to_graph()
    # Without its lazy rows F2 is a flow problem, whose LP covers every node with the fewest paths.
    first_paths = minimum_path_cover(graph)
    _begin(search, float(len(first_paths) - graph.n**2))
    f2 = F2(graph)
    tree = _Tree(search, f2, options)
    if options.heuristic:  # that LP's point is known before any solver starts
        tree.solution_near(f2.extended.point(first_paths))
    tree.note(now=True)
    if solver == "auto" and not options.obstacle("gurobi"):
        try:
            return _branch_and_cut(f2, tree, "gurobi")
        except SolverError:  # not installed, or its licence does not admit the model or the rows added since
            pass
    _branch_and_cut(f2, tree, "scip" if solver == "auto" else solver)


def _branch_and_cut(f2: F2, tree: _Tree, solver: str) -> None:
    backend(solver)  # refuses an unknown name, and says how to install a missing solver
    callbacks = cast(CallbackBackend, import_module(f"mpcarc.backends.{solver}_callbacks"))
    tree.search.solver = solver
    options = tree.options
    strategy = Strategy(
        fractional=bool(options.cuts) or options.separator is not None,
        root_only=options.root_only,
        node_selection=options.node_selection,
        branching=options.branching,
        heuristic=options.heuristic,
        start=f2.extended.point(tree.search.paths) if tree.search.paths else None,
    )
    try:
        tree.note(now=True)
        if tree.remaining():
            nodes = callbacks.branch_and_cut(f2.model, tree, tree, strategy)
            tree.nodes = max(tree.nodes, nodes)
    finally:
        tree.note(now=True)


def solve_f1(problem: Problem, search: Search, solver: str) -> None:
    """Hand F1 to a solver, by default HiGHS."""
    search.solver = plain(solver)
    solve_mip = backend(search.solver).solve_mip
    check_f1_size(problem, min(problem.marked_count, 1), search.solver)  # before a schedule's arcs are listed
    graph = problem.to_graph()
    f1 = F1(graph, solver=search.solver)
    search.record(lp_bound=None, root_bound=None, root_objective=None, tree_nodes=0, cuts={}, separation_seconds=0.0)
    try:  # by symmetry this small LP has the value of F1's
        _begin(search, F2(graph).relax(tic=True, paths=f1.paths, seconds=search.remaining()).value)
    except OutOfTime:
        return
    nodes = solve_mip(f1.model, Relay(search, f1.decode)) if search.remaining() else 0
    search.record(tree_nodes=nodes)
    if nodes <= 1:
        search.record(root_bound=search.bound, root_objective=search.objective)


def _begin(search: Search, lp_bound: float) -> None:
    search.record(lp_bound=float(np.round(lp_bound, 6)))
    search.raise_bound(lp_bound)
