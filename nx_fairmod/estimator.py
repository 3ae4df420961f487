"""Fair clustering of a table, and fair folds of a graph, for scikit-learn."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, ClassVar, Literal, Self

import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse

from ._convert import Graph, Missing, read_partition, wrap
from ._convert.groups import MAX_GROUPS
from ._convert.keys import warn_if_indexed_by_node
from ._convert.messages import Argument, FairnessWarning, Message, show, warn
from ._convert.options import Seed, check_count, check_number
from ._convert.tables import _intersection
from ._convert.values import encode
from ._display import show_ratio
from ._kernels.structures.arrays import NONE, Ints
from ._kernels.structures.membership import group_totals
from ._promises.registry import KEYWORDS
from ._promises.shares import ShareRanges
from .greedy import fair_greedy_dendrogram
from .leiden import fair_leiden_communities
from .partition import fair_partition
from .report import fairness_report

try:
    from sklearn.base import BaseEstimator, ClusterMixin
    from sklearn.model_selection import BaseCrossValidator, StratifiedGroupKFold
    from sklearn.neighbors import kneighbors_graph
    from sklearn.utils.multiclass import type_of_target
    from sklearn.utils.validation import check_non_negative, validate_data
except ImportError as error:
    raise ModuleNotFoundError(
        "nx_fairmod.estimator needs scikit-learn 1.6 or later; install it with "
        "`pip install -U scikit-learn`",
        name="sklearn",
    ) from error

__all__ = ["FairClustering", "FairKFold"]

_CHOICES = {
    "method": ("leiden", "greedy"),
    "affinity": ("nearest_neighbors", "precomputed"),
}
#: What the estimator calls the arguments of the searches.
_NAMES = {
    "G": "X",
    "attr": "sensitive_features",
    "n_communities": "n_clusters",
    "seed": "random_state",
}
_FOLD_NAMES = {"G": "graph", "attr": "y", "seed": "random_state"}


class FairClustering(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Cluster the rows of a table so that each cluster mirrors the whole.

    Links each row to its nearest rows, and finds fair communities in that graph.
    Features are used as they are, so scale them first.

    Parameters
    ----------
    n_clusters : int, optional
        Return exactly this many clusters. By default, modularity decides.
    method : {"leiden", "greedy"}, default "leiden"
        `fair_leiden_communities`, or FairFN: `fair_greedy_modularity_communities`.
    min_ratio : float or "auto", default "auto"
        The fairness ratio that Leiden guarantees: by default 0.8, or none if a bound
        below is given. FairFN aims at none of them, and warns if it falls short.
    slack : float, default 0
        For Leiden: let each group's count in each cluster miss by this many rows.
    max_awd, max_fairness_modularity, shares, min_size, max_size, connected : optional
        Promises that Leiden keeps, as in `fair_leiden_communities`.
    min_neighbors, pinned, together, apart, never_alone, means, effort : optional
        Likewise. A node is a row's position, and an attribute is a column of values.
    resolution : float, default 1
        Values above 1 favour smaller clusters, and values below 1 larger ones.
    affinity : {"nearest_neighbors", "precomputed"}, default "nearest_neighbors"
        With "precomputed", `X` is the graph: a square matrix of non-negative
        similarities, not distances. One that is not symmetric is directed.
    n_neighbors : int, default 10
        How many rows each row links to, or all others if there are fewer. A link
        weighs 1 if both ends chose it, and 0.5 if one did.
    metric : str or callable, default "euclidean"
        The distance, as in ``sklearn.neighbors.NearestNeighbors``.
    missing : {"raise", "ignore", "group"}, default "raise"
        Refuse rows without a group, place them by their features alone, or make
        them a group of their own.
    random_state : int, numpy RandomState or Generator, optional
        Makes Leiden repeatable. FairFN always is.

    Attributes
    ----------
    labels_ : numpy.ndarray
        Each row's cluster, numbered from 0, largest first.
    n_clusters_ : int
        The number of clusters.
    affinity_matrix_ : scipy.sparse.csr_array
        The graph.
    report_ : FairnessReport
        The audit of the clusters.
    n_features_in_ : int
        The number of columns of `X`.
    feature_names_in_ : numpy.ndarray
        Their names, if all are strings.

    Examples
    --------
    >>> import numpy as np
    >>> from nx_fairmod.estimator import FairClustering
    >>> X = np.random.default_rng(0).normal(size=(60, 2))
    >>> gender = np.where(X[:, 0] > 0, "f", "m")
    >>> model = FairClustering(3, random_state=0).fit(X, sensitive_features=gender)
    >>> model.n_clusters_, model.report_.fairness_ratio >= 0.8
    (3, True)
    """

    # With metadata routing on, ask for the groups without a set_fit_request.
    __metadata_request__fit: ClassVar = {"sensitive_features": True}

    def __init__(
        self,
        n_clusters: int | None = None,
        *,
        method: Literal["leiden", "greedy"] = "leiden",
        min_ratio: float | Literal["auto"] = "auto",
        slack: float = 0,
        max_awd: float | None = None,
        max_fairness_modularity: float | None = None,
        shares: ShareRanges | None = None,
        min_size: int | None = None,
        max_size: int | None = None,
        connected: bool = False,
        min_neighbors: int = 0,
        pinned: Mapping[int, Hashable] | None = None,
        together: Iterable[Iterable[int]] = (),
        apart: Iterable[Iterable[int]] = (),
        never_alone: Any = (),
        means: Any = (),
        effort: float = 1,
        resolution: float = 1,
        affinity: Literal["nearest_neighbors", "precomputed"] = "nearest_neighbors",
        n_neighbors: int = 10,
        metric: Any = "euclidean",
        missing: Missing = "raise",
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.method = method
        self.min_ratio = min_ratio
        self.slack = slack
        self.max_awd = max_awd
        self.max_fairness_modularity = max_fairness_modularity
        self.shares = shares
        self.min_size = min_size
        self.max_size = max_size
        self.connected = connected
        self.min_neighbors = min_neighbors
        self.pinned = pinned
        self.together = together
        self.apart = apart
        self.never_alone = never_alone
        self.means = means
        self.effort = effort
        self.resolution = resolution
        self.affinity = affinity
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.missing = missing
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None, *, sensitive_features: Any = None) -> Self:
        """Find the clusters.

        Parameters
        ----------
        X : array_like or sparse matrix
            One row per sample, or the graph if ``affinity="precomputed"``.
        y : None
            Ignored.
        sensitive_features : array_like, optional
            Each row's protected group, by position. Several columns give their
            intersection. Without it the clustering is plain, with a warning.

        Returns
        -------
        FairClustering
            This estimator.
        """
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                raise ValueError(f"{name} must be one of {choices}, not {show(value)}")
        graph = self._graph(X)
        groups = _read_groups(sensitive_features, X, graph.shape[0])
        options: dict[str, Any] = {
            "resolution": self.resolution,
            "missing": self.missing,
        }
        with _in_our_terms(_NAMES):
            labels = self._search(graph, groups, options)
            self.report_ = fairness_report(graph, labels, groups, **options)
            verdict = self.report_._verdict(self._promises() | {"slack": 0})
        self.labels_, self.affinity_matrix_ = labels, graph
        self.n_clusters_ = int(labels.max()) + 1
        for promise in verdict.broken if self.method == "greedy" else ():
            ratio = show_ratio(self.report_.fairness_ratio, 4)
            how = "did not keep"
            if promise is verdict.promises.ratio:
                how = f"reached a fairness ratio of {ratio}, below"
            warn(
                f"FairFN {how} {promise.describe()}; method='leiden' guarantees it",
                FairnessWarning,
            )
        return self

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An estimator that an earlier release pickled lacks the newer parameters.
        super().__setstate__(vars(FairClustering()) | state)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = self.affinity == "precomputed"
        tags.input_tags.positive_only = tags.input_tags.pairwise
        return tags

    def _graph(self, X: Any) -> scipy.sparse.csr_array:
        X = validate_data(self, X, accept_sparse="csr", ensure_min_samples=2)
        if self.affinity == "precomputed":
            check_non_negative(X, "FairClustering")
            if X.shape[0] != X.shape[1]:
                raise ValueError(f"a precomputed X must be square, not {X.shape}")
            return scipy.sparse.csr_array(X, dtype=float)
        k = min(check_count("n_neighbors", self.n_neighbors), X.shape[0] - 1)
        chosen = scipy.sparse.csr_array(kneighbors_graph(X, k, metric=self.metric))
        return (chosen + chosen.T) / 2

    def _search(self, graph: Any, groups: Any, options: dict[str, Any]) -> Any:
        if self.method == "greedy":
            tree = fair_greedy_dendrogram(graph, groups, **options)
            return tree.cut(n_communities=self.n_clusters)
        return fair_leiden_communities(
            graph,
            groups,
            effort=self.effort,
            seed=self.random_state,
            **options | self._promises(),
        )

    def _promises(self) -> dict[str, Any]:
        names = KEYWORDS
        own = {name: getattr(self, name) for name in names if hasattr(self, name)}
        return own | {"n_communities": self.n_clusters}


