"""Assignment 1: the graph of a schedule, a verifier, and the classical cover."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import networkx as nx

import mpcarc
from mpcarc.problem.flows import minimum_path_cover
from mpcarc.tools.classroom import kit
from mpcarc.tools.classroom.checks.base import answer_of, brief
from mpcarc.tools.classroom.checks.graphs import as_paths, fault_of, on_graphs, same_graph


def graph_of(build: Any, tasks: kit.TaskTimes, rest: int, connection: int, marks: bool = True, rests: Any = ()) -> None:
    """The graph is the schedule's, with the arcs in ``rests`` marked. Without ``marks``, those are not judged."""
    expected = kit.schedule(tasks, rest, connection).to_graph().to_networkx()
    nx.set_edge_attributes(expected, {arc: arc in rests for arc in expected.edges}, "marked")
    forbid = ("mpcarc.problem.schedule.", "mpcarc.tools.classroom.kit.schedule")
    with answer_of(build, tasks, rest, connection, forbid=forbid) as graph:
        same_graph(graph, expected, marks)


def verdicts(is_valid_cover: Any, graph: nx.DiGraph, covers: Iterable[list[list[Any]]]) -> None:
    """The student's verifier agrees with the package's on each cover."""
    for paths in covers:
        fault = fault_of(graph, paths)
        with answer_of(is_valid_cover, graph, paths, forbid=("mpcarc.problem.verifier.",)) as verdict:
            assert verdict in (True, False), "The answer should be True or False."
            assert verdict or fault, "You rejected the cover, but it keeps every rule. It need not cover every node."
            assert not (verdict and fault), f"You accepted the cover, but {fault}."


@on_graphs
def classical(classical_cover: Any, graph: nx.DiGraph, least: bool = True) -> None:
    """The paths cover every node once. With ``least``, no cover has fewer."""
    fewest = len(minimum_path_cover(mpcarc.MarkedDAG.from_networkx(graph)) if least else graph)
    with answer_of(classical_cover, graph) as answer:
        _visits(graph, answer, dict.fromkeys(graph, 1), fewest)


def crews(crewed_cover: Any, graph: nx.DiGraph, need: dict[Any, int], fewest: int) -> None:
    """Each node is on as many paths as it needs, and there are no more than ``fewest`` paths."""
    with answer_of(crewed_cover, graph, need) as answer:
        _visits(graph, answer, need, fewest)


def _visits(graph: nx.DiGraph, answer: Any, need: dict[Any, int], fewest: int) -> None:
    paths = as_paths(graph, answer)
    visits = Counter(node for path in paths for node in path)
    assert all(paths), "One of your paths is empty."
    for node in graph:
        assert visits[node] == need[node], f"{node} is on {visits[node]} of your paths, and should be on {need[node]}."
    assert len(paths) <= fewest, f"You have {len(paths)} paths, and {fewest} are enough."


def price(costly_week: Any, k: int) -> None:
    """The tasks need ``k`` crew members without the rule of rest, and at least twice as many with it."""
    with answer_of(costly_week, k) as answer:
        try:
            tasks, rest = answer
            assert tasks and all(start < end for start, end in tasks.values()), "Each task must end after it starts."
            week = kit.schedule(tasks, rest)
        except (TypeError, ValueError, AttributeError) as error:
            raise AssertionError(f"The answer should be (tasks, rest): {error}.") from None
        crew, best = len(minimum_path_cover(week.to_graph())), mpcarc.solve(week)
        assert crew == k, f"Without the rule of rest, your tasks need a crew of {crew}, not {k}."
        assert not best.uncovered, f"With the rule of rest, the best cover leaves out {brief(best.uncovered)}."
        assert len(best.paths) >= 2 * k, f"With the rule of rest, the rosters {brief(best.paths)} are enough."
