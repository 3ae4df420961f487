"""Read the protected group of every node."""

from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from .._kernels.structures.arrays import NONE, Ints
from .._kernels.structures.membership import group_sizes, is_counts
from .graphs import Source
from .keys import is_keyed, match_keys, warn_if_indexed_by_node
from .kinds import Counts, Separately
from .lookup import is_collection
from .messages import Message, show, show_some
from .values import as_list, encode, first_unhashable, intersection, is_frame

#: A name, a list of names, a mapping, a sequence, `Separately` or `Counts`.
Attr: TypeAlias = Hashable | Mapping[Any, Any] | Iterable[Any]
Missing: TypeAlias = Literal["raise", "ignore", "group"]

#: More groups than this are almost surely an id or a continuous value.
MAX_GROUPS = 1000
IF_MISSING = Message(
    "Pass `missing='ignore'` to leave them out of the fairness counts, or "
    "`missing='group'` to make them a group of their own"
)


class Groups(NamedTuple):
    """The groups of one attribute."""

    #: Each node's group as a position in `names`, with NONE for an ignored node. For
    #: `Counts`, a table of the people of each group in each node.
    codes: Ints
    #: In order of first appearance; None names the group of missing values.
    names: list[Hashable]
    #: What the attribute is called, if it is one of several.
    label: Hashable = None

    def among(self, nodes: Ints) -> tuple["Groups", Ints]:
        """Return the groups of some nodes, and the positions of those that occur."""
        codes = self.codes[nodes]
        if not len(present := np.flatnonzero(group_sizes(codes))):
            return Groups(np.zeros(len(nodes), np.int64), [None]), present
        if is_counts(codes):
            codes = codes[:, present]
        else:
            codes = np.where(codes == NONE, NONE, present.searchsorted(codes))
        names = self.names and [self.names[i] for i in present]
        return Groups(codes, names, self.label), present


def check_missing(missing: Missing) -> None:
    """Refuse an unknown way to treat missing values."""
    if missing not in get_args(Missing):
        text = "`missing` must be 'raise', 'ignore' or 'group', not {}"
        raise ValueError(Message(text, show(missing)))


def read_groups(source: Source, attr: Attr, missing: Missing) -> Groups:
    """Return the groups that `attr` describes, with one group for each node."""
    if isinstance(attr, Separately | Counts):
        text = "`attr` must give each node a single group here, so it cannot be {}"
        raise TypeError(Message(text, type(attr).__name__))
    check_missing(missing)
    if not len(source):
        return Groups(np.zeros(0, np.int64), [])
    values = node_values(source, attr)
    try:
        codes, names = encode(values)
    except TypeError:
        at = first_unhashable(values)
        text = (
            "`attr` gives node {} the group {}, which is not hashable; use strings, "
            "numbers or tuples"
        )
        node, value = show(source.nodes[at]), show(values[at])
        raise TypeError(Message(text, node, value)) from None
    if not names:
        advice = ". To match by position, pass a sequence or array" * is_keyed(attr)
        raise ValueError(
            Message("`attr` gives no node of `G` a group; its nodes are ")
            + show_some(source.nodes)
            + advice
        )
    absent = np.flatnonzero(codes == NONE)
    if len(absent) and missing == "raise":
        examples = show_some(source.nodes[i] for i in absent.tolist())
        text = "`attr` is missing for {} of {} nodes ({}). {}"
        raise ValueError(Message(text, len(absent), len(source), examples, IF_MISSING))
    if len(absent) and missing == "group":
        codes[absent] = len(names)
        names.append(None)
    return Groups(codes, names)


def node_values(source: Source, attr: Any) -> list[Any]:
    """Return one value for each node, in node order."""
    if is_keyed(attr):
        return match_keys(source, attr, "attr").values()
    if not is_collection(attr):
        return _attribute(source, attr)
    if isinstance(attr, Set) or is_frame(attr) or getattr(attr, "ndim", 1) != 1:
        text = (
            "`attr` must be an attribute's name, a list of names, a mapping or a "
            "one-dimensional sequence in node order, not this {}"
        )
        raise TypeError(Message(text, type(attr).__name__))
    if isinstance(attr, tuple) and _are_names(source, [attr]):
        return _attribute(source, attr)
    values = as_list(attr)
    if _are_names(source, values):
        return intersection([_attribute(source, name) for name in values])
    if len(values) > 1 and _are_items(source, values):
        # Read as a sequence, they would make every node a group of its own.
        return match_keys(source, dict(values), "attr").values()
    if len(values) != len(source):
        text = (
            "`attr` has {} values ({}), but `G` has {} nodes. Give one group per node, "
            "or only names of node attributes; {}"
        )
        examples, known = show_some(values), _known_attributes(source)
        raise ValueError(Message(text, len(values), examples, len(source), known))
    warn_if_indexed_by_node(source, values, "attr")
    return values


def _are_names(source: Source, values: list[Any]) -> bool:
    if not 0 < len(values) <= len(source.attribute_names):
        return False
    if first_unhashable(values) != NONE:
        return False
    distinct = set(values)
    return len(distinct) == len(values) and distinct <= set(source.attribute_names)


def _are_items(source: Source, values: list[Any]) -> bool:
    if not all(isinstance(value, tuple) and len(value) == 2 for value in values):
        return False
    keys = [key for key, _ in values]
    if len(keys) != len(source) or first_unhashable(keys) != NONE:
        return False
    return match_keys(source, dict(values), "attr", quiet=True).matched() == len(source)


def _attribute(source: Source, name: Hashable) -> list[Any]:
    values = source.attribute(name)
    if all(value is None for value in values) and name not in source.attribute_names:
        text = "`attr={}` is not a node attribute; {}"
        raise ValueError(Message(text, show(name), _known_attributes(source)))
    return values


def _known_attributes(source: Source) -> str:
    if source.attribute_names:
        return Message("`G` has {}", show_some(source.attribute_names, 20))
    return Message(
        "`G` has none, so pass the groups as a mapping or a sequence in node order"
    )
