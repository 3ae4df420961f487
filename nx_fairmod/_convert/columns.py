"""Find the attributes that rules name, or take the columns that they hold."""

import math
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._kernels.structures.arrays import Ints
from .graphs import Source
from .groups import read_groups
from .keys import match_keys
from .lookup import is_collection, suggest
from .messages import show
from .names import captions
from .values import as_list, columns_of, is_column, is_frame, name_of


class CodedColumn(NamedTuple):
    """Each person's value as a position in `values`, or NONE."""

    label: str
    values: list[Any]
    codes: Ints


class AttributeReader:
    """The graph's attributes, and the columns given so far under their names."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._named: dict[Hashable, CodedColumn] = {}
        self._unnamed: dict[int, tuple[Any, CodedColumn]] = {}

    def entries(self, given: Any) -> list[tuple[Hashable, Any]]:
        """Return a rule's entries, each with its key if they came in a mapping."""
        if given is None:
            return []
        if is_frame(given):
            return columns_of(given)
        if not is_collection(given) or is_column(given):
            return [(None, given)]
        if isinstance(given, Mapping):
            return [(None, given)] if self._is_by_node(given) else list(given.items())
        items = as_list(given)
        if self._is_in_node_order(items):
            return [(None, items)]
        return [(None, item) for item in items]

    def read(self, argument: str, attr: Any, key: Hashable = None) -> CodedColumn:
        """Return the column that `attr` names or holds; `key` gives it a name."""
        if not is_collection(attr) or (isinstance(attr, tuple) and self._is_name(attr)):
            return self._by_name(argument, attr)
        if id(attr) in self._unnamed:
            return self._unnamed[id(attr)][1]
        name = self._name_of(attr) if key is None else key
        count = len(self._unnamed) + 1
        name = f"attribute {count}" if name is None else name
        column = self._column(argument, attr, name)
        namesake = self._named.setdefault(name, column)
        if not np.array_equal(namesake.codes, column.codes):
            column = column._replace(label=f"{column.label} ({count})")
        self._unnamed[id(attr)] = attr, column  # held, so that its id stays its own
        return column

    def _name_of(self, attr: Any) -> Any:
        """Return the name of a Series, or the names in an intersection, or None."""
        if isinstance(attr, list | tuple):
            return tuple(attr) if all(map(self._is_name, attr)) else None
        return name_of(attr)

    def _by_name(self, argument: str, name: Hashable) -> CodedColumn:
        if name not in self._named:
            known = [*self.source.attribute_names, *self._named]
            if name not in known:
                advice = f"G has none, so pass the values: {{{show(name)}: values}}"
                raise ValueError(
                    f"{argument} names {show(name)}, which is not a node attribute; "
                    f"{suggest(name, known) if known else advice}"
                )
            self._named[name] = self._column(argument, name, name)
        return self._named[name]

    def _column(self, argument: str, attr: Any, name: Hashable) -> CodedColumn:
        label = captions([name], math.inf)[0]
        try:
            groups = read_groups(self.source, attr, "ignore")
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"{argument} cannot use {label}: {error}") from None
        return CodedColumn(label, groups.names, groups.codes)

    def _is_name(self, value: object) -> bool:
        return any(
            type(value) is type(n) and value == n for n in self.source.attribute_names
        )

    def _is_by_node(self, mapping: Mapping[Any, Any]) -> bool:
        """Tell ``{node: value}`` from ``{name: tolerance}`` and ``{name: column}``."""
        if any(map(is_collection, mapping.values())) or any(
            map(self._is_name, mapping)
        ):
            return False
        return match_keys(self.source, mapping, "attr", quiet=True).matched() > 0

    def _is_in_node_order(self, items: list[Any]) -> bool:
        """Tell one value for each node from a list of names, which do not repeat."""
        if len(items) != len(self.source) or any(map(is_collection, items)):
            return False
        names = all(isinstance(item, str) or self._is_name(item) for item in items)
        return not names or len(set(items)) < len(items)
