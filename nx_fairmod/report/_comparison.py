"""Compare two partitions: who moved, and how far they agree."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import compress, count, islice, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from .._convert import Attr, Graph, Groups, Missing, Partition, read_attributes, wrap
from .._convert.attributes import label_of
from .._convert.edges import read_network
from .._convert.groups import check_missing
from .._convert.messages import show_count
from .._convert.partitions import read_named_partition
from .._display import captions, render, show_percent, show_ratio
from .._display.text import aligned, wrapped
from .._kernels.structures.arrays import NONE, Bools, Ints
from .._kernels.structures.membership import group_totals, is_counts
from ..measures._scores import count_table
from ._composition import some_of
from ._matching import best_matching

if TYPE_CHECKING:
    import pandas as pd

#: A table lists at most this many flows, or groups.
MAX_ROWS = 10
#: A list of who moved has at most this many nodes.
MAX_MOVES = 100
#: The least degree in each row of the table by degree.
_DEGREES = 0, 1, 2, 4, 10, 30, 100


@dataclass(frozen=True, eq=False, repr=False)
class CommunityComparison:
    """The result of :func:`compare_communities`.

    Print it for the largest flows, and for who moved by group and by degree.

    Attributes
    ----------
    moved : set
        The nodes whose community in `after` is not the match of theirs in `before`.
        A node that either partition lacks has not moved.
    nmi : float
        The normalised mutual information, from 0 to 1. With many small communities it
        is high even for unrelated partitions.
    ari : float
        The adjusted Rand index: 1 for the same partition, and near 0 for unrelated
        ones.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import compare_communities
    >>> compare_communities(nx.path_graph(4), [0, 0, 1, 1], list("bbaa")).ari
    1.0
    """

    moved: set[Hashable]
    nmi: float
    ari: float
    _nodes: Sequence[Hashable]
    #: The labels of `before`, and then new ones for the communities without a match.
    _names: list[Hashable]
    #: By node: a position in `_names`, or NONE.
    _before: Ints
    _after: Ints
    _degrees: Ints
    _attributes: list[Groups]
    #: What to call the nodes, if not simply that.
    _called: Sequence[str] = ()

    def to_pandas(self) -> "pd.DataFrame":
        """Return a table with one row for each node of the graph.

        Returns
        -------
        pandas.DataFrame
            Indexed by node, with the columns ``before``, ``after``, ``moved``,
            ``degree`` and, with `attr`, ``group``. ``after`` holds the label of the
            match in `before`. A community without a match gets the next number or, if
            the labels are not numbers, ``"new 1"`` and so on. ``degree`` counts
            distinct neighbours in either direction. With `Separately` or `Counts`,
            ``group`` is a tuple of the node's values or counts.
        """
        import pandas as pd

        columns = {
            "before": _named(self._before, self._names),
            "after": _named(self._after, self._names),
            "moved": self._has_moved,
            "degree": self._degrees,
        }
        if values := [_named(codes, names) for codes, names, _ in self._attributes]:
            several = len(values) > 1
            columns["group"] = list(zip(*values, strict=True)) if several else values[0]
        index = pd.Index(self._nodes, name="node", tupleize_cols=False)
        return pd.DataFrame(columns, index)

    def to_html(self, *, title: str = "Who moved", anonymous: bool = False) -> str:
        """Return the comparison as one page, which needs no other file.

        Parameters
        ----------
        title : str, default "Who moved"
            The page's heading.
        anonymous : bool, default False
            Leave out the names of the nodes that moved or joined.

        Returns
        -------
        str
            An HTML document, to be saved as UTF-8.
        """
        return render("comparison.html", title=title, change=self._views(not anonymous))

    def _views(self, named: bool) -> dict[str, Any]:
        """Return the sentences and tables for a page."""
        tables = [self._largest_flows(), *self._who_moved()] if self.moved else []
        moves = self._moves() if named else []
        return {"sentences": self._sentences(), "moves": moves, "tables": tables}

    def _moves(self) -> list[list[str]]:
        """Return a table of the nodes that moved, and then of those that joined."""
        changed = np.flatnonzero((self._before != self._after) & (self._after != NONE))
        rows = changed[np.argsort(~self._has_moved[changed], kind="stable")[:MAX_MOVES]]
        names = [*captions(self._names), "(new)"]
        table = [[_heading("member", len(rows), len(changed)), "from", "to"]]
        for v in rows.tolist():
            [who] = captions([(self._called or self._nodes)[v]], math.inf)
            table.append([who, names[self._before[v]], names[self._after[v]]])
        return table if len(rows) else []

    def __repr__(self) -> str:
        return self._as_text(named=False)

    def _as_text(self, named: bool) -> str:
        sentences, moves, tables = self._views(named).values()
        people = [aligned(moves, "<<<")] if moves else []
        return "\n\n".join([wrapped(*sentences), *map(aligned, tables), *people])

    def _as_dict(self) -> dict[str, Any]:
        """Return the nodes that moved, joined and left, and how far the two agree."""
        names = [*self._names, None]
        found: dict[str, Any] = {"moved": [], "joined": [], "left": []}
        for v in np.flatnonzero(self._before != self._after).tolist():
            old, new = self._before[v], self._after[v]
            kind = "joined" if old == NONE else "left" if new == NONE else "moved"
            row = {"node": self._nodes[v], "before": names[old], "after": names[new]}
            found[kind].append(row)
        return found | {"ari": self.ari, "nmi": self.nmi}

    @property
    def _compared(self) -> Bools:
        return np.asarray((self._before != NONE) & (self._after != NONE))

    @property
    def _has_moved(self) -> Bools:
        return np.asarray(self._compared & (self._before != self._after))

    def _flows(self) -> tuple[Ints, Ints, Ints]:
        """Return the pairs of labels that some node has, and the nodes with each."""
        compared = self._compared
        return count_table(self._before[compared], self._after[compared])[:3]

    def _sentences(self) -> list[str]:
        compared, moved = self._compared, self._has_moved
        total, lacking = int(compared.sum()), int((~compared).sum())
        sentences = [f"None of {show_count(total, 'node')} moved."]
        if self.moved:
            has_edges = bool(self._degrees.any())
            own = np.median(self._degrees[moved])
            others = np.median(self._degrees[compared & ~moved])
            sentences = [
                f"{len(self.moved):,} of {total:,} nodes moved "
                f"({show_percent(len(self.moved) / total)}).",
                f"Their median degree is {own:g}, and that of the others {others:g}."
                * has_edges,
                f"The adjusted Rand index is {show_ratio(self.ari, 2)}, and the "
                f"normalised mutual information {show_ratio(self.nmi, 2)}.",
            ]
        if lacking:
            subject = show_count(lacking, "more node is", "more nodes are")
            sentences.append(f"{subject} not in both partitions.")
        return list(filter(None, sentences))

    def _largest_flows(self) -> list[list[str]]:
        olds, news, counts = self._flows()
        moves = np.flatnonzero(olds != news)
        rows = moves[np.argsort(-counts[moves], kind="stable")[:MAX_ROWS]]
        names = captions(self._names)
        table = [[_heading("flow", len(rows), len(moves)), "nodes"]]
        for i in rows:
            table.append([f"{names[olds[i]]} -> {names[news[i]]}", f"{counts[i]:,}"])
        return table

    def _who_moved(self) -> list[list[list[str]]]:
        """Return a table for each attribute, and one by degree."""
        bands = [
            str(low) if high == low + 1 else f"{low}-{high - 1}"
            for low, high in pairwise(_DEGREES)
        ]
        codes = np.digitize(self._degrees, _DEGREES) - 1
        by_degree = Groups(codes, [*bands, f"{_DEGREES[-1]}+"], "degree")
        by_group = [self._moved_by(groups, ranked=True) for groups in self._attributes]
        if not self._degrees.any():
            return by_group
        return [*by_group, self._moved_by(by_degree, ranked=False)]

    def _moved_by(self, groups: Groups, ranked: bool) -> list[list[str]]:
        """Return each group's size and moves; if `ranked`, only the notable groups'."""
        status = np.where(self._compared, self._has_moved, 2)
        stayed, moved = group_totals(status, groups.codes)[:2]
        sizes = stayed + moved
        rows = present = np.flatnonzero(sizes)
        if ranked:
            most_first = np.argsort(-moved[present] / sizes[present], kind="stable")
            rows = present[some_of(sizes[present], most_first, MAX_ROWS)]
        title = "group" if groups.label is None else captions([groups.label])[0]
        noun = "people" if is_counts(groups.codes) else "nodes"
        names = captions(groups.names)
        table = [[_heading(title, len(rows), len(present)), noun, "moved", "share"]]
        for i in rows:
            share = show_percent(moved[i] / sizes[i])
            table.append([names[i], f"{sizes[i]:,}", f"{moved[i]:,}", share])
        return table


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
    if len(attributes) == 1 and attributes[0].label is None:
        attributes = [attributes[0]._replace(label=label_of(source, attr))]
    old, names = read_named_partition(source, before, "before", partial=True)
    new, theirs = read_named_partition(source, after, "after", partial=True)
    both = (old != NONE) & (new != NONE)
    if len(source) and not both.any():
        raise ValueError("no node of G has a community in both before and after")
    match = best_matching(old[both], new[both], len(theirs))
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


def check_result(name: str, value: object, kind: type, function: str) -> None:
    """Refuse an argument that is not of the `kind` that `function` returns."""
    if not isinstance(value, kind):
        found = type(value).__name__
        raise TypeError(f"{name} must be the result of {function}, not {found}")


def _heading(title: str, shown: int, total: int) -> str:
    return title if shown == total else f"{title} ({shown} of {total:,})"


def _named(codes: Ints, names: list[Hashable]) -> Any:
    """Return each node's name for its code, None for NONE, or its row of counts."""
    if is_counts(codes):
        return list(map(tuple, codes.tolist()))
    values = np.fromiter([*names, None], object)[codes]
    # pandas infers the type of a list, but would make floats of integers beside None.
    return values if None in values else values.tolist()