class FairKFold(BaseCrossValidator):  # type: ignore[misc]
    """Cross-validation on a graph, with stratified folds that share few edges.

    The folds are the parts of `fair_partition`, with the classes `y` as the groups.
    Few edges then join a training sample to a test sample. Any `groups` that are passed
    to `split` stay whole. The folds then have about the sizes of
    ``StratifiedGroupKFold``'s, and may miss `min_ratio` as far as those do. If the
    search fails, a `FairnessWarning` says that the folds ignore the graph.

    Parameters
    ----------
    graph : NetworkX graph, igraph.Graph or SciPy sparse matrix
        A node for each sample, in the order of the samples.
    n_splits : int, default 5
        The number of folds, at least 2.
    min_ratio : float, default 0.95
        The fairness ratio of the classes in every test fold, except that a class's
        count may round to a whole number, as in ``StratifiedKFold``.
    random_state : int, numpy RandomState or Generator, optional
        An integer gives the same folds on every call of `split`.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod.estimator import FairKFold
    >>> folds = FairKFold(nx.path_graph(8), n_splits=2, random_state=0)
    >>> sorted(test.tolist() for _, test in folds.split(range(8), [0, 1] * 4))
    [[0, 1, 2, 3], [4, 5, 6, 7]]
    """

    __metadata_request__split: ClassVar = {"groups": True}

    def __init__(
        self,
        graph: Graph,
        n_splits: int = 5,
        min_ratio: float = 0.95,
        random_state: Seed = None,
    ) -> None:
        self.graph = graph
        self.n_splits = check_count("n_splits", n_splits, low=2)
        self.min_ratio = min_ratio
        self.random_state = random_state

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        """Return the number of folds. The arguments are ignored."""
        return self.n_splits

    def _iter_test_indices(self, X: Any, y: Any, groups: Any) -> Iterator[Any]:
        source = wrap(self.graph)
        if y is None or type_of_target(y) not in ("binary", "multiclass"):
            raise ValueError("FairKFold needs y, with one class for each sample")
        classes = np.ravel(y).tolist()
        if len(classes) != len(source):
            raise ValueError(
                f"y has {len(classes):,} samples, but graph has {len(source):,} nodes"
            )
        warn_if_indexed_by_node(source, classes, "y")
        if self.n_splits > len(source):
            raise ValueError(f"n_splits={self.n_splits} is above the number of samples")
        codes = encode(classes)[0]
        folds, sets = _plain_folds(codes, groups, self.n_splits)
        sizes, parts = np.bincount(folds).tolist(), None
        # The plain folds keep these limits. They stand if the search finds no others.
        with suppress(nx.NetworkXUnfeasible), _in_our_terms(_FOLD_NAMES):
            parts = fair_partition(
                self.graph,
                parts=sizes if sets else self.n_splits,
                together=[[source.nodes[i] for i in members] for members in sets],
                seed=self.random_state,
                **_stratify(list(source.nodes), codes, folds, self.min_ratio),
            )
            folds = read_partition(source, parts)
        if parts is None:
            text = "the search failed, so these folds ignore the graph; lower min_ratio"
            warn(f"{text}, or try another random_state", FairnessWarning)
        return (np.flatnonzero(folds == fold) for fold in range(self.n_splits))


