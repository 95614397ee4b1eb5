"""The structure by which the paper defines CS-MPC-ARC, which a schedule has unless its tasks move between places."""

from typing import Any

from mpcarc.problem import as_problem


def crew_structure_fault(problem: Any) -> str | None:
    """Why a graph is no instance of CS-MPC-ARC, or None if it is one.

    It must be transitive, and an arc that spans a marked arc must be marked. Both follow from one rule for every
    two arcs u → v → w: the arc u → w exists, and it is marked if either of them is.

    Parameters
    ----------
    problem : MarkedDAG, Schedule or networkx.DiGraph

    Examples
    --------
    >>> from mpcarc import MarkedDAG
    >>> crew_structure_fault(MarkedDAG.from_arcs([("a", "b", True), ("b", "c", False), ("a", "c", False)]))
    'a → b → c uses a marked arc, but a → c is not marked'
    """
    graph = as_problem(problem).to_graph(ignore_period=True)
    after, marked_after = [0] * graph.n, [0] * graph.n  # sets of nodes: bit d of entry u stands for node u + d
    for u in reversed(range(graph.n)):
        leaving = slice(graph.first_arc[u], graph.first_arc[u + 1])
        arcs = list(zip(graph.heads[leaving].tolist(), graph.marked[leaving].tolist(), strict=True))
        after[u] = sum(1 << (v - u) for v, _ in arcs)
        marked_after[u] = sum(1 << (v - u) for v, marked in arcs if marked)
        for v, marked in arcs:
            absent = (after[v] << (v - u)) & ~after[u]
            unmarked = ((after[v] if marked else marked_after[v]) << (v - u)) & ~marked_after[u]
            if absent or unmarked:
                a, b, c = (graph.labels[i] for i in (u, v, u + (absent or unmarked).bit_length() - 1))
                if absent:
                    return f"{a} → {b} → {c} is a path, but {a} → {c} is not an arc"
                return f"{a} → {b} → {c} uses a marked arc, but {a} → {c} is not marked"
    return None


def has_crew_structure(problem: Any) -> bool:
    """Whether the graph is transitive, and every arc that spans a marked arc is marked.

    >>> from mpcarc import Schedule
    >>> has_crew_structure(Schedule.from_tasks([("a", 0, 1), ("b", 5, 6), ("c", 6, 7)], rest=3))
    True
    """
    return crew_structure_fault(problem) is None
