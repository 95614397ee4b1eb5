"""What every method needs to know of a cover."""

from collections.abc import Hashable, Iterable, Sequence, Sized

from mpcarc.arrays import Bools, Paths
from mpcarc.problem.graph import MarkedDAG
from mpcarc.problem.kinds import Problem
from mpcarc.problem.schedule import Schedule


def objective_of(n: int, paths: Sequence[Sized]) -> int:
    """The paths, less n for each covered node: one more node outweighs any number of paths."""
    return len(paths) - n * sum(map(len, paths))


def coverable(problem: Problem) -> Bools:
    """The nodes that lie on some feasible path."""
    return problem.mark_ahead | problem.mark_behind


def usable_arcs(graph: MarkedDAG) -> Bools:
    """The arcs that lie on some feasible path."""
    return graph.marked | graph.mark_behind[graph.tails] | graph.mark_ahead[graph.heads]


def numbered(problem: Problem, paths: Iterable[Iterable[Hashable]]) -> Paths:
    """Paths of labels as paths of node numbers."""
    number = {label: node for node, label in enumerate(problem.labels)}
    return [[number[label] for label in path] for path in paths]


def named(problem: Problem, paths: Iterable[Iterable[int]]) -> list[list[Hashable]]:
    """Paths of node numbers as paths of labels."""
    return [[problem.labels[node] for node in path] for path in paths]


def most_paths(problem: Problem, max_paths: int | None = None) -> int:
    """The most paths of any cover. A path has two nodes at least, unless a period lets one task stand alone."""
    most = problem.n if isinstance(problem, Schedule) and problem.period else problem.n // 2
    return min(most, max_paths or most)
