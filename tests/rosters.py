"""An invented roster, which the benchmarks use too."""

from typing import Any

import networkx as nx
import numpy as np


def school(n: int) -> tuple[nx.DiGraph, dict[str, Any]]:
    """Return pupils with six wishes each, mostly in circles of 20, and their rules."""
    rng, graph = np.random.default_rng(0), nx.DiGraph()
    for v in range(n):
        girl = rng.random() < (0.8 if v // 20 % 2 else 0.2)
        graph.add_node(
            v, girl=girl, support=rng.random() < 0.15, mark=rng.normal(60, 15)
        )
    for v in range(n):
        while graph.out_degree(v) < 6:
            near = rng.random() < 0.8
            u = int(v // 20 * 20 + rng.integers(20) if near else rng.integers(n))
            graph.add_edges_from([(v, u)] * (u != v))
    apart = rng.permutation(n)[: n // 10].reshape(-1, 2).tolist()
    return graph, {"balance": ["girl", "support"], "means": ["mark"], "apart": apart}
