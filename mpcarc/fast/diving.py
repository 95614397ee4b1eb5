"""Bound a problem by its LP, and dive from the LP's solution to a cover that meets the bound."""

from dataclasses import dataclass
from math import ceil, inf
from typing import Protocol

import numpy as np

from mpcarc.arrays import Floats, Ints, Paths
from mpcarc.fast.tuning import tuning
from mpcarc.search.state import Search
from mpcarc.tolerances import INTEGRALITY, TOTAL, round_up

#: What a dive can decide about a node: it comes before its path's marked arc, after it, or is left out.
EARLY, LATE, OUT, FREE = range(4)


@dataclass(frozen=True)
class Point:
    """A solution of the LP: how much of each node is early and late, and the numbers of paths and covered nodes."""

    value: float
    use: Floats
    paths: float
    covered: float

    @property
    def shares(self) -> Floats:
        """For each node, its shares of ``EARLY``, ``LATE`` and ``OUT``."""
        return np.vstack([self.use, 1 - self.use.sum(axis=0)])

    @property
    def fractional(self) -> Ints:
        """The nodes that the LP has not decided."""
        return np.flatnonzero(self.shares.max(axis=0) < 1 - INTEGRALITY)


class PathRelaxation(Protocol):
    """The LP over all feasible paths, in a form that grows as it is solved."""

    def solve(self, enough: float = -inf) -> Point | None:
        """The optimum, or any solution whose value is at most ``enough``; None if there is none."""
        ...

    def fix(self, states: Ints) -> None:
        """Hold each node in its state, and release the others."""
        ...

    def limit(self, least_paths: int, most_covered: int) -> None:
        """Bound the number of paths and of covered nodes."""
        ...

    def cover(self, point: Point) -> Paths:
        """The cover of the last solution, which has no fractional node."""
        ...


def most_nodes(search: Search, most_paths: int) -> int:
    """The most nodes that a cover can have, since ``paths - n * covered >= bound``."""
    return min(search.n, (most_paths - search.bound) // search.n)


def root(lp: PathRelaxation, search: Search, most_paths: int) -> tuple[Point, int]:
    """Solve the LP and raise the bound. Returns its solution, and the most nodes that any cover can have.

    The bound often rules out the LP's last fraction of a node, which is worth more than all the paths. Then the LP
    is solved again without it.
    """
    while True:
        point = lp.solve()
        assert point is not None, "the empty cover is always feasible"
        search.raise_bound(point.value)
        most_covered = most_nodes(search, most_paths)
        if point.covered <= most_covered + TOTAL or search.proven:
            return point, most_covered
        lp.limit(0, most_covered)


def dive(lp: PathRelaxation, search: Search, start: Point, most_covered: int, dives: int = tuning.dives) -> None:
    """Dive until the search is over, at most ``dives`` times.

    ``start`` is the LP's last solution. The limits set here can exclude the optimum, so they give no bound.
    """
    if not len(start.fractional) and search.remaining():
        search.offer(lp.cover(start))
    if not search.remaining():
        return
    lp.limit(ceil(start.paths - TOTAL), most_covered)
    n = start.use.shape[1]
    for attempt in range(dives):
        if search.remaining():
            shake = np.random.default_rng(attempt).uniform(np.zeros(n), tuning.dive_shake if attempt else 0)
            _dive_once(lp, search, shake)


@dataclass(frozen=True)
class _Trial:
    """The LP with some nodes fixed. Its value is rounded up, and infinite if it has no solution."""

    states: Ints
    point: Point | None
    value: float


def _dive_once(lp: PathRelaxation, search: Search, shake: Floats) -> None:
    """Fix the surest of the fractional nodes, again and again. A batch that lifts the LP is halved."""
    states = np.full(len(shake), FREE)
    target = search.bound

    def fixing(nodes: Ints, choices: Ints | int) -> _Trial:
        changed = states.copy()
        changed[nodes] = choices
        lp.fix(changed)
        point = lp.solve(enough=target)
        return _Trial(changed, point, round_up(point.value) if point else inf)

    trial = fixing(np.arange(0), FREE)
    while trial.point and trial.value < search.objective:
        point = trial.point
        states = trial.states
        target = max(target, int(trial.value))
        if not len(point.fractional):
            search.offer(lp.cover(point))
            return

        nodes, choices = _surest_first(point, shake)
        batch = max(1, int(tuning.dive_batch * len(nodes)))
        trial = fixing(nodes[:batch], choices[:batch])
        while trial.value > target and batch > 1:
            batch //= 2
            trial = fixing(nodes[:batch], choices[:batch])
        if trial.value > target:  # even one node was too many: take its best state, and aim lower if need be
            node = nodes[:1]
            taken = np.flatnonzero(point.shares[:, node[0]] > INTEGRALITY / 3).tolist()
            values = {state: fixing(node, state).value for state in [*taken, OUT]}
            trial = fixing(node, min(values, key=values.__getitem__))


def _surest_first(point: Point, shake: Floats) -> tuple[Ints, Ints]:
    """The fractional nodes, those closest to a state first, and those states. ``shake`` favours early over late."""
    nodes = point.fractional
    shares = point.shares[:, nodes]
    is_possible = shares > tuning.least_share
    shares[EARLY] += shake[nodes] * is_possible[EARLY]
    shares[LATE] -= shake[nodes] * is_possible[LATE]
    order = np.argsort(-shares.max(axis=0), kind="stable")
    return nodes[order], shares.argmax(axis=0)[order]
