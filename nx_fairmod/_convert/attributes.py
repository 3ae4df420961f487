"""Read `attr` in any of its kinds: one attribute, several, or counts of people."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._kernels.structures.arrays import Ints
from .graphs import Source
from .groups import (
    MAX_GROUPS,
    Attr,
    Groups,
    Missing,
    check_missing,
    node_values,
    read_groups,
)
from .keys import warn_if_indexed_by_node
from .kinds import Counts, Separately
from .lookup import is_collection
from .messages import Either, Message, show, show_some
from .values import as_floats, columns_of, encode, is_frame, is_missing, name_of

#: Products of two totals must fit in 62 bits, for the measures to stay exact.
MAX_PEOPLE = 2**31 - 1


def read_attributes(source: Source, attr: Attr, missing: Missing) -> list[Groups]:
    """Return the groups of each attribute. Only `Separately` has several."""
    check_missing(missing)
    if isinstance(attr, Counts) and len(source):
        return [_read_counts(source, attr)]
    if not isinstance(attr, Separately):
        return [read_groups(source, () if isinstance(attr, Counts) else attr, missing)]
    found: list[Groups] = []
    labels = _distinct([label_of(source, part) for part in attr.parts], "attribute")
    for part, label in zip(attr.parts, labels, strict=True):
        try:
            found.append(read_groups(source, part, missing)._replace(label=label))
        except (TypeError, ValueError) as error:
            error.args = (f"in {show(label)} of Separately, " + error.args[0],)
            raise
    return found


def read_search_attributes(
    source: Source, attr: Attr, missing: Missing, optional: bool = False
) -> list[Groups]:
    """Return the same for a search, which refuses implausibly many groups.

    If `attr` is `optional` and None, all nodes are in one group, which has no name.
    """
    if optional and attr is None:
        check_missing(missing)
        return [Groups(np.zeros(len(source), np.int64), [])]
    attributes = read_attributes(source, attr, missing)
    for _, names, _ in attributes:
        if len(names) > MAX_GROUPS:
            text = (
                "`attr` has {:,} distinct values ({}), but a search takes at most {:,} "
                "groups. Is it an id or a continuous value? Bin it first, {}"
            )
            how = Either("for example with pandas.qcut(values, 4)", "with --bands")
            examples = show_some(names)
            raise ValueError(Message(text, len(names), examples, MAX_GROUPS, how))
    return attributes


def label_of(source: Source, attr: Attr) -> Hashable:
    """Return what an attribute is called, or None if it has no name."""
    if isinstance(attr, list | tuple) and all(isinstance(p, str) for p in attr):
        return tuple(attr) if set(attr) <= set(source.attribute_names) else None
    name: Any = name_of(attr) if is_collection(attr) else attr
    return None if isinstance(attr, Counts | Separately) else name


def _distinct(names: list[Hashable], noun: str) -> list[Hashable]:
    """Return the names, with a number for each that is None or repeated."""
    labels: list[Hashable] = []
    for number, name in enumerate(names, 1):
        labels.append(f"{noun} {number}" if name is None or name in labels else name)
    return labels


def _read_counts(source: Source, counts: Counts) -> Groups:
    columns, names = _columns(source, counts.parts)
    if not columns:
        raise ValueError("the table of counts has no columns")
    named = zip(columns, names, strict=True)
    table = np.column_stack([_whole_numbers(source, *column) for column in named])
    if not 0 < (total := int(table.sum())) <= MAX_PEOPLE:
        advice = "; count in tens or thousands" if total else ""
        raise ValueError(
            f"the counts add up to {total:,} people, but the total must be from 1 to "
            f"{MAX_PEOPLE:,} for exact results{advice}"
        )
    if (table.sum(axis=1) == 1).all():  # each node is one person
        return Groups(*encode([names[i] for i in table.argmax(axis=1).tolist()]))
    present = np.flatnonzero(table.any(axis=0))
    return Groups(np.ascontiguousarray(table[:, present]), [names[i] for i in present])


def _columns(
    source: Source, parts: tuple[Any, ...]
) -> tuple[list[Any], list[Hashable]]:
    """Return each group's values in node order, and the groups' names."""
    table = parts[0] if len(parts) == 1 else None
    if is_frame(table):
        columns = columns_of(table)
        names = _distinct([name for name, _ in columns], "group")
        return [node_values(source, column) for _, column in columns], names
    is_nested = isinstance(table, list | tuple) and any(map(is_collection, table[:1]))
    if is_nested or getattr(table, "ndim", 0) == 2:
        dense = parts[0].toarray() if hasattr(table, "toarray") else parts[0]
        rows = np.array(dense, object)
        if rows.ndim != 2 or len(rows) != len(source):
            raise ValueError(
                f"a table of counts needs {len(source):,} rows of equal length, one "
                f"for each node, but its shape is {rows.shape}"
            )
        warn_if_indexed_by_node(source, rows.tolist(), "attr")
        return rows.T.tolist(), [f"group {i + 1}" for i in range(rows.shape[1])]
    names = _distinct([label_of(source, part) for part in parts], "group")
    return [node_values(source, part) for part in parts], names


def _whole_numbers(source: Source, values: list[Any], name: Hashable) -> Ints:
    numbers = as_floats(values)
    usable = (numbers >= 0) & (numbers <= MAX_PEOPLE) & (np.floor(numbers) == numbers)
    if not usable.all():
        at = int(usable.argmin())
        value = values[at]
        found = "no count" if is_missing(value) else f"the count {show(value)}"
        raise ValueError(
            f"node {show(source.nodes[at])} has {found} for {show(name)}, but a count "
            f"must be a whole number from 0 to {MAX_PEOPLE:,}"
        )
    return numbers.astype(np.int64)