def _plain_folds(codes: Ints, groups: Any, count: int) -> tuple[Ints, list[Ints]]:
    """Return stratified folds that ignore the graph, and the samples of each group."""
    if groups is None:
        return codes.argsort(kind="stable").argsort() % count, []
    numbers = encode(np.ravel(np.array(groups, object)).tolist())[0]
    if NONE in numbers:
        raise ValueError("groups must have a value for each sample")
    folds = codes.copy()
    splits = StratifiedGroupKFold(count).split(codes, codes, numbers)
    for fold, (_, test) in enumerate(splits):
        if not len(test):
            raise ValueError(f"n_splits={count} is too many for the number of groups")
        folds[test] = fold
    return folds, np.split(numbers.argsort(), np.bincount(numbers).cumsum()[:-1])


def _stratify(nodes: list[Any], codes: Ints, folds: Ints, ratio: Any) -> dict[str, Any]:
    """Return the arguments that stratify a partition, and that admit these `folds`."""
    ratio = check_number("min_ratio", ratio, high=1)
    if codes.max() >= MAX_GROUPS:  # each sample of a set takes a fold of its own
        turns = pd.Series(codes).groupby([codes, folds]).cumcount()
        keys = dict(zip(nodes, turns * len(codes) + codes, strict=True))
        return {"attr": None, "apart": list(nx.utils.groups(keys).values())}
    counts = group_totals(folds, codes)
    overall, found = counts.sum(axis=0) / counts.sum(), counts.T / counts.sum(axis=1)
    low = np.minimum(overall * ratio, found.min(axis=1))
    high = np.maximum(overall / np.maximum(ratio, overall), found.max(axis=1))
    # Nodes may be anything, so they are matched by position here.
    attr = dict(zip(nodes, codes.tolist(), strict=True))
    return {"attr": attr, "shares": dict(enumerate(zip(low, high, strict=True)))}


