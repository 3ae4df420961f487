"""The merge history of FairFN."""

from functools import cached_property
from typing import Any, Literal

import numpy as np

from ._convert import Communities, Source
from ._convert.edges import Reading
from ._convert.graphs import IgraphSource
from ._convert.messages import Either, Message
from ._convert.options import check_alpha, check_count
from ._kernels.greedy import history
from ._kernels.greedy.merging import Merges
from ._kernels.runtime.jit import Runner
from ._kernels.structures.arrays import Floats, Ints
from ._kernels.structures.membership import group_sizes
from ._kernels.structures.network import graph_size

__all__ = ["FairDendrogram"]

#: ``alpha="auto"`` starts from the paper's usual value, and gives up at most this
#: share of its modularity for a higher fairness ratio.
_AUTO_ALPHA = 4.0
_AUTO_LOSS = 0.01


class FairDendrogram:
    """Every level of a FairFN run, as :func:`fair_greedy_dendrogram` returns it.

    Level ``i`` is the partition after ``i`` merges, so level 0 has one community
    per node. Each attribute but `merges` is an array with one entry per level.

    Attributes
    ----------
    n_communities : numpy.ndarray
        The number of communities.
    modularity : numpy.ndarray
        Q, with the weights and resolution of the run.
    fairness_modularity : numpy.ndarray
        Q^P, which never rises.
    fairness_ratio : numpy.ndarray
        The fairness ratio.
    awd : numpy.ndarray
        The average Wasserstein distance.
    alpha_threshold : numpy.ndarray
        What `alpha` must exceed for merging to go on from this level: negative
        while merges gain modularity, and infinite at the last level.
    merges : numpy.ndarray
        One row per merge: the positions, in node order, of the first nodes of the
        two communities.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fair_greedy_dendrogram
    >>> dendrogram = fair_greedy_dendrogram(nx.path_graph(4), list("fmfm"))
    >>> dendrogram.merges.tolist()
    [[0, 1], [2, 3], [0, 2]]
    >>> dendrogram.fairness_ratio.tolist()
    [0.0, 0.0, 1.0, 1.0]
    >>> dendrogram.level(alpha=0)
    2
    >>> [sorted(c) for c in dendrogram.cut(n_communities=3)]
    [[0, 1], [2], [3]]
    >>> dendrogram.to_igraph().as_clustering().membership
    [0, 0, 1, 1]
    >>> dendrogram.to_linkage()
    array([[0., 1., 1., 2.],
           [2., 3., 2., 2.],
           [4., 5., 3., 4.]])
    """

    def __init__(
        self,
        source: Source,
        reading: Reading,
        groups: Ints,
        merges: Merges,
        weight: Any,
        resolution: float,
    ) -> None:
        self._source, self._groups = source, groups
        self._weight, self._resolution = weight, resolution
        network = reading.network
        runner = Runner(graph_size(network))
        self._history = history.replay(groups, merges.pairs, runner)

        expected = resolution * (network.out_strength * network.in_strength).sum()
        start = network.loops * network.total - expected
        # One unit of alpha is the mean edge weight over 2m, or over m if directed.
        units = reading.edge_count * (1 if reading.directed else 2)
        counted = max(int(group_sizes(groups).sum()), 1)
        self.merges = merges.pairs
        self.n_communities = len(source) - np.arange(len(merges.pairs) + 1)
        self.modularity = np.append(start, merges.gains).cumsum() / network.total**2
        self.fairness_ratio = self._history.fairness_ratio
        self.awd = self._history.surplus / counted**2
        thresholds = 0.0 - merges.gains * units / network.total**2
        self.alpha_threshold = np.append(thresholds, np.inf)

    @cached_property
    def fairness_modularity(self) -> Floats:
        """Q^P at every level."""
        return history.fairness_modularities(self._groups, self._history)

    def __repr__(self) -> str:
        return (
            f"<FairDendrogram of {len(self._source)} nodes, {len(self.merges)} merges>"
        )

    def level(self, alpha: float | Literal["auto"] = "auto") -> int:
        """Return the level at which FairFN stops.

        Parameters
        ----------
        alpha : float or "auto", default "auto"
            As in :func:`fair_greedy_modularity_communities`.

        Returns
        -------
        int
            An index into the arrays of this dendrogram.
        """
        return self._level_between(check_alpha(alpha), 0, len(self.merges))

    def cut(
        self,
        alpha: float | Literal["auto"] | None = None,
        *,
        n_communities: int | None = None,
    ) -> Communities:
        """Return the communities of one level.

        Parameters
        ----------
        alpha : float or "auto", optional
            Cut where FairFN stops with this `alpha`. The default is ``"auto"``.
        n_communities : int, optional
            Instead, cut at this number of communities.

        Returns
        -------
        list of frozenset, igraph.VertexClustering or numpy.ndarray
            As :func:`fair_greedy_modularity_communities` returns them.
        """
        if n_communities is None:
            level = self.level("auto" if alpha is None else alpha)
        elif alpha is None:
            count = check_count("n_communities", n_communities, len(self._source))
            level = self._level_of("n_communities", count)
        else:
            raise ValueError("pass alpha or n_communities, not both")
        return self._packaged(self._labels(level))

    def to_igraph(self) -> Any:
        """Return the history as an ``igraph.VertexDendrogram``.

        Its ``as_clustering()`` cuts at the level of ``alpha="auto"``.

        Returns
        -------
        igraph.VertexDendrogram
            On the graph itself if that came from igraph; otherwise on a copy whose
            vertices are in node order, with the nodes in the attribute ``"_nx_name"``.
        """
        import igraph

        source, weight = self._source, self._weight
        if not isinstance(source, IgraphSource):
            source, weight = IgraphSource.copy_of(source, weight), "weight"
        return igraph.VertexDendrogram(
            source.graph,
            [(a, b) for a, b, _ in self._tree(self.merges)],
            optimal_count=int(self.n_communities[self.level()]),
            modularity_params=source.modularity_params(weight, self._resolution),
        )

    def to_linkage(self) -> Floats:
        """Return the history as a linkage matrix for ``scipy.cluster.hierarchy``.

        A merge's height is the level it makes. SciPy needs a single tree, so any
        communities that ``strict=True`` left apart are joined at height ``n``.

        Returns
        -------
        numpy.ndarray
            Of shape ``(n - 1, 4)``, with the leaves numbered in node order.
        """
        n = len(self._source)
        apart = np.unique(history.labels_after(self.merges, n))[1:]
        pairs = np.vstack([self.merges, np.column_stack([0 * apart, apart])])
        heights = np.append(np.arange(len(self.merges)) + 1, np.full(len(apart), n))
        tree = np.array(self._tree(pairs), float).reshape(-1, 3)
        return np.insert(tree, 2, heights, axis=1)

    def _tree(self, pairs: Ints) -> list[tuple[int, int, int]]:
        """Return each merge's two ids and its size; merge ``i`` makes id ``n + i``."""
        n = len(self._source)
        ids, sizes, rows = list(range(n)), [1] * n, []
        for step, (u, v) in enumerate(pairs.tolist()):
            sizes[u] += sizes[v]
            rows.append((ids[u], ids[v], sizes[u]))
            ids[u] = n + step
        return rows

    def _level_of(self, argument: str, count: int) -> int:
        fewest = self.n_communities[-1]
        if count < fewest:
            text = (
                "`{}={}` is out of reach: with `strict=True` no merge is allowed "
                "once {} communities are left. {}"
            )
            advice = Either("Pass strict=False", "Leave out --strict")
            raise ValueError(Message(text, argument, count, fewest, advice))
        return len(self._source) - count

    def _level_between(self, alpha: float | None, first: int, last: int) -> int:
        """Return the level for `alpha` (None for "auto") from `first` to `last`."""
        limit = _AUTO_ALPHA if alpha is None else alpha
        stops = self.alpha_threshold[first:] >= limit
        level = min(first + int(stops.argmax()), last)
        if alpha is not None:
            return level
        floor = self.modularity[level] - _AUTO_LOSS * abs(self.modularity[level])
        levels = first + np.flatnonzero(self.modularity[first : last + 1] >= floor)
        ratios = self.fairness_ratio[levels]
        levels = levels[ratios == ratios.max()]
        return int(levels[self.modularity[levels].argmax()])

    def _labels(self, level: int) -> Ints:
        return history.labels_after(self.merges[:level], len(self._source))

    def _packaged(self, labels: Ints) -> Communities:
        result = self._source.communities(labels, self._weight, self._resolution)
        return list(map(frozenset, result)) if isinstance(result, list) else result
