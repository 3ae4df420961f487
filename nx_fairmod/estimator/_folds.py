"""Cross-validation whose folds are fair parts of a graph."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, ClassVar

import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse
from sklearn.model_selection import BaseCrossValidator
from sklearn.utils.multiclass import type_of_target

from .._convert import Attr, Graph, Source, read_partition, wrap
from .._convert.attributes import read_search_attributes
from .._convert.groups import MAX_GROUPS
from .._convert.keys import is_keyed, match_keys
from .._convert.kinds import Counts, Separately
from .._convert.lookup import is_collection
from .._convert.messages import FairnessWarning, warn
from .._convert.options import Seed, check_count, check_number
from .._convert.tables import groups_in
from .._convert.values import as_pandas, encode
from .._kernels.structures.arrays import NONE, Floats, Ints
from .._kernels.structures.membership import group_totals
from ..partition import fair_partition
from ._clustering import in_our_terms

#: What to try if the plain folds miss the bounds: how far to widen the bounds towards
#: theirs, and the tolerance of the sizes. The plain folds meet the last.
_ATTEMPTS = (0, 0.03), (0, 0.25), (0.5, 0.25), (1, 0.03)


class FairKFold(BaseCrossValidator):  # type: ignore[misc]
    """Cross-validation on a graph, with stratified folds that share few edges.

    The folds are the parts of `fair_partition`, so few edges join a training sample to
    a test sample. Each column of classes in `y` is balanced by itself, and so is
    `attr`. Any `groups` that are passed to `split` stay whole, for which the folds may
    differ more in size. A `FairnessWarning` says if they miss `min_ratio`.

    Parameters
    ----------
    graph : NetworkX graph, igraph.Graph or SciPy sparse matrix
        A node for each sample. If the index of `X` or `y` names the nodes, it is
        followed. Otherwise the samples are in the order of the nodes.
    n_splits : int, default 5
        The number of folds, at least 2.
    min_ratio : float, default 0.95
        The fairness ratio of the classes and of `attr` in every test fold, except that
        a count may round to a whole number, as in ``StratifiedKFold``.
    random_state : int, numpy RandomState or Generator, optional
        An integer gives the same folds on every call of `split`.
    attr : optional
        The nodes' protected attribute, as in `fair_partition`, but not `Counts`.
        Missing values form a group. With `attr`, `y` may be continuous or absent.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod.estimator import FairKFold
    >>> folds = FairKFold(nx.path_graph(8), n_splits=2, random_state=0)
    >>> sorted(test.tolist() for _, test in folds.split(range(8), [0, 1] * 4))
    [[0, 1, 2, 3], [4, 5, 6, 7]]
    """

    __metadata_request__split: ClassVar = {"groups": True}
    attr: Attr = None  # for the pickles of earlier releases

    def __init__(
        self,
        graph: Graph,
        n_splits: int = 5,
        min_ratio: float = 0.95,
        random_state: Seed = None,
        *,
        attr: Attr = None,
    ) -> None:
        self.graph = graph
        self.n_splits = check_count("n_splits", n_splits, low=2)
        self.min_ratio = min_ratio
        self.random_state = random_state
        self.attr = attr

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        """Return the number of folds. The arguments are ignored."""
        return self.n_splits

    def _iter_test_indices(self, X: Any, y: Any, groups: Any) -> Iterator[Any]:
        source = wrap(self.graph)
        rows = _rows_of_nodes(source, X, y)
        columns = [codes[rows] for codes in _read_classes(y)]
        with in_our_terms({"G": "graph", "seed": "random_state"}):
            if self.attr is not None:
                columns += _read_attr(source, self.attr, rows)
            if not columns:
                raise ValueError("FairKFold needs y with classes, or else attr")
            units = np.arange(len(rows)) if groups is None else _read_units(groups)
            if self.n_splits > units.max() + 1:
                what = "samples" if groups is None else "groups"
                raise ValueError(
                    f"n_splits={self.n_splits} is above the number of {what}"
                )
            folds = self._search(source, columns, units[rows])
        return (rows[folds == fold] for fold in range(self.n_splits))

    def _search(self, source: Source, columns: list[Ints], units: Ints) -> Ints:
        """Return each node's fold, under the strictest bounds that a search meets."""
        count, ratio = self.n_splits, check_number("min_ratio", self.min_ratio, high=1)
        plain, nodes = _plain_folds(columns, units, count), list(source.nodes)
        rules = _rules(nodes, columns, units, plain)
        columns = [codes for codes in columns if codes.max() < MAX_GROUPS]
        asked = [_bounds(codes, _dealt(codes, count), ratio) for codes in columns]
        needed = [_bounds(codes, plain, ratio) for codes in columns]
        gaps = [
            (b - a).clip([-1, 0], [0, 1]) for a, b in zip(asked, needed, strict=True)
        ]
        if columns:  # nodes may be anything, so they are matched by position here
            by_node = (dict(zip(nodes, c.tolist(), strict=True)) for c in columns)
            rules["attr"] = Separately(*by_node)
        attempts = _ATTEMPTS if any(map(np.any, gaps)) else _ATTEMPTS[:1]
        for widening, tolerance in attempts:
            ranges = (a + widening * gap for a, gap in zip(asked, gaps, strict=True))
            with suppress(nx.NetworkXUnfeasible):
                parts = fair_partition(
                    self.graph,
                    parts=np.bincount(plain).tolist(),
                    shares=[dict(enumerate(ends)) for ends in ranges] or None,
                    tolerance=tolerance,
                    seed=self.random_state,
                    **rules,
                )
                if widening:
                    text = f"no folds were found that reach min_ratio={ratio:g}"
                    warn(f"{text}; lower it, or n_splits", FairnessWarning)
                return read_partition(source, parts)
        text = "the search failed, so these folds ignore the graph; lower min_ratio"
        warn(f"{text}, or try another random_state", FairnessWarning)
        return plain


