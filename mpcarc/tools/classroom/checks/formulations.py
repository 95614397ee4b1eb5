"""Assignment 4: F1 and F2, as models of PySCIPOpt. Nodes are 1 to n, the source is 0 and the sink n + 1."""

import random
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from typing import Any

import networkx as nx

import mpcarc
from mpcarc.formulations.f2 import F2
from mpcarc.tools.classroom import kit
from mpcarc.tools.classroom.checks.base import answer_of, brief
from mpcarc.tools.classroom.checks.graphs import (
    all_paths,
    as_cover,
    as_good_as,
    as_paths,
    is_feasible,
    on_graphs,
    same_bound,
)

ArcValues = dict[tuple[int, int], float]
MISSING, EXTRA = "Is a constraint missing, or a cost too low?", "Is a constraint too tight, or a cost too high?"
TOLERANCE = 1e-6  # the violation that the questions ask for


def _bound(graph: nx.DiGraph, m: int, ipc: bool = False) -> float:
    return F2(mpcarc.MarkedDAG.from_networkx(graph)).relax(tic=True, ipc=ipc, paths=m).value


def _optimum(model: Any, relaxed: bool = False) -> float:
    assert hasattr(model, "freeTransform"), "The model should be a Model of PySCIPOpt."
    model.freeTransform()
    for variable in model.getVars() if relaxed else []:
        model.chgVarType(variable, "C")
    model.hideOutput()
    model.setParams({"limits/gap": 0, "limits/totalnodes": 20_000})
    model.optimize()
    assert model.getStatus() == "optimal", f"SCIP ends with {model.getStatus()}. Is the empty cover feasible?"
    return float(model.getObjVal())


@on_graphs
def f1(build_f1: Any, graph: nx.DiGraph, m: int, relaxed: bool = False) -> None:
    """The model has the right optimum, or if ``relaxed`` the right LP bound."""
    with answer_of(build_f1, graph, m) as model:
        if relaxed:
            same_bound(_optimum(model, relaxed), _bound(graph, m), "F1's LP bound", MISSING, EXTRA)
        else:
            best = mpcarc.solve(graph, max_paths=m)
            name = f"With the best cover {brief(best.paths)}, the optimum"
            same_bound(_optimum(model), best.objective, name, f"Are the variables binary? {MISSING}", EXTRA)


@on_graphs
def f2(build_f2: Any, graph: nx.DiGraph, m: int) -> None:
    """The model is an LP with a variable for each arc, and has the right bound."""
    with answer_of(build_f2, graph, m) as answer:
        assert isinstance(answer, tuple | list) and len(answer) == 2, "The answer should be (model, y)."
        model, y = answer
        assert isinstance(y, Mapping) and set(y) == set(point(graph, {})), "y should have each extended arc as a key."
        value = _optimum(model)
        assert all(variable.vtype() == "CONTINUOUS" for variable in model.getVars()), "An LP has no whole variables."
        same_bound(value, _bound(graph, m), "The LP bound", MISSING, EXTRA)


def point(graph: nx.DiGraph, weights: Mapping[tuple[int, ...], float]) -> ArcValues:
    """The value of each arc of the extended graph, if each of these paths carries its weight."""
    sink = len(graph) + 1
    y = dict.fromkeys([*graph.edges, *((0, v) for v in graph), *((v, sink) for v in graph)], 0.0)
    for path, weight in weights.items():
        for arc in pairwise([0, *path, sink]):
            y[arc] += weight
    return y


def mixtures(graph: nx.DiGraph, count: int, whole: bool = False) -> Iterable[ArcValues]:
    """The points of some random paths. If ``whole``, each path has the weight 1."""
    return (point(graph, weighted_paths(graph, seed, whole)) for seed in range(count))


