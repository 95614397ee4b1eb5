"""The best cover of a graph with few marked arcs, by one scan of its nodes."""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from mpcarc.errors import InputError
from mpcarc.problem import MarkedDAG, as_problem

#: The number of states is exponential in the number of marked arcs. Beyond this many, a solver is the better tool.
MOST_STATES = 200_000

#: The paths that may still grow: each one's last node, and whether it has a marked arc yet.
_State = frozenset[tuple[int, bool]]


class _Partial(NamedTuple):
    """A choice of paths among the nodes scanned so far, as its last step and the choice before that."""

    covered: int = 0
    paths: int = 0
    node: int = -1
    predecessor: int | None = None
    before: Any = None

    def beats(self, other: "_Partial") -> bool:
        return (self.covered, -self.paths) > (other.covered, -other.paths)


def few_marks_cover(problem: Any, *, cover_all: bool = False) -> list[list[Hashable]] | None:
    """The most nodes and then the fewest paths, in polynomial time for each fixed number of marked arcs.

    Parameters
    ----------
    problem : MarkedDAG, Schedule or networkx.DiGraph
        A schedule may have any rule but ``period``.
    cover_all : bool
        Accept only a full cover, and return None if there is none. This needs far fewer states.

    Raises
    ------
    InputError
        If the scan needs more than 200,000 states at once.

    Examples
    --------
    >>> few_marks_cover(MarkedDAG.from_arcs([("a", "b", False), ("b", "c", False), ("a", "c", True)]))
    [['a', 'c']]
    """
    graph = as_problem(problem).to_graph()
    entering: list[dict[int, bool]] = [{} for _ in range(graph.n)]
    last_chance = list(range(graph.n))  # once this node is scanned, a path that ends here can grow no more
    for u, v, marked in zip(graph.tails.tolist(), graph.heads.tolist(), graph.marked.tolist(), strict=True):
        entering[v][u] = marked
        last_chance[u] = v

    best: dict[_State, _Partial] = {frozenset(): _Partial()}
    most_paths = graph.marked_count
    for node in range(graph.n):
        following: dict[_State, _Partial] = {}
        for state, partial in best.items():
            options = list(_uses(node, entering[node], state, partial))
            if not cover_all:
                options.append((state, partial))
            for ends, option in options:
                finished = {(last, marked) for last, marked in ends if last_chance[last] <= node}
                hopeless = any(not marked and not graph.mark_ahead[last] for last, marked in ends)
                if hopeless or len(ends) > most_paths or not all(marked for _, marked in finished):
                    continue
                growing = ends - finished
                if growing not in following or option.beats(following[growing]):
                    following[growing] = option
            if len(following) > MOST_STATES:
                raise InputError(f"{most_paths} marked arcs are too many for this scan; use mpcarc.solve")
        best = following
    return _paths(graph, best[frozenset()]) if best else None


def _uses(node: int, entering: dict[int, bool], state: _State, partial: _Partial) -> Iterator[tuple[_State, _Partial]]:
    """The ways to cover a node: it starts a path, or extends one."""
    yield state | {(node, False)}, _Partial(partial.covered + 1, partial.paths + 1, node, None, partial)
    for last, marked in state:
        if last in entering:
            ends = state - {(last, marked)} | {(node, marked or entering[last])}
            yield ends, _Partial(partial.covered + 1, partial.paths, node, last, partial)


def _paths(graph: MarkedDAG, partial: _Partial) -> list[list[Hashable]]:
    """Undo the steps, and so build each path from its end."""
    paths = []
    waiting: dict[int, list[Hashable]] = {}
    while partial.before is not None:
        backwards = waiting.pop(partial.node, [])
        backwards.append(graph.labels[partial.node])
        if partial.predecessor is None:
            paths.append(backwards[::-1])
        else:
            waiting[partial.predecessor] = backwards
        partial = partial.before
    return paths[::-1]
