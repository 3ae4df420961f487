"""Read the protected group of every node."""

from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from .._kernels.arrays import NONE, Ints
from .graphs import Source
from .messages import show, show_some
from .values import as_list, as_mapping, encode, first_unhashable, is_missing

#: An attribute's name, a list of names, a node-to-group mapping or a sequence.
Attr: TypeAlias = Hashable | Mapping[Any, Any] | Iterable[Any]
Missing: TypeAlias = Literal["raise", "ignore", "group"]

#: More groups than this are almost surely an id or a continuous value.
MAX_GROUPS = 1000


class Groups(NamedTuple):
    """Each node's group as a position in `names`; NONE for an ignored node."""

    codes: Ints
    #: In order of first appearance; None names the group of missing values.
    names: list[Hashable]


def read_groups(source: Source, attr: Attr, missing: Missing) -> Groups:
    """Return the groups that `attr` describes, in any of its forms."""
    if missing not in get_args(Missing):
        raise ValueError(
            f"missing must be 'raise', 'ignore' or 'group', not {show(missing)}"
        )
    if not len(source):
        return Groups(np.zeros(0, np.int64), [])
    values = _values(source, attr)
    try:
        codes, names = encode(values)
    except TypeError:
        at = first_unhashable(values)
        raise TypeError(
            f"attr gives node {show(source.nodes[at])} the group {show(values[at])}, "
            "which is not hashable; use strings, numbers or tuples"
        ) from None
    if not names:
        raise ValueError(
            f"attr gives no node of G a group; its nodes are {show_some(source.nodes)}"
        )
    absent = np.flatnonzero(codes == NONE)
    if len(absent) and missing == "raise":
        examples = show_some(source.nodes[i] for i in absent.tolist())
        raise ValueError(
            f"attr is missing for {len(absent)} of {len(source)} nodes "
            f"({examples}). Pass missing='ignore' "
            "to leave them out of the fairness counts, or missing='group' to make "
            "them a group of their own"
        )
    if len(absent) and missing == "group":
        codes[absent] = len(names)
        names.append(None)
    return Groups(codes, names)


def read_search_groups(source: Source, attr: Attr, missing: Missing) -> Groups:
    """Return the groups for a search, which refuses implausibly many."""
    groups = read_groups(source, attr, missing)
    if len(groups.names) > MAX_GROUPS:
        raise ValueError(
            f"attr has {len(groups.names):,} distinct values "
            f"({show_some(groups.names)}), but a search takes at most {MAX_GROUPS:,} "
            "groups. Is it an id or a continuous value? Bin it first, for example "
            "with pandas.qcut(values, 4)"
        )
    return groups


def _values(source: Source, attr: Any) -> list[Any]:
    """Return one value for each node, in node order."""
    mapping = as_mapping(attr, "attr")
    if mapping is not None:
        # Not mapping[node], which would add the node to a defaultdict.
        return [mapping.get(node) for node in source.keys_like(mapping)]
    if isinstance(attr, str | bytes) or not isinstance(attr, Iterable):
        return _attribute(source, attr)
    if isinstance(attr, Set) or getattr(attr, "ndim", 1) != 1:
        raise TypeError(
            "attr must be an attribute's name, a list of names, a mapping or a "
            f"one-dimensional sequence in node order, not this {type(attr).__name__}"
        )
    if isinstance(attr, tuple) and _are_names(source, [attr]):
        return _attribute(source, attr)
    values = as_list(attr)
    if _are_names(source, values):
        return _intersection([_attribute(source, name) for name in values])
    if len(values) > 1 and _are_items(source, values):
        # Read as a sequence, they would make every node a group of its own.
        raise TypeError("attr holds (node, group) pairs; pass dict(attr)")
    if len(values) != len(source):
        raise ValueError(
            f"attr has {len(values)} values ({show_some(values)}), but G has "
            f"{len(source)} nodes. Give one group per node, or only names of node "
            f"attributes; {_known_attributes(source)}"
        )
    return values


def _are_names(source: Source, values: list[Any]) -> bool:
    if not values or first_unhashable(values) != NONE:
        return False
    distinct = set(values)
    return len(distinct) == len(values) and distinct <= set(source.attribute_names)


def _are_items(source: Source, values: list[Any]) -> bool:
    if not all(isinstance(value, tuple) and len(value) == 2 for value in values):
        return False
    keys = [key for key, _ in values]
    one_each = len(keys) == len(source) and first_unhashable(keys) == NONE
    return one_each and set(keys) == set(source.nodes)


def _attribute(source: Source, name: Hashable) -> list[Any]:
    values = source.attribute(name)
    if all(value is None for value in values) and name not in source.attribute_names:
        raise ValueError(
            f"attr={show(name)} is not a node attribute; {_known_attributes(source)}"
        )
    return values


def _intersection(columns: list[list[Any]]) -> list[Any]:
    if len(columns) == 1:
        return columns[0]
    rows = zip(*columns, strict=True)
    return [None if any(map(is_missing, row)) else row for row in rows]


def _known_attributes(source: Source) -> str:
    if source.attribute_names:
        return f"G has {show_some(source.attribute_names, 20)}"
    return "G has none, so pass the groups as a mapping or a sequence in node order"
