"""What the assignments hand to students: a way to write small graphs, and instances drawn from a seed."""

import random
import shutil
from collections.abc import Callable, Hashable, Iterable
from itertools import combinations, count, product
from pathlib import Path
from typing import Any, TypeVar

import networkx as nx

import mpcarc
from mpcarc.files import shipped
from mpcarc.theory.closure import closure_of_path

TaskTimes = dict[str, tuple[int, int]]
Triple = tuple[int, int, int]
Instance = TypeVar("Instance")


def copy_book(folder: str = "book") -> None:
    """Put the book's chapters into a folder, to open in Jupyter. A chapter that is there already is left alone."""
    Path(folder).mkdir(exist_ok=True)
    for chapter in shipped("notebooks").glob("*.ipynb"):
        if not Path(folder, chapter.name).exists():
            shutil.copyfile(chapter, Path(folder, chapter.name))


def dag(text: str) -> nx.DiGraph:
    """A graph from words: ``u->v`` is an arc, ``u->v*`` a marked arc, and ``u`` a node. Digits are numbers.

    >>> list(dag("1->2* 2->3 4").edges(data="marked"))
    [(1, 2, True), (2, 3, False)]
    """
    words = text.split()
    ends: list[list[Any]] = [[int(end) if end.isdecimal() else end for end in w.rstrip("*").split("->")] for w in words]
    graph = nx.DiGraph()
    graph.add_nodes_from(sorted({end for pair in ends for end in pair}, key=lambda end: (isinstance(end, str), end)))
    for word, pair in zip(words, ends, strict=True):
        nx.add_path(graph, pair, marked=word.endswith("*"))
    return graph


def spell(graph: nx.DiGraph) -> str:
    """The words from which ``dag`` makes this graph.

    >>> spell(dag("4 2->3 1->2*"))
    '1->2* 2->3 4'
    """
    arcs = [f"{u}->{v}{'*' if marked else ''}" for u, v, marked in graph.edges(data="marked")]
    return " ".join([*arcs, *map(str, nx.isolates(graph))])


def shown(graph: nx.DiGraph) -> str:
    """A graph for a message: the code that makes it, or its size if that is long."""
    arcs = graph.number_of_edges()
    return f'kit.dag("{spell(graph)}")' if arcs <= 60 else f"<{len(graph)} nodes and {arcs} arcs>"


def rests(graph: nx.DiGraph) -> list[tuple[Any, Any]]:
    """The marked arcs."""
    return [(u, v) for u, v, marked in graph.edges(data="marked") if marked]


def random_dag(seed: Hashable, n: int, density: float = 0.35, marked: float = 0.25, first: int = 1) -> nx.DiGraph:
    """A graph on ``n`` nodes numbered from ``first``. Each arc leads to a higher number."""
    rng, graph = random.Random(str(seed)), nx.DiGraph()
    graph.add_nodes_from(range(first, first + n))
    for u, v in combinations(range(first, first + n), 2):
        if rng.random() < density:
            graph.add_edge(u, v, marked=rng.random() < marked)
    return graph


def random_tasks(seed: Hashable, n: int, horizon: int = 24, lengths: tuple[int, int] = (1, 6)) -> TaskTimes:
    """Tasks with whole hours, in no order of time."""
    rng = random.Random(str(seed))
    starts = [rng.randrange(horizon) for _ in range(n)]
    return {f"T{i}": (start, start + rng.randint(*lengths)) for i, start in enumerate(starts, 1)}


def random_triples(seed: Hashable, q: int, size: int, planted: bool = False) -> list[Triple]:
    """An instance of 3-dimensional matching with ``size`` triples. If ``planted``, it has a matching."""
    rng, numbers = random.Random(str(seed)), range(1, q + 1)
    triples = list(zip(numbers, rng.sample(numbers, q), rng.sample(numbers, q), strict=True)) if planted else []
    others = [triple for triple in product(numbers, numbers, numbers) if triple not in triples]
    triples += rng.sample(others, size - len(triples))
    rng.shuffle(triples)
    return triples


