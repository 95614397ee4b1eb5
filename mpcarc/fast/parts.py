"""Parts of a problem that are solved one by one, and how their covers and bounds add up."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import Any, Generic

from mpcarc.arrays import Paths
from mpcarc.fast.diving import most_nodes
from mpcarc.problem.covers import most_paths
from mpcarc.problem.kinds import P
from mpcarc.search.state import Search


class Part(Search, Generic[P]):
    """The search of one independent part, whose node i stands for the nodes ``members[i]`` of the whole problem.

    Its ``n`` counts the members, so its objective is that of the part as a problem of its own.
    """

    def __init__(self, problem: P, members: Paths, max_paths: int | None = None) -> None:
        super().__init__(sum(map(len, members)), max_paths=max_paths)
        self.problem = problem
        self.members = members
        self.bound = 1 - self.n**2
        self.most_paths = most_paths(problem, max_paths)
        self.whole: Search | None = None  # set while a step runs, since it cannot be sent to a child
        self.turns: Counter[str] = Counter()  # that each step has had
        self.failures: Counter[str] = Counter()  # its last turns in a row that did not improve the cover
        self.charged: dict[str, float] = defaultdict(float)  # to each step, for the work of those turns

    @property
    def covered(self) -> int:
        """The members in the best cover."""
        return (len(self.paths) - self.objective) // self.n

    @property
    def most_covered(self) -> int:
        """The most members that the bound allows a cover."""
        return most_nodes(self, self.most_paths)

    @property
    def least_paths(self) -> int:
        """The fewest paths that the bound allows a cover of ``most_covered`` members."""
        return max(self.bound + self.n * self.most_covered, 0)

    def remaining(self) -> float:
        return self.whole.remaining() if self.whole and not self.proven else 0.0

    def objective_of(self, paths: Paths) -> int:
        return len(paths) - self.n * sum(map(len, map(self.members.__getitem__, chain(*paths))))

    def expand(self, path: list[int]) -> list[int]:
        """The path in the whole problem's nodes."""
        return [member for node in path for member in self.members[node]]


def add_up(parts: Sequence[Part[Any]], search: Search) -> None:
    """Bring the search of the whole problem up to date."""
    if sum(len(part.paths) - search.n * part.covered for part in parts) < search.objective:
        search.offer([part.expand(path) for part in parts for path in part.paths])
    search.raise_bound(sum(part.least_paths - search.n * part.most_covered for part in parts))
