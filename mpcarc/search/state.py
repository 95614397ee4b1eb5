"""The state that every method works on: the best cover, the best bound, and when to stop."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from math import inf, isfinite
from time import monotonic
from typing import Any

from mpcarc.arrays import Floats, Paths
from mpcarc.problem.covers import objective_of
from mpcarc.signals import on_interrupt
from mpcarc.tolerances import round_up

#: Seconds that a search for a full cover goes on once that is ruled out, to have a partial cover worth showing.
LAST_LOOK = 1.0


@dataclass
class Search:
    """A method improves ``paths`` and ``bound`` until they meet or :meth:`remaining` is 0."""

    n: int
    deadline: float = inf
    on_change: Callable[["Search"], None] | None = None
    in_process: bool = False  # never hand work to a child process
    interrupted: bool = False
    method: str = "none"
    solver: str = "none"
    stats: dict[str, Any] = field(default_factory=dict)
    paths: Paths = field(default_factory=list)
    objective: int = 0
    bound: int = field(init=False)
    worst_wanted: float = inf  # if only a full cover will do, the objective of the worst one
    max_paths: int | None = None
    failure: str = ""  # why the search cannot go on
    finished: bool = False  # a user's model has had its last word, which is no proof

    def __post_init__(self) -> None:
        self.bound = -(self.n**2)

    @property
    def proven(self) -> bool:
        """Whether the best cover is known to be optimal."""
        return self.bound >= self.objective

    @property
    def wants_full_cover(self) -> bool:
        """Whether only a cover of every node will do."""
        return self.worst_wanted < inf

    @property
    def ruled_out(self) -> bool:
        """Whether a full cover is wanted, and known not to exist."""
        return self.bound > self.worst_wanted

    def remaining(self) -> float:
        """Seconds left, and 0 after a proof, the deadline, a failure or Ctrl-C."""
        if self.interrupted or self.failure or self.proven:
            return 0.0
        return max(0.0, self.deadline - monotonic())

    def interruptible(self) -> AbstractContextManager[None]:
        """In this block Ctrl-C asks the search to stop. An exception in a solver's callback would lose the cover."""
        return on_interrupt(lambda: setattr(self, "interrupted", True))

    def offer(self, paths: Paths) -> None:
        """Keep a feasible cover if it is the best so far. Beyond ``max_paths``, its shortest paths go."""
        if self.max_paths is not None and len(paths) > self.max_paths:
            paths = sorted(paths, key=len, reverse=True)[: self.max_paths]
        if self.objective_of(paths) < self.objective:
            self.take(paths)

    def take(self, paths: Paths) -> None:
        """Keep a feasible cover, even if it is worse."""
        self.paths = paths
        self.objective = self.objective_of(paths)
        self._changed()

    def raise_bound(self, value: float) -> None:
        """Keep a lower bound, rounded up, if it is the best so far."""
        if isfinite(value) and round_up(value) > self.bound:
            self.bound = round_up(value)
            if self.ruled_out:
                self.deadline = min(self.deadline, monotonic() + LAST_LOOK)
            self._changed()

    def record(self, **stats: Any) -> None:
        """Note counts for the result, so that they survive a hard stop."""
        self.stats.update(stats)
        self._changed()

    def objective_of(self, paths: Paths) -> int:
        """One more node outweighs any number of paths."""
        return objective_of(self.n, paths)

    def _changed(self) -> None:
        if self.on_change:
            self.on_change(self)


@dataclass
class Relay:
    """Watches a MIP for a search: decodes its solutions and passes on its bounds."""

    search: Search
    decode: Callable[[Floats], Paths]

    def remaining(self) -> float:
        return self.search.remaining()

    def solution(self, x: Floats) -> None:
        self.search.offer(self.decode(x))

    def bound(self, value: float) -> None:
        self.search.raise_bound(min(value, self.search.objective))
