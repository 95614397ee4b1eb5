"""Solve any model on any back end: as an integer program with lazy rows, or as an LP in rounds of cuts."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from math import inf

import numpy as np

from mpcarc.arrays import Bools, Floats
from mpcarc.backends import backend
from mpcarc.backends.base import OutOfTime, Vertex, Watcher
from mpcarc.errors import InputError, SolverError
from mpcarc.model import Model, Row
from mpcarc.problem import Problem, Result
from mpcarc.tolerances import INTEGRALITY, VIOLATION

#: Gives the rows that a point violates.
Separate = Callable[[Floats], list[Row]]


@dataclass(frozen=True, eq=False)
class Solution:
    """What :meth:`Formulation.solve` returns. Its paths have passed the verifier, which knows no rule of your own.

    Attributes
    ----------
    status : str
        ``optimal`` or ``infeasible`` for this model, or ``time_limit`` or ``interrupted``.
    paths : list of lists
        The cover, in the user's node names.
    objective, bound : float
        The model's own objective, infinite if no solution was found, and a lower bound on it.
    x : ndarray or None
        The value of each variable.
    problem : MarkedDAG or Schedule
        The problem that the paths cover.
    """

    status: str
    paths: list[list[Hashable]]
    objective: float
    bound: float
    x: Floats | None = field(repr=False)
    problem: Problem = field(repr=False)

    @property
    def covered(self) -> int:
        """The number of nodes on a path."""
        return sum(map(len, self.paths))

    def to_result(self) -> Result:
        """The cover as a result of its problem, for which the model's own bound proves nothing."""
        status = self.status if self.status in ("time_limit", "interrupted") else "feasible"
        return Result(self.problem, status, self.paths, -(self.problem.n**2), "your model", "none", 0.0)


@dataclass
class Incumbent:
    """Watches a model whose objective need not be whole, and keeps its best solution and bound."""

    cost: Floats
    remaining: Callable[[], float]
    on_better: Callable[[Floats], None] = lambda x: None
    x: Floats | None = None
    value: float = inf
    lower: float = -inf
    reports: int = 0  # of a bound: a measure of work that is the same in every run

    def solution(self, x: Floats) -> None:
        if self.cost @ x < self.value:
            self.x = x
            self.value = float(self.cost @ x)
            self.on_better(x)

    def bound(self, value: float) -> None:
        self.lower = max(self.lower, value)
        self.reports += 1

    def is_optimal(self, gap: float = 0.0) -> bool:
        """Whether there is a solution within this gap of the bound."""
        if self.x is None:
            return False
        rounding = INTEGRALITY * (1 + np.abs(self.cost) @ np.abs(self.x))  # a solver's own allowance
        return bool(self.lower >= self.value - gap - (rounding if self.remaining() else 0))


def cutting_planes(
    model: Model, solver: str, separate: Separate = lambda x: [], remaining: Callable[[], float] = lambda: inf
) -> Iterator[tuple[Vertex, list[Row]]]:
    """Each optimum of the LP with the rows that cut it off, until there are none. Raises ``OutOfTime``."""
    if not model.columns:
        yield Vertex(0.0, np.zeros(0), np.zeros(model.rows)), []
        return
    _refuse_unbounded(model)
    lp = backend(solver).relaxation(model)
    while (seconds := remaining()) > 0:
        vertex = lp.solve(seconds)
        if vertex is None:
            raise InputError("the model's LP has no solution, not even the empty cover; check its rows and bounds")
        rows = separate(vertex.x)
        yield vertex, rows
        if not rows:
            return
        lp.add_rows(rows)
    raise OutOfTime


def optimise(model: Model, lazy_rows: Separate, solver: str, watcher: Watcher, gap: float) -> int:
    """Solve the model, again and again while its solutions call for lazy rows. Returns the number of tree nodes."""
    if not model.columns:
        feasible = np.all(model.row_lower <= 0) and np.all(model.row_upper >= 0)
        if feasible:
            watcher.solution(np.zeros(0))
        watcher.bound(0.0 if feasible else inf)
        return 0
    _refuse_unbounded(model)
    nodes = 0
    while watcher.remaining():
        gate = _Gate(lazy_rows, watcher, model.integer)
        nodes += backend(solver).solve_mip(model, gate, gap=gap)
        if not gate.rows:
            break
        model = model.with_rows(gate.rows)
    return nodes


def _refuse_unbounded(model: Model) -> None:
    """Look for a direction of endless gain first, since a solver may report one as a time-out or as no solution."""
    endless = np.isinf(model.upper)
    if not np.any(model.cost[endless] < 0):
        return
    lower = np.where(np.isinf(model.row_lower), -inf, 0)
    upper = np.where(np.isinf(model.row_upper), inf, 0)
    directions = replace(model, row_lower=lower, row_upper=upper, upper=endless.astype(float))
    best = backend("highs").relaxation(directions).solve(inf)
    if best and best.value < -INTEGRALITY:
        name = model.column_names()[int(np.argmin(model.cost * best.x))]
        raise SolverError(f"the model is unbounded, since {name} can grow for ever; give it an upper bound")


class _Gate:
    """Passes on the solutions that violate no lazy row, and keeps the rows that reject the others."""

    def __init__(self, lazy_rows: Separate, watcher: Watcher, integer: Bools) -> None:
        self.lazy_rows = lazy_rows
        self.watcher = watcher
        self.integer = integer
        self.remaining = watcher.remaining
        self.bound = watcher.bound  # with rows missing, a bound holds all the more
        self.rows: list[Row] = []

    def solution(self, x: Floats) -> None:
        whole = np.where(self.integer, x.round() + 0.0, x)
        rows = [row for row in self.lazy_rows(whole) if row.violation(whole) > VIOLATION]
        self.rows += rows
        if not rows:
            self.watcher.solution(whole)
