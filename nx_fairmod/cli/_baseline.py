"""The communities that plain modularity gives, to set beside the fair ones."""

import inspect
import random

import igraph
import numpy as np

#: Not "until stable", which rounding can turn into for ever.
_ITERATIONS = 10


def plain_communities(graph: igraph.Graph, resolution: float, seed: int) -> list[int]:
    """Return each vertex's community by igraph's Leiden, which knows no groups."""
    weights = np.ones(graph.ecount())
    if "weight" in graph.es.attributes():
        weights = np.array(graph.es["weight"], float)
    if not weights.any():
        return list(range(graph.vcount()))
    weights /= weights.max()  # igraph multiplies sums of them, which could overflow
    if graph.is_directed() and not _leiden_takes_directed_graphs():
        graph = igraph.Graph(graph.vcount(), graph.get_edgelist())
    igraph.set_random_number_generator(random.Random(seed))
    try:
        found = graph.community_leiden(
            "modularity", weights.tolist(), resolution, n_iterations=_ITERATIONS
        )
    finally:
        igraph.set_random_number_generator(random)
    return list(found.membership)


def _leiden_takes_directed_graphs() -> bool:
    """Return True from igraph 1.0 on."""
    parameters = inspect.signature(igraph.Graph.community_leiden).parameters
    return "node_in_weights" in parameters
