"""The one rule that matches the keys of a mapping, or the members of sets, to nodes.

Keys may be the nodes themselves, the nodes' names or, in a Series, mean nothing beside
the order of the rows. A way of matching keys is used if it gives every node a value, or
finds a node for every key. If several do, the first is used, with a warning if another
would give a different result.
"""

import re
from collections.abc import Hashable, ItemsView, Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any, NamedTuple

from networkx.classes.reportviews import NodeDataView

from .._kernels.structures.arrays import NONE
from .graphs import NetworkXSource, Source
from .messages import FairnessWarning, Message, show, warn
from .values import as_mapping, first_unhashable, is_instance

#: Where igraph keeps the labels of its vertices.
NAME_ATTRIBUTES = "name", "_nx_name"
#: Views of (node, value) pairs, such as ``G.nodes(data="club")``.
ITEMS = ItemsView | NodeDataView
_BY_ROW = "unrelated row labels"
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")


class Match(NamedTuple):
    """One way to read a mapping."""

    #: The key of each node, in node order.
    keys: Sequence[Hashable]
    mapping: Mapping[Hashable, Any]
    #: What the keys are taken for, and what to pass to mean just that.
    meaning: str
    spelling: str

    def values(self) -> list[Any]:
        """Return each node's value, or None."""
        # Not mapping[key], which would add the key to a defaultdict.
        return list(map(self.mapping.get, self.keys))

    def matched(self) -> int:
        """Return the number of nodes that have a key."""
        return sum(map(self.mapping.__contains__, self.keys))


def is_keyed(value: object) -> bool:
    """Return whether `value` is a mapping, its items, or a pandas Series."""
    return isinstance(value, Mapping | ITEMS) or is_instance(value, "pandas", "Series")


def warn_if_indexed_by_node(source: Source, values: list[Any], argument: str) -> None:
    """Warn if a sequence, read in node order, could be meant as ``values[node]``."""
    nodes: Any = source.nodes or [None]
    if not isinstance(source, NetworkXSource) or not isinstance(nodes[0], Integral):
        return
    if nodes == list(range(len(nodes))) or set(nodes) != set(range(len(nodes))):
        return
    for node, taken in zip(nodes, values, strict=True):
        if _differ(taken, other := values[int(node)]):
            message = Message(
                "`{}` is read in the order of list(G), which gives node {} the value "
                "{}. But the nodes are 0 to {} in another order, and the value at "
                "index {} is {}. Pass dict(zip(G, values)) for the order of list(G), "
                "or dict(enumerate(values)) if the values are indexed by node",
                argument,
                *map(show, (node, taken, len(nodes) - 1, node, other)),
            )
            warn(message, FairnessWarning)
            return


def match_keys(
    source: Source, keyed: Any, argument: str, *, quiet: bool = False
) -> Match:
    """Return the reading of a mapping or Series that gives each node its own value."""
    keyed = dict(keyed) if isinstance(keyed, ITEMS) else keyed
    readings = list(_readings(source, keyed, argument))
    best = readings[0]
    if len(readings) > 1:
        best = _choose(source, readings, len(keyed), argument, quiet)
    if best.meaning == _BY_ROW:
        _warn_if_reordered(source, keyed.index)
    return best


def _choose(
    source: Source, readings: list[Match], n_keys: int, argument: str, quiet: bool
) -> Match:
    full = min(len(source), n_keys)
    counts = [min(reading.matched(), full) for reading in readings]
    best = readings[counts.index(max(counts))]
    # Where none fits, each one that matches anything is a candidate.
    enough = full if full in counts else 1
    for other, count in zip(readings, counts, strict=True):
        if not quiet and other is not best and count >= enough:
            _warn_if_different(source, argument, best, other)
    return best


def _readings(source: Source, keyed: Any, argument: str) -> Iterator[Match]:
    """Yield the ways to read the keys, the documented one first."""
    known, is_networkx = _names(source), isinstance(source, NetworkXSource)
    by_row = None if is_networkx else _by_row(source, keyed, bool(known))
    if by_row is not None and keyed.index.has_duplicates and not known:
        yield by_row
        return
    mapping = as_mapping(keyed, argument) or {}
    what = "nodes" if is_networkx else "node numbers"
    nodes = "G" if is_networkx else f"range({len(source)})"
    yield Match(source.nodes, mapping, what, f"[d[v] for v in {nodes}]")
    named = False
    column = "dict(G.nodes({!r})).values()" if is_networkx else "G.vs[{!r}]"
    for attribute, names in known.items():
        key = "v"
        # igraph's readers give names as text where pandas gives integers.
        numerals = all(isinstance(x, str) and _INTEGER.fullmatch(x) for x in names)
        if numerals and not any(map(mapping.__contains__, names)):
            key, names = "int(v)", [int(str(name)) for name in names]
        spelling = f"[d[{key}] for v in {column.format(attribute)}]"
        named = named or any(map(mapping.__contains__, names))
        yield Match(names, mapping, f"values of {attribute!r}", spelling)
    if by_row is not None and not named:
        yield by_row


def _names(source: Source) -> dict[str, list[Hashable]]:
    known = source.attribute_names
    columns = {key: source.attribute(key) for key in NAME_ATTRIBUTES if key in known}
    return {key: v for key, v in columns.items() if first_unhashable(v) == NONE}


def _by_row(source: Source, keyed: Any, has_names: bool) -> Match | None:
    """Return a Series read by position, if it has a row for each node."""
    if isinstance(keyed, Mapping) or len(keyed) != len(source):
        return None
    # Beside named vertices, an index of text is meant as names, even if misspelt.
    if has_names and keyed.index.dtype.kind != "i":
        return None
    rows: dict[Hashable, Any] = dict(enumerate(keyed.tolist()))
    return Match(source.nodes, rows, _BY_ROW, "d.to_numpy()")


def _warn_if_reordered(source: Source, index: Any) -> None:
    """Warn if two Series that go by position list the same rows in two orders."""
    earlier, source.row_index = source.row_index, index
    if earlier is not None and not earlier.equals(index) and set(earlier) == set(index):
        message = Message(
            "`attr` and `communities` are both read by position, but their indexes "
            "list the same labels in different orders. Put both in the order of the "
            "nodes, with .loc[labels], or pass .to_numpy() to confirm"
        )
        warn(message, FairnessWarning)


def _differ(one: Any, other: Any) -> bool:
    # By their text, since NaN differs from itself and pandas.NA has no truth value.
    return one is not other and repr(one) != repr(other)


def _warn_if_different(source: Source, argument: str, one: Match, other: Match) -> None:
    pairs = zip(source.nodes, one.values(), other.values(), strict=True)
    for node, taken, passed_over in pairs:
        if _differ(taken, passed_over):
            message = Message(
                "the keys of `{}` are read as {}, but could be {}, which would give "
                "node {} {} instead of {}. To choose, pass a sequence in node order: "
                "with d for the mapping or Series, {} for the first reading, or {} "
                "for the second",
                argument,
                one.meaning,
                other.meaning,
                *map(show, (node, passed_over, taken)),
                one.spelling,
                other.spelling,
            )
            warn(message, FairnessWarning)
            return