def weighted_paths(graph: nx.DiGraph, seed: int, whole: bool = False) -> dict[tuple[int, ...], float]:
    """Random paths, feasible or not, with weights that add up to at most 1 at each node."""
    rng, room = random.Random(seed), dict.fromkeys(graph, 1.0)
    weights: dict[tuple[int, ...], float] = {}
    for _ in range(len(graph) + 2):
        path: tuple[int, ...] = (rng.choice(sorted(graph)),)
        while graph[path[-1]] and rng.random() < 0.85:
            path += (rng.choice(sorted(graph[path[-1]])),)
        weight = min(1 if whole else rng.choice([0.125, 0.25, 0.625, 0.75, 0.875, 1]), *(room[v] for v in path))
        room.update({v: room[v] - weight for v in path})
        weights[path] = weights.get(path, 0) + weight
    return weights


@on_graphs
def separation(most_violated_path: Any, graph: nx.DiGraph, rounded: bool = False) -> None:
    """The path is the most violated at several points. If ``rounded``, their values are 0 and 1."""
    for y in mixtures(graph, 8, whole=rounded):
        separation_at(most_violated_path, graph, y)


def separation_at(most_violated_path: Any, graph: nx.DiGraph, y: ArcValues) -> None:
    """The path has no marked arc, and breaks its constraint the most."""

    def violation(path: list[Any]) -> float:
        return sum(y[arc] for arc in pairwise([0, *path, len(graph) + 1])) - len(path)

    support = nx.restricted_view(graph, [], [*kit.rests(graph), *(arc for arc in y if not y[arc])])
    _most_violated(most_violated_path, violation, max(all_paths(support), key=violation), graph, y)


def stretch(worst_stretch: Any, graph: nx.DiGraph, y: ArcValues, limit: int, worst: list[int] | None) -> None:
    """The path has ``limit`` arcs, none of them marked, and breaks its constraint as much as ``worst`` does."""

    def violation(path: list[Any]) -> float:
        assert len(path) == limit + 1, f"A stretch should have {limit + 1} nodes."
        return sum(y[arc] for arc in pairwise(path)) - (limit - 1)

    _most_violated(worst_stretch, violation, worst, graph, y, limit)


def _most_violated(
    function: Any, violation: Callable[[list[Any]], float], worst: Any, graph: nx.DiGraph, y: ArcValues, *more: int
) -> None:
    most = violation(worst) if worst else 0
    positive = {arc: value for arc, value in y.items() if value}
    shown = ", ".join([kit.shown(graph), f"{positive} and 0 on the other arcs", *map(str, more)])
    with answer_of(function, graph, y, *more, shown=shown, none_is_an_answer=True) as answer:
        found = TOLERANCE
        if answer is not None:
            (path,) = as_paths(graph, [answer])
            assert path and not is_feasible(graph, path), "Return a path with no marked arc, or None."
            assert (found := violation(path)) > TOLERANCE, f"Your path keeps its constraint, to within {TOLERANCE:g}."
        assert found >= most - 1e-9, f"The most violated is {worst}, which breaks its constraint by {most:g}."


@on_graphs
def loop(f2_bound: Any, graph: nx.DiGraph, m: int) -> None:
    """The bound is that of the LP with every infeasible-path constraint."""
    low, high = "Did the loop stop while a path was still violated?", "Is the model an LP, and each row valid?"
    with answer_of(f2_bound, graph, m) as bound:
        same_bound(bound, _bound(graph, m, ipc=True), "The bound", low, high)


def qualified(qualified_cover: Any, graph: nx.DiGraph, allowed: list[set[int]], best: list[list[int]]) -> None:
    """Each crew member has a path of their own nodes, or an empty one, and the cover is as good as ``best``."""
    with answer_of(qualified_cover, graph, allowed) as answer:
        rosters = as_paths(graph, answer)
        assert len(rosters) == len(allowed), "Give a list for each crew member, and [] for one at home."
        for member, roster in enumerate(rosters):
            assert set(roster) <= allowed[member], f"Crew member {member} may not do {set(roster) - allowed[member]}."
        as_good_as(as_cover(graph, [*filter(None, rosters)]), [*filter(None, best)])
