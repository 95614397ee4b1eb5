"""Sparse, deep graphs: the kind on which the whole two-layer model is slowest."""

import numpy as np

from mpcarc.errors import whole
from mpcarc.generators.graphs import node_names
from mpcarc.generators.stream import Stream, check_shares
from mpcarc.problem import MarkedDAG


def deep_graph(n: int, marked: float = 0.04, seed: int = 0, *, degree: int = 4, reach: int = 40) -> MarkedDAG:
    """Nodes ``"1"`` to ``"n"``, each with up to ``degree`` arcs to the next ``reach``; a share ``marked`` is marked.

    Examples
    --------
    >>> deep_graph(200).n
    200
    """
    check_shares(marked=marked)
    stream = Stream(seed)
    tails = np.repeat(np.arange(whole("n", n, least=1)), whole("degree", degree, least=1))
    heads = tails + 1 + stream.below(whole("reach", reach, least=1), len(tails))
    marks = stream.uniform(len(tails)) < marked
    inside = heads < n
    return MarkedDAG.from_arrays(node_names(n), tails[inside], heads[inside], marks[inside])