def _read_groups(features: Any, X: Any, n: int) -> Any:
    """Return each row's group."""
    if features is None:
        warn(
            "no sensitive_features were passed to fit, so this is plain clustering",
            FairnessWarning,
        )
        return np.zeros(n, int)
    if isinstance(features, str) or not np.iterable(features):
        raise TypeError(
            f"sensitive_features must hold each row's group, not be {show(features)}"
        )
    frame = pd.DataFrame(features)
    if len(frame) != n:
        raise ValueError(f"sensitive_features has {len(frame)} rows, but X has {n}")
    indexes = [getattr(table, "index", None) for table in (X, features)]
    labelled = all(isinstance(index, pd.Index) for index in indexes)
    if labelled and not frame.index.equals(X.index) and frame.index.isin(X.index).all():
        warn(
            "X and sensitive_features have the same index in different orders, and "
            "are matched by position; pass sensitive_features.loc[X.index] to match "
            "them by label, or sensitive_features.to_numpy() if the order is right",
            FairnessWarning,
        )
    return _intersection(frame)


@contextmanager
def _in_our_terms(names: dict[str, str]) -> Iterator[None]:
    """Let an error of the search name the estimator's arguments."""
    try:
        yield
    except (TypeError, ValueError, nx.NetworkXUnfeasible) as error:
        if error.args and isinstance(message := error.args[0], Message):
            error.args = (Message.of(_renamed(p, names) for p in message.parts),)
        raise


def _renamed(part: Any, names: dict[str, str]) -> Any:
    if isinstance(part, Argument):
        return part._replace(name=names.get(part.name, part.name))
    return part
