"""Random graphs, as in the paper's sets A.1 and A.2."""

import numpy as np

from mpcarc.arrays import Ints
from mpcarc.errors import InputError, whole
from mpcarc.generators.stream import Stream, check_shares
from mpcarc.problem import MarkedDAG
from mpcarc.problem.schedule import MOST_ARCS


def random_graph(n: int, density: float, marked: float, seed: int = 0) -> MarkedDAG:
    """A connected random DAG on the nodes ``"1"`` to ``"n"``, as in sets A.1 and A.2.

    Parameters
    ----------
    n : int
        The number of nodes.
    density : float
        The chance that a node has an arc to a given later node. If the graph falls apart, one more arc
        joins each piece to the rest.
    marked : float
        The chance that an arc is marked.
    seed : int

    Examples
    --------
    >>> random_graph(100, density=0.2, marked=0.5, seed=1)
    <MarkedDAG: 100 nodes, 1002 arcs, 469 marked>
    """
    n = whole("n", n, least=1)
    check_shares(density=density, marked=marked)
    if density * n * (n - 1) / 2 > MOST_ARCS:
        raise InputError(f"this graph would have over {MOST_ARCS:,} arcs; lower n or the density")
    stream = Stream(seed)
    successors = [u + 1 + np.flatnonzero(stream.uniform(n - 1 - u) < density) for u in range(n)]
    tails, heads = np.repeat(np.arange(n), list(map(len, successors))), np.concatenate(successors)
    if joins := _joining_arcs(n, tails, heads, stream):
        tails, heads = np.divmod(np.union1d(tails * n + heads, [u * n + v for u, v in joins]), n)
    return MarkedDAG(node_names(n), tails, heads, stream.uniform(len(tails)) < marked)


def node_names(n: int) -> tuple[str, ...]:
    """The names ``"1"`` to ``"n"``."""
    return tuple(str(i) for i in range(1, n + 1))


def _joining_arcs(n: int, tails: Ints, heads: Ints, stream: Stream) -> list[list[int]]:
    """For each component but the first, an arc between one of its nodes and a node of an earlier component."""
    from mpcarc.problem.parts import components  # it loads SciPy, which reading the benchmark's list does without

    members: dict[int, list[int]] = {}
    for node, component in enumerate(components(n, tails, heads).tolist()):
        members.setdefault(component, []).append(node)
    joined, *others = members.values()
    joins = []
    for nodes in others:
        here, there = stream.uniform(2)
        joins.append(sorted([nodes[int(here * len(nodes))], joined[int(there * len(joined))]]))
        joined += nodes
    return joins
