"""The colouring LP of a schedule, by row generation: it gains the rows that its solutions violate."""

from math import inf

import numpy as np

from mpcarc.arrays import Bools, Floats, Ints, Paths
from mpcarc.backends import backend
from mpcarc.backends.base import LinearProgram, OutOfTime, Vertex
from mpcarc.fast.diving import EARLY, FREE, LATE, OUT, Point
from mpcarc.fast.schedule.separation import ColouringRows
from mpcarc.fast.schedule.sifting import Sifted
from mpcarc.fast.tuning import tuning
from mpcarc.formulations.colouring import Colouring
from mpcarc.model import Model, sparse_matrix
from mpcarc.problem import Schedule
from mpcarc.search.state import Search
from mpcarc.tolerances import TOTAL, round_up


class RowGeneration:
    """A :class:`~mpcarc.fast.diving.PathRelaxation` that needs a few hundred rows on a typical month.

    Each task leans to one colour: most in the first half to early. Its columns are z, how much of it is covered, and
    s, how much of it has the other colour; then comes k, the number of crews. A small cost on s keeps the solution
    from swinging between rounds. With ``eager``, solutions on the way are rounded to covers and offered.
    ``rounds`` has the rows and the value after each solve. ``allowed`` and ``path_cost`` are as for ``PricedFlow``.
    """

    def __init__(
        self,
        schedule: Schedule,
        search: Search,
        solver: str,
        eager: bool = False,
        *,
        allowed: Bools | None = None,
        path_cost: int = 1,
    ) -> None:
        n = self.n = schedule.n
        self.search = search
        self.scale = tuning.objective_scale
        self.eager = eager
        self.colouring = Colouring(schedule)
        self.states = np.full(n, FREE)
        self.diving = False  # if so, the LP is no longer a relaxation
        self.most_covered = n + 1
        self.most_rounds = inf
        self.rounds: list[tuple[int, float]] = []

        self.possible = np.array([schedule.mark_ahead, schedule.mark_behind]) & (True if allowed is None else allowed)
        either = self.possible[EARLY] & self.possible[LATE]
        lateness = _lateness(schedule.start / 2 + schedule.end / 2, either)
        self.leans_early = np.where(either, lateness <= 0, self.possible[EARLY])
        self.separation = ColouringRows(self.colouring, self.leans_early, either)

        leaning = np.abs(lateness) * either
        leaning = tuning.leaning * leaning / (leaning.sum() or 1)
        self.cost = self.scale * np.concatenate([np.full(n, -n), leaning, [path_cost]])
        self.upper = np.concatenate([self.possible.any(axis=0), either, [search.max_paths or 2 * n + 1]], dtype=float)
        counts_tasks = sparse_matrix(1, 2 * n + 1, (0, np.arange(n), 1))
        integer = np.zeros(2 * n + 1, dtype=bool)
        model = Model(self.cost, counts_tasks, np.array([-inf]), np.array([n + 1.0]), self.upper, integer)
        self.lp: Sifted | LinearProgram
        if n > tuning.sifting_tasks:
            self.lp = Sifted(
                model, solver, slack=self.scale * tuning.leaning, calm_below=self.scale * n * tuning.calm_duals
            )
        else:
            self.lp = backend(solver).relaxation(model)

        self.point = self._point(-inf, np.concatenate([self.upper[:n], np.zeros(n + 1)]))
        self._add_violated(self.point)

    def _point(self, value: float, x: Floats) -> Point:
        covered = x[: self.n]
        switched = x[self.n : -1]
        crews = x[-1]
        early = np.where(self.leans_early, covered - switched, switched)
        return Point(value, np.array([early, covered - early]), crews, covered.sum())

    def _add_violated(self, point: Point) -> bool:
        rows = self.separation.violated(point)
        self.lp.add_rows(rows)
        return bool(rows)

    def solve(self, enough: float = -inf) -> Point | None:
        while True:
            if not self.diving:
                self._take_stock()
            try:
                vertex = self._solve_once()
            except OutOfTime:
                self.search.offer(self.cover(self.point))
                raise
            if vertex is None:
                return None
            self.point = self._point(vertex.value / self.scale - tuning.leaning, vertex.x)
            self.duals = vertex.duals / self.scale
            self.rounds.append((len(self.duals), self.point.value))
            if not self.diving:  # with rows missing, the value is a bound all the more
                self.search.raise_bound(self.point.value)
            if not self._add_violated(self.point) and self._is_settled():
                return self.point

    def prices(self) -> tuple[float, Floats]:
        """From the last solution's duals, as :meth:`mpcarc.fast.graph.column_generation.PricedFlow.prices`."""
        reward = self.n + self.duals[0]
        gains = np.where(self.possible, reward - self.separation.loads(-self.duals[1:]), 0)
        return reward, np.maximum(gains.max(axis=0), 0)

    def _is_settled(self) -> bool:
        return not isinstance(self.lp, Sifted) or self.lp.is_settled

    def _solve_once(self) -> Vertex | None:
        if not self.search.remaining() or len(self.rounds) >= self.most_rounds:
            raise OutOfTime
        return self.lp.solve(self.search.remaining())

    def _take_stock(self) -> None:
        """At ever longer intervals, round the solution to a cover, and see whether that is one crew from a proof."""
        done = len(self.rounds)
        if self.eager and (done < tuning.eager_rounds or done.bit_count() <= 2):
            self.search.offer(self.cover(self.point))
            if done >= tuning.crew_bound_after:
                self.bound_crews(self.point.paths)

    def bound_crews(self, crews: float) -> None:
        """If the LP's ``crews`` would prove the best cover, bound the crews alone. This releases a dive's tasks.

        The leanings, and the size of the objective, hide a small fraction of a crew. Without them 1.001 proves 2.
        """
        covered = sum(map(len, self.search.paths))
        are_tasks_proven = self.search.bound > -self.n * covered
        if self.search.proven or not are_tasks_proven or round_up(crews) < len(self.search.paths):
            return
        if self.diving:
            self.fix(np.full(self.n, FREE))
            self.limit(0, self.most_covered)
        crew_cost = self.scale * tuning.leaning / TOTAL  # so that sifting's slack is a mere rounding error
        self.lp.set_row_bounds(0, covered, covered)
        self.lp.set_costs(np.append(np.zeros(2 * self.n), crew_cost))
        for _ in range(tuning.crew_bound_rounds):
            vertex = self._solve_once()
            assert vertex is not None, "the best cover is a solution"
            self.search.raise_bound(round_up(vertex.value / crew_cost) - self.n * covered)
            has_new_rows = self._add_violated(self._point(vertex.value, vertex.x))
            if self.search.proven or (not has_new_rows and self._is_settled()):
                break
        self.lp.set_row_bounds(0, -inf, self.most_covered)
        self.lp.set_costs(self.cost)

    def fix(self, states: Ints) -> None:
        tasks = np.flatnonzero(states != self.states)
        columns = np.concatenate([tasks, self.n + tasks])
        is_covered = np.isin(states[tasks], (EARLY, LATE))
        is_switched = states[tasks] == np.where(self.leans_early[tasks], LATE, EARLY)
        lower = np.concatenate([is_covered, is_switched], dtype=float)
        upper = np.where(np.tile(states[tasks] == FREE, 2), self.upper[columns], lower)
        self.lp.set_bounds(columns, lower, upper)
        self.states = states
        self.diving = True

    def limit(self, least_paths: int, most_covered: int) -> None:
        self.diving |= least_paths > 0
        self.most_covered = most_covered
        self.lp.set_bounds(np.array([2 * self.n]), np.array([float(least_paths)]), self.upper[-1:])
        self.lp.set_row_bounds(0, -inf, most_covered)

    def cover(self, point: Point) -> Paths:
        shares = point.shares
        state = np.where(shares[OUT] > 0.5, OUT, shares[:OUT].argmax(axis=0))
        return self.colouring.decode(state == EARLY, state == LATE)


def _lateness(time: Floats, either: Bools) -> Floats:
    """Each task's time from the middle, evenly blurred: a good plan staggers its rests, so its colours mix."""
    low, high = (time[either].min(), time[either].max()) if either.any() else (0, 0)
    golden_steps = np.arange(len(time)) * 0.6180339887 % 1
    return time - (low + high) / 2 - tuning.leaning_blur * (high - low) * (golden_steps - 0.5)
