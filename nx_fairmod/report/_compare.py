"""Match the communities of one partition to those of another."""

from collections.abc import Hashable
from itertools import compress, count, islice

import numpy as np

from .._convert import Attr, Graph, Missing, Partition, read_attributes, wrap
from .._convert.attributes import label_of
from .._convert.edges import read_network
from .._convert.groups import check_missing
from .._convert.partitions import read_named_partition
from .._kernels.structures.arrays import NONE, Ints
from ..measures._scores import count_table
from ._comparison import CommunityComparison
from ._matching import heaviest_matching


def compare_communities(
    G: Graph,
    before: Partition,
    after: Partition,
    attr: Attr = None,
    *,
    missing: Missing = "raise",
) -> CommunityComparison:
    """Find who moved between two partitions, and how far they agree.

    Each community of `after` is matched to at most one of `before`, so that the most
    nodes stay. Where several matchings do so, one of them is used.

    Parameters
    ----------
    G : NetworkX graph, igraph.Graph or SciPy sparse matrix
        The graph. It gives the nodes and their degrees.
    before, after
        Partitions, in any form that :func:`fairness_modularity` takes. Either may
        lack nodes of `G`, or have others. Only the nodes of `G` in both are compared.
    attr, missing : optional
        As in :func:`fairness_modularity`, to count who moved in each group.

    Returns
    -------
    CommunityComparison

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import compare_communities
    >>> before = {"left": range(4), "right": range(4, 8)}
    >>> change = compare_communities(nx.path_graph(8), before, [range(3, 8), range(3)])
    >>> change.moved
    {3}
    >>> change.to_pandas().loc[3].to_dict()
    {'before': 'left', 'after': 'right', 'moved': True, 'degree': 2}
    """
    source = wrap(G)
    check_missing(missing)
    attributes = [] if attr is None else read_attributes(source, attr, missing)
    if len(attributes) == 1:
        attributes = [attributes[0]._replace(label=label_of(source, attr))]
    old, names = read_named_partition(source, before, "before", partial=True)
    new, theirs = read_named_partition(source, after, "after", partial=True)
    both = (old != NONE) & (new != NONE)
    if len(source) and not both.any():
        raise ValueError("no node of G has a community in both before and after")
    match = _best_matching(old[both], new[both], len(theirs))
    unmatched = np.intersect1d(np.flatnonzero(match == NONE), new)
    match[unmatched] = len(names) + np.arange(len(unmatched))
    new = np.append(match, NONE)[new]
    return CommunityComparison(
        set(compress(source.nodes, (both & (old != new)).tolist())),
        _agreement(old[both], new[both], "nmi"),
        _agreement(old[both], new[both], "adjusted_rand"),
        source.nodes,
        names + _unused_labels(names, len(unmatched)),
        old,
        new,
        np.diff(read_network(source, None).network.indptr),
        attributes,
    )


def _best_matching(old: Ints, new: Ints, n_new: int) -> Ints:
    """Return the old community of each new one, or NONE."""
    olds, news, shared, old_sizes, new_sizes = count_table(old, new)
    # A pair that shares more nodes than its two communities share with all others is in
    # every best matching. That usually leaves little to search for.
    sure = shared > old_sizes[olds] + new_sizes[news] - 2 * shared
    left = ~np.isin(olds, olds[sure]) & ~np.isin(news, news[sure])
    match = heaviest_matching(olds[left], news[left], shared[left], n_new)
    match[news[sure]] = olds[sure]
    return match


def _agreement(old: Ints, new: Ints, method: str) -> float:
    import igraph

    if np.array_equal(old, new):  # igraph's index is undefined for a single community
        return 1.0
    # igraph takes no label above the number of nodes.
    labels = (np.unique(one, return_inverse=True)[1].tolist() for one in (old, new))
    return float(igraph.compare_communities(*labels, method=method))


def _unused_labels(names: list[Hashable], wanted: int) -> list[Hashable]:
    """Return the next numbers after numbered communities, and else ``new 1``, ..."""
    numbers = [int(name) for name in names if isinstance(name, int | np.integer)]
    if len(numbers) == len(names):
        return list(islice(count(max(numbers, default=0) + 1), wanted))
    taken, labels = set(names), map("new {}".format, count(1))
    return list(islice((label for label in labels if label not in taken), wanted))
