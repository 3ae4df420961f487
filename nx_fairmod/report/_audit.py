"""Audit a partition."""

import sys
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from .._convert import Attr, Graph, Missing, Partition, Source, read_network, wrap
from .._convert.edges import Reading
from .._convert.messages import show
from .._convert.names import node_captions
from .._convert.options import check_number
from .._convert.values import is_instance
from .._kernels.structures.network import modularity
from ..measures import _scores as scores
from ._composition import Composition, read_compositions
from ._report import FairnessReport
from ._separate import SeparateReport
from ._subcommunities import find_subcommunities
from ._ties import count_pieces, count_ties, inner_network


def fairness_report(
    G: Graph,
    communities: Partition,
    attr: Attr,
    *,
    weight: Any = "weight",
    resolution: float = 1,
    missing: Missing = "raise",
) -> FairnessReport:
    """Audit a partition from any source: how good it is, how fair, and where not.

    Parameters
    ----------
    G : NetworkX graph, igraph.Graph or SciPy sparse matrix
        The graph.
    communities, attr, missing
        As in :func:`fairness_modularity`. Communities are reported under their
        labels or, if given as a list of node sets, their positions in it.
    weight : hashable or None, default "weight"
        The edge attribute that holds the weights; None counts every edge as 1.
    resolution : float, default 1
        The resolution at which modularity is measured.

    Returns
    -------
    FairnessReport
        The measures of the partition, and each community's size, fairness ratio,
        group shares and number of connected pieces; a test against chance; and
        for each group, the ties that it keeps and the members left alone. With
        `Separately` it has a section for each attribute.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fairness_report
    >>> fairness_report(nx.path_graph(8), [range(4), range(4, 8)], list("fffmfmmm"))
    8 nodes, 7 edges, 2 groups, 2 communities
    <BLANKLINE>
    Modularity (Q)              0.3571  higher is better
    Fairness ratio (FR)         0.5000  1 is fair
    Fairness-modularity (QP)    0.1250  0 is fair
    Wasserstein distance (AWD)  0.2500  0 is fair
    <BLANKLINE>
    Least fair is community 0: group m has 1 of its 4 nodes (25.0%), against 50.0%
    of the whole network.
    If the communities were made without the attribute, chance could explain the
    overall imbalance (p = 0.48, from 9,999 shuffles).
    <BLANKLINE>
    community  size  ratio  pieces      f      m
    (network)     8                 50.0%  50.0%
    0             4   0.50       1  75.0%  25.0%
    1             4   0.50       1  25.0%  75.0%
    <BLANKLINE>
    group  size  alone  ties kept
    f         4      0      85.7%
    m         4      0      85.7%
    """
    resolution = check_number("resolution", resolution)
    options = {"weight": weight, "resolution": resolution, "missing": missing}
    source = wrap(G)
    compositions = read_compositions(source, communities, attr, missing)
    return _audit(source, read_network(source, weight), compositions, options)


def _audit(
    source: Source,
    reading: Reading,
    compositions: list[Composition],
    options: dict[str, Any],
) -> FairnessReport:
    labels, resolution = compositions[0].labels, options["resolution"]
    network, inner = reading.network, inner_network(reading.network, labels)
    quality = modularity(network, labels, resolution)
    pieces = count_pieces(inner, labels)
    # The package imports this module before it has a version.
    version = sys.modules["nx_fairmod"].__version__
    listed = ", ".join(f"{name}={show(value)}" for name, value in options.items())

    def subdivide(*some: Composition) -> FairnessReport:
        found = find_subcommunities(reading, some[0], resolution)
        return _audit(source, reading, [c.under(*found) for c in some], options)

    sections = tuple(
        FairnessReport(
            quality,
            scores.fairness_modularity(composition.table),
            scores.fairness_ratio(composition.table),
            scores.average_wasserstein_distance(composition.table),
            composition,
            _edge_count(source.graph, reading.edge_count),
            scores.community_ratios(composition.table),
            pieces,
            count_ties(network, inner, labels, composition.codes),
            f"nx_fairmod {version}, {listed}",
            (source, network),
            _package=partial(source.package, labels, options["weight"], resolution),
            _name_nodes=lambda: node_captions(source.nodes, source.attribute("name")),
            _subdivide=partial(subdivide, composition),
        )
        for composition in compositions
    )
    if len(sections) == 1:
        return sections[0]
    ratio, fairness, awd = scores.combined([c.table for c in compositions])
    combined = {
        "fairness_ratio": ratio,
        "fairness_modularity": fairness,
        "awd": awd,
        "_ratios": np.min([section._ratios for section in sections], axis=0),
        "_subdivide": partial(subdivide, *compositions),
    }
    return SeparateReport(**vars(sections[0]) | combined, _sections=sections)


def _edge_count(G: Graph, distinct_edges: int) -> int:
    """Return the count that the graph's own library gives, parallel edges and all."""
    if isinstance(G, nx.Graph):
        return int(G.number_of_edges())
    return int(G.ecount()) if is_instance(G, "igraph", "Graph") else distinct_edges