def random_marks(seed: Hashable, n: int, size: int, around: int | None = None) -> list[tuple[int, int]]:
    """Marked arcs for the closure of a path on 1 to ``n``. With ``around``, each jumps over that node."""
    rng = random.Random(str(seed))
    arcs = [(a, b) for a, b in combinations(range(1, n + 1), 2) if around is None or a < around < b]
    return rng.sample(arcs, min(size, len(arcs)))


def closure(n: int, marked: Iterable[tuple[int, int]]) -> nx.DiGraph:
    """The graph on 1 to ``n`` with an arc from each node to every later one."""
    return closure_of_path(n, marked).to_networkx()


def draw_closure(n: int, marked: list[tuple[int, int]], paths: Any = None, title: str | None = None) -> Any:
    """A figure of the nodes in a row, with the marked arcs and the paths' arcs only."""
    from mpcarc.plots.closure import draw_closure

    return draw_closure(closure_of_path(n, marked), paths, title=title)


def gadget_places(q: int, m: int) -> dict[str, tuple[float, float]]:
    """Where to draw the nodes of a reduction with ``m`` triples: a column for each kind."""
    from mpcarc.theory.gadgets import GadgetReduction
    from mpcarc.theory.three_dm import ThreeDM

    return GadgetReduction(ThreeDM(q, random_triples(0, q, m))).pos


def schedule(tasks: TaskTimes, rest: int, connection: int = 0) -> mpcarc.Schedule:
    """The tasks as the package takes them, to draw or to solve."""
    return mpcarc.Schedule.from_tasks(
        [(name, *times) for name, times in tasks.items()], rest=rest, connection=connection
    )


def my_week(seed: int) -> TaskTimes:
    """Twelve tasks for which a rest of 48 hours, with connections of 2, costs crew but leaves no task out."""

    def telling(tasks: TaskTimes) -> bool:
        with_rest = mpcarc.solve(schedule(tasks, 48, 2))
        return with_rest.covered == 12 and len(with_rest.paths) > len(mpcarc.solve(schedule(tasks, 0, 2)).paths)

    return _first(lambda draw: random_tasks((seed, draw), 12, 145, (10, 22)), telling)


def my_marks(seed: int) -> list[tuple[int, int]]:
    """Four marked arcs on 12 nodes, where the best cover has two paths and misses what all four jump over."""

    def telling(marks: list[tuple[int, int]]) -> bool:
        result = mpcarc.solve(closure(12, marks))
        return len(result.paths) == 2 and all(
            a < v < b for a, b in marks for v in range(1, 13) if v in result.uncovered
        )

    return _first(lambda draw: random_marks((seed, draw), 12, 4, around=6), telling)


def my_graph(seed: Hashable, first: int = 1, n: int = 12) -> nx.DiGraph:
    """A connected graph, mostly coverable, where each step from F2 to the two-layer model raises the bound."""
    from mpcarc.formulations.f2 import F2
    from mpcarc.formulations.layered import Layered

    def telling(graph: nx.DiGraph) -> bool:
        if not nx.is_weakly_connected(graph) or sum(mark for _, _, mark in graph.edges(data="marked")) < 3:
            return False
        problem = mpcarc.MarkedDAG.from_networkx(graph)
        best, f2 = Layered(problem).relax().value, F2(problem)
        weak = f2.relax(tic=True, paths=n // 3).value
        if best > -0.6 * n * n or weak + 0.2 > best:
            return False
        return weak + 0.1 < f2.relax(tic=True, ipc=True, paths=n // 3).value < best - 0.1

    return _first(lambda draw: random_dag((seed, draw), n, 3.3 / n, 0.2, first), telling)


def graph_with_a_gap(seed: int) -> nx.DiGraph:
    """A graph on 8 nodes whose two-layer LP has a fractional value."""
    from mpcarc.formulations.layered import Layered

    def telling(graph: nx.DiGraph) -> bool:
        return 0.1 < Layered(mpcarc.MarkedDAG.from_networkx(graph)).relax().value % 1 < 0.9

    return _first(lambda draw: random_dag((seed, draw), 8, 0.4, 0.3), telling)


def _first(draw: Callable[[int], Instance], telling: Callable[[Instance], bool]) -> Instance:
    """Draw until an instance shows what its assignment is about."""
    return next(filter(telling, map(draw, count())))
