"""Large neighbourhood search: free a few paths that lie side by side, and cover their nodes anew, exactly."""

import numpy as np

from mpcarc.fast.graph.dynamic_program import best_paths
from mpcarc.fast.graph.pieces import Piece, adjacency, narrow_order
from mpcarc.fast.graph.repair import with_arcs
from mpcarc.fast.tuning import tuning


def work(piece: Piece) -> float:
    """Of the next turn."""
    return tuning.search_work


def search(piece: Piece) -> None:
    """Solve one region after another. An equal cover replaces the best, so the search drifts where it cannot gain."""
    graph = with_arcs(piece.graph, piece.local_arcs())
    links = adjacency(graph) + adjacency(graph).T
    neighbours = [heads.tolist() for heads in np.split(links.indices, links.indptr[1:-1])]
    work_left = float(graph.n)
    while work_left > 0 and piece.remaining():
        region = _region(piece, neighbours)
        nodes = np.array(sorted(region))
        subgraph = graph.restricted(nodes)
        order, states = narrow_order(subgraph)
        work_left -= tuning.region_overhead * graph.n
        if states > tuning.region_states * len(nodes):
            piece.region_size /= tuning.region_growth**2
            continue
        piece.region_size = min(piece.region_size * tuning.region_growth, tuning.region_nodes)
        work_left -= len(nodes)
        anew = [nodes[path].tolist() for path in best_paths(piece, subgraph, piece.weight[nodes], order)]
        piece.take([path for path in piece.paths if path[0] not in region] + anew)


def _region(piece: Piece, neighbours: list[list[int]]) -> set[int]:
    """Whole paths and uncovered nodes, grown at random from one node. Half the time, the cover loses there."""
    path_of = {node: path for path in piece.paths for node in path}
    border = [int(piece.random.choice(piece.graph.n, p=piece.regret() if piece.random.integers(2) else None))]
    region: set[int] = set()
    while border and len(region) <= piece.region_size:
        node = border.pop(piece.random.integers(len(border)))
        path = path_of.get(node, [node])
        region.update(path)
        border += [other for inner in path for other in neighbours[inner]]
        border = [other for other in border if other not in region]
    return region