def _rows_of_nodes(source: Source, X: Any, y: Any) -> Ints:
    """Return the sample that each node stands for."""
    name, n = "X" if y is None else "y", X.shape[0] if hasattr(X, "shape") else len(X)
    if n != len(source):
        raise ValueError(
            f"{name} has {n:,} samples, but graph has {len(source):,} nodes"
        )
    nodes = list(source.nodes)
    in_doubt = set(nodes) == set(range(n))
    for table in X, y:
        if isinstance(table, pd.DataFrame | pd.Series) and table.index.is_unique:
            match = match_keys(source, pd.Series(range(n), table.index), "X")
            if match.matched() == n:
                return np.array(match.values())
            in_doubt |= match.matched() > 0 and table.index.tolist() != list(range(n))
    if in_doubt and nodes != list(range(n)):
        text = "the samples are taken in the order of list(graph), since no index names"
        warn(f"{text} every node; give X such an index, to be sure", FairnessWarning)
    return np.arange(n)


def _read_attr(source: Source, attr: Attr, rows: Ints) -> list[Ints]:
    """Return the codes of each attribute."""
    if isinstance(attr, Counts):
        raise TypeError("attr must give each sample one group, so not be Counts")
    parts: Any = attr.parts if isinstance(attr, Separately) else [attr]
    unkeyed = (
        len(p) == len(rows) for p in parts if is_collection(p) and not is_keyed(p)
    )
    if any(unkeyed) and (np.diff(rows) < 0).any():
        raise ValueError(
            "attr could be in the order of the samples or of the nodes, which differ; "
            "pass a Series, a mapping or the name of a node attribute"
        )
    return [groups.codes for groups in read_search_attributes(source, attr, "group")]


def _read_classes(y: Any) -> list[Ints]:
    """Return the codes of each column of `y` that holds classes."""
    frame = pd.DataFrame(y.toarray() if scipy.sparse.issparse(y) else as_pandas(y))
    if frame.isna().any(axis=None):
        raise ValueError("y must have a value for each sample")
    columns = (column.tolist() for _, column in frame.items())
    return [encode(c)[0] for c in columns if type_of_target(c) != "continuous"]


def _read_units(groups: Any) -> Ints:
    """Return the number of each sample's group."""
    if not isinstance(groups, list | tuple):
        groups = groups_in(groups)
    units = encode(groups)[0]
    if NONE in units:
        raise ValueError("groups must have a value for each sample")
    return units


def _dealt(codes: Ints, count: int) -> Ints:
    """Deal the samples to `count` folds in turn, from the smallest class up."""
    return np.lexsort([codes, np.bincount(codes)[codes]]).argsort() % count


def _plain_folds(columns: list[Ints], units: Ints, count: int) -> Ints:
    """Return stratified folds of whole units, which ignore the graph."""
    if len(columns) == 1 and units.max() + 1 == len(units):
        return _dealt(columns[0], count)
    # Each unit in turn, heaviest first, goes where it adds the least to chi-squared.
    entries = ((np.bincount(c)[c] ** -0.5, (units, c)) for c in [0 * units, *columns])
    table = scipy.sparse.hstack(list(map(scipy.sparse.csr_array, entries)), "csr")
    sums, folds = np.zeros((count, table.shape[1])), np.zeros(table.shape[0], np.int64)
    for unit in np.argsort(-(table * table).sum(axis=1), kind="stable"):
        row = slice(*table.indptr[unit : unit + 2])
        cells, values = table.indices[row], table.data[row]
        folds[unit] = (sums[:, cells] @ values).argmin()
        sums[folds[unit], cells] += values
    return folds[units]


def _bounds(codes: Ints, folds: Ints, ratio: float) -> Floats:
    """Return each class's least and greatest share: by the ratio, or in `folds`."""
    counts = group_totals(folds, codes)
    overall, found = counts.sum(axis=0) / counts.sum(), counts.T / counts.sum(axis=1)
    low = np.minimum(overall * ratio, found.min(axis=1))
    high = np.maximum(overall / np.maximum(ratio, overall), found.max(axis=1))
    return np.column_stack([low, high])


def _rules(
    nodes: list[Any], columns: list[Ints], units: Ints, plain: Ints
) -> dict[str, Any]:
    """Return the arguments for what shares cannot say. The `plain` folds meet them."""

    def sets(keys: Any) -> list[Any]:
        by_key = nx.utils.groups(dict(zip(nodes, keys.tolist(), strict=True)))
        return [members for members in by_key.values() if len(members) > 1]

    rules: dict[str, Any] = {"attr": None, "together": sets(units), "apart": []}
    for codes in columns:
        if codes.max() >= MAX_GROUPS:  # each sample of a set takes a fold of its own
            turns = pd.Series(codes).groupby([codes, plain]).cumcount()
            rules["apart"] += sets(turns * len(codes) + codes)
    # Where one class fills a fold, its share bounds nothing. The few others then stay.
    counts = group_totals(plain, columns[0])
    if len(columns) == 1 and not rules["together"] and 1 in (counts > 0).sum(axis=1):
        others = np.flatnonzero(columns[0] != counts.sum(axis=0).argmax())
        rules["pinned"] = {nodes[v]: plain[v] for v in others}
    return rules
