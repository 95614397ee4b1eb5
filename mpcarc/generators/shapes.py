"""Graphs unlike the paper's: sparse, planar, layered or in pieces. Set D is drawn from these and from ``rotas``.

Each function takes the number of nodes, the share of arcs that are marked, and a seed.
"""

from math import isqrt

import numpy as np

from mpcarc.arrays import Ints
from mpcarc.generators.deep import deep_graph
from mpcarc.generators.graphs import node_names
from mpcarc.generators.stream import Stream
from mpcarc.problem import MarkedDAG


def scatter(n: int, marked: float, seed: int, degree: int = 2) -> MarkedDAG:
    """``degree * n`` arcs between random pairs."""
    stream = Stream(seed)
    ends = np.sort([stream.below(n, degree * n), stream.below(n, degree * n)], axis=0)
    return _mark(n, ends[0], ends[1], marked, stream)


def grid(n: int, marked: float, seed: int) -> MarkedDAG:
    """The largest square of at most n nodes, directed right and down."""
    return _lattice((isqrt(n), isqrt(n)), marked, seed)


def cube(n: int, marked: float, seed: int) -> MarkedDAG:
    """A grid in three dimensions, in which paths can pass each other."""
    return _lattice((round(n ** (1 / 3)),) * 3, marked, seed)


def levels(n: int, marked: float, seed: int) -> MarkedDAG:
    """A square of ranks, in which each node points to three of the next rank."""
    stream = Stream(seed)
    width = isqrt(n)
    tails = np.repeat(np.arange(width * (width - 1)), 3)
    heads = (tails // width + 1) * width + stream.below(width, len(tails))
    return _mark(width * width, tails, heads, marked, stream)


def band(n: int, marked: float, seed: int) -> MarkedDAG:
    """A long, narrow graph: each node points to two of the next six."""
    return deep_graph(n, marked, seed, degree=2, reach=6)


def thin(n: int, marked: float, seed: int) -> MarkedDAG:
    """A band in which each node points to two of the next ten. Its nodes come shuffled, as in a user's file."""
    graph = deep_graph(n, marked, seed, degree=2, reach=10)
    place = np.argsort(Stream(seed + 1).uniform(n), kind="stable")
    return MarkedDAG.from_arrays(node_names(n), place[graph.tails], place[graph.heads], graph.marked)


def hubs(n: int, marked: float, seed: int) -> MarkedDAG:
    """Each node hangs on three earlier ones, and the first nodes are the favourites, as in a graph of citations."""
    stream = Stream(seed)
    heads = np.repeat(np.arange(n), 3)
    draws = stream.uniform(len(heads))
    return _mark(n, (heads * draws * draws).astype(np.int64), heads, marked, stream)


def islands(n: int, marked: float, seed: int, size: int = 30, bridges: int = 0) -> MarkedDAG:
    """Random graphs of ``size`` nodes side by side, each with ``bridges`` arcs to later ones."""
    stream = Stream(seed)
    count = n // size
    first = size * np.repeat(np.arange(count), 2 * size)
    ends = [first + stream.below(size, len(first)) for _ in range(2)]
    across = [stream.below(count * size, bridges * count) for _ in range(2)]
    tails, heads = np.sort(np.hstack([ends, across]), axis=0)
    return _mark(count * size, tails, heads, marked, stream)


def bridges(n: int, marked: float, seed: int) -> MarkedDAG:
    """Small islands that are joined, so that they cannot be solved one by one."""
    return islands(n, marked, seed, size=10, bridges=2)


def strands(n: int, marked: float, seed: int) -> MarkedDAG:
    """A deep graph whose nodes are drawn out into chains of about ten."""
    core = deep_graph(max(n // 10, 2), marked, seed, degree=3, reach=20)
    cuts = np.sort(np.argsort(Stream(seed + 1).uniform(n - 1), kind="stable")[: core.n - 1])
    first = np.append(0, cuts + 1)
    last = np.append(cuts, n - 1)
    inner = np.setdiff1d(np.arange(n), last)
    tails = np.append(last[core.tails], inner)
    heads = np.append(first[core.heads], inner + 1)
    return MarkedDAG.from_arrays(node_names(n), tails, heads, np.append(core.marked, np.zeros(len(inner), bool)))


def airports(n: int, marked: float, seed: int) -> MarkedDAG:
    """Flights between twelve airports, in the order of their departures. Each connects to four later ones."""
    stream = Stream(seed)
    origin = stream.below(12, n)
    destination = stream.below(12, n)
    landed = np.arange(n) + 5 + stream.below(30, n)
    arcs = []
    for airport in range(12):
        arriving = np.flatnonzero(destination == airport)
        leaving = np.flatnonzero(origin == airport)
        for skipped in range(4):
            place = np.searchsorted(leaving, landed[arriving]) + skipped
            exists = place < len(leaving)
            arcs.append([arriving[exists], leaving[place[exists]]])
    tails, heads = np.hstack(arcs)
    return _mark(n, tails, heads, marked, stream)


def gadgets(n: int, seed: int) -> MarkedDAG:
    """The paper's reduction from 3-dimensional matching, with each element in three triples. It sets its own marks."""
    from mpcarc.theory.gadgets import GadgetReduction
    from mpcarc.theory.three_dm import ThreeDM

    stream = Stream(seed)
    q = max(n // 15, 1)
    sides = [np.argsort(stream.uniform(3 * q), kind="stable") // 3 + 1 for _ in range(3)]
    return GadgetReduction(ThreeDM(q, np.transpose(sides).tolist())).graph


def _lattice(shape: tuple[int, ...], marked: float, seed: int) -> MarkedDAG:
    nodes = np.arange(np.prod(shape)).reshape(shape)
    tails = np.concatenate([np.delete(nodes, -1, axis).ravel() for axis in range(nodes.ndim)])
    heads = np.concatenate([np.delete(nodes, 0, axis).ravel() for axis in range(nodes.ndim)])
    return _mark(nodes.size, tails, heads, marked, Stream(seed))


def _mark(n: int, tails: Ints, heads: Ints, share: float, stream: Stream) -> MarkedDAG:
    """The graph of these arcs, less its loops, with random marks."""
    marks = stream.uniform(len(tails)) < share
    proper = tails != heads
    return MarkedDAG.from_arrays(node_names(n), tails[proper], heads[proper], marks[proper])
