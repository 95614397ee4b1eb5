"""Test a user's inequality: its form, and whether every solution of a small graph satisfies it."""

from collections.abc import Hashable, Iterable
from functools import lru_cache

import numpy as np

from mpcarc.arrays import Bools, Paths
from mpcarc.errors import InputError
from mpcarc.model import Row
from mpcarc.problem.covers import named
from mpcarc.problem.extended import ExtendedGraph
from mpcarc.problem.graph import MarkedDAG
from mpcarc.tolerances import ZERO

_MOST_PATHS = 20_000
_MOST_ENTRIES = 50_000_000


def find_counterexample(graph: MarkedDAG, row: Row) -> list[list[Hashable]] | None:
    """A solution that the inequality cuts off, or None if it is valid for this graph.

    Parameters
    ----------
    graph : MarkedDAG
        A small graph: every cover by disjoint feasible paths is tried. Ten nodes always fit, and more if it is sparse.
    row : Row
        Any inequality on the arcs of ``ExtendedGraph(graph)``.

    Returns
    -------
    list of lists of labels, or None
        The paths of the cover that violates the row most. The empty cover is ``[]``, so test with ``is None``.

    Examples
    --------
    >>> from mpcarc.cuts import inequality, tic
    >>> graph = MarkedDAG.from_arcs([("a", "b", True), ("c", "d", True)])
    >>> extended = ExtendedGraph(graph)
    >>> find_counterexample(graph, tic(extended)) is None
    True
    >>> find_counterexample(graph, inequality(extended, extended.from_source, "<=", 1))
    [['a', 'b'], ['c', 'd']]
    """
    extended, points = _solutions(graph.to_graph())
    [row] = well_formed([row], points.shape[1])
    activity = np.zeros(len(points))
    for column, value in zip(row.columns.tolist(), row.values.tolist(), strict=True):
        activity += value * points[:, column]
    violation = np.maximum(row.lower - activity, activity - row.upper)
    worst = int(np.argmax(violation))
    if violation[worst] <= ZERO * np.abs(row.values).max(initial=0):
        return None
    return named(extended.graph, extended.paths(points[worst].astype(float)))


def well_formed(found: Iterable[Row], arcs: int) -> list[Row]:
    """What a user gave, as a list of rows over an extended graph with these many arcs."""
    if not isinstance(found, Iterable):
        raise InputError("a separator must return or yield rows; return [row] for one, and [] for none")
    rows = list(found)
    for row in rows:
        if not isinstance(row, Row):
            raise InputError(f"a cut must be a mpcarc.model.Row, not a {type(row).__name__}")
        columns = row.columns
        name = f"a row of the family {row.family!r}"
        if columns.ndim != 1 or row.values.shape != columns.shape:
            raise InputError(f"{name} is malformed; give a list of columns, and one value for each column")
        if not np.isfinite(row.values).all() or np.isnan([row.lower, row.upper]).any():
            raise InputError(f"{name} has a value that is not a number; use finite coefficients")
        if len(columns) and (columns.dtype.kind not in "iu" or columns.min() < 0 or columns.max() >= arcs):
            raise InputError(f"{name} names a column that F2 lacks; use arc numbers from 0 to {arcs - 1}")
        if len(np.unique(columns)) < len(columns):
            raise InputError(f"{name} names a column twice; add up its values")
    return rows


@lru_cache(maxsize=2)
def _solutions(graph: MarkedDAG) -> tuple[ExtendedGraph, Bools]:
    """Every solution as a 0/1 vector. They are kept, since the next row is usually for the same graph."""
    extended = ExtendedGraph(graph)
    starting: list[Paths] = [[] for _ in range(graph.n)]
    for path in _feasible_paths(graph):
        starting[path[0]].append(path)
    # A point has one column for each arc, and then one for each node that it covers.
    arcs = len(extended.tails)
    points = np.zeros((1, arcs + graph.n), dtype=bool)
    for paths in reversed(starting):
        blocks = [points]
        entries = points.size
        for path in paths:
            nodes = arcs + np.array(path)
            block = points[~points[:, nodes].any(axis=1)]
            block[:, nodes] = block[:, np.flatnonzero(extended.point([path]))] = True
            blocks.append(block)
            entries += block.size
            if entries > _MOST_ENTRIES:
                raise _too_large(graph)
        points = np.concatenate(blocks)
    return extended, np.asfortranarray(points[:, :arcs])


def _feasible_paths(graph: MarkedDAG) -> Paths:
    paths = [([u], False) for u in np.flatnonzero(graph.mark_ahead).tolist()]
    for path, feasible in paths:
        for a in range(graph.first_arc[path[-1]], graph.first_arc[path[-1] + 1]):
            now = feasible or bool(graph.marked[a])
            if now or graph.mark_ahead[graph.heads[a]]:
                paths.append(([*path, int(graph.heads[a])], now))
        if len(paths) > _MOST_PATHS:
            raise _too_large(graph)
    return [path for path, feasible in paths if feasible]


def _too_large(graph: MarkedDAG) -> InputError:
    return InputError(
        f"a graph of {graph.n} nodes and {graph.arc_count} arcs has too many covers to list; try 10 nodes"
    )
