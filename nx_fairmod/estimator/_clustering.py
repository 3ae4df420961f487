"""Fair clustering of the rows of a table."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, ClassVar, Literal, Self

import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.neighbors import kneighbors_graph
from sklearn.utils.validation import check_non_negative, validate_data

from .._convert import Missing
from .._convert.kinds import Counts, Separately
from .._convert.messages import Argument, FairnessWarning, Message, show, warn
from .._convert.options import Seed, check_count
from .._convert.tables import groups_in
from .._convert.values import as_pandas, name_of
from .._display import show_ratio
from .._promises.registry import KEYWORDS
from .._promises.shares import ShareRanges
from ..greedy import fair_greedy_dendrogram
from ..leiden import fair_leiden_communities
from ..report import fairness_report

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
    min_tie_ratio, min_neighbors, pinned, together, apart, never_alone, means, effort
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
        Each row's cluster, numbered from 0: any pinned ones, and then the largest.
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
        min_tie_ratio: float | None = None,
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
        # scikit-learn wants each argument stored as it is, under its own name.
        given = locals()
        for name in FairClustering._get_param_names():
            setattr(self, name, given[name])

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
            intersection, unless they are passed as `Separately`. `Counts` works too.
            If no attribute is given here or in a promise, there is a warning.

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
        options: dict[str, Any]
        options = {"resolution": self.resolution, "missing": self.missing}
        with in_our_terms(_NAMES):
            labels = self._search(graph, groups, options)
            self.report_ = fairness_report(graph, labels, groups, **options)
            verdict = self.report_._verdict(self._promises() | {"slack": 0})
        asked = {keyword for p in verdict.promises for keyword in p.keywords}
        if sensitive_features is None and not asked & {"means", "never_alone"}:
            text = "no sensitive_features were passed to fit"
            warn(f"{text}, so this is plain clustering", FairnessWarning)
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
        tags.input_tags.pairwise = "precomputed" in (self.affinity, self.metric)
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
        options = options | {"effort": self.effort, "seed": self.random_state}
        return fair_leiden_communities(graph, groups, **options | self._promises())

    def _promises(self) -> dict[str, Any]:
        own = {name: getattr(self, name) for name in KEYWORDS if hasattr(self, name)}
        return own | {"n_communities": self.n_clusters}


def _read_groups(features: Any, X: Any, n: int) -> Any:
    """Return each row's group."""
    if features is None:
        return np.zeros(n, int)
    if isinstance(features, Counts):
        return features
    if isinstance(features, Separately):
        named = ((_read_groups(p, X, n), name_of(p)) for p in features.parts)
        return Separately(*(pd.Series(g, name=name, dtype=object) for g, name in named))
    if isinstance(features, str) or not np.iterable(features):
        raise TypeError(
            f"sensitive_features must hold each row's group, not be {show(features)}"
        )
    frame = pd.DataFrame(as_pandas(features))
    if len(frame) != n:
        raise ValueError(f"sensitive_features has {len(frame)} rows, but X has {n}")
    labelled = all(isinstance(t, pd.DataFrame | pd.Series) for t in (X, features))
    if labelled and not frame.index.equals(X.index) and frame.index.isin(X.index).all():
        warn(
            "X and sensitive_features have the same index in different orders, and "
            "are matched by position; pass sensitive_features.loc[X.index] to match "
            "them by label, or sensitive_features.to_numpy() if the order is right",
            FairnessWarning,
        )
    return groups_in(frame)


@contextmanager
def in_our_terms(names: dict[str, str]) -> Iterator[None]:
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
