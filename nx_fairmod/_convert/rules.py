"""Read the rules on single nodes, which teams and communities share."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._kernels.structures.arrays import NONE, Bools, Floats, Ints
from .graphs import Source
from .groups import read_groups
from .keys import is_keyed, match_keys, warn_if_indexed_by_node
from .lookup import is_collection, suggest
from .messages import Either, Message, show
from .names import captions
from .options import check_number
from .values import (
    NUMBERS,
    as_float,
    as_floats,
    as_list,
    columns_of,
    first_unhashable,
    is_column,
    is_frame,
    is_missing,
    name_of,
)

#: A mean's default tolerance, in standard errors of a random team's mean.
_STANDARD_ERRORS = 0.5
#: The size to assume if the number of communities is free. The default tolerance is
#: then a tenth of a standard deviation.
_USUAL_SIZE = 25
#: What rounding may add to a mean, relative to its tolerance and to the scores.
_ROUNDING = 1e-9
_ROUNDING_OF_SCORES = 1e-12


class Minority(NamedTuple):
    """People of whom a team should have none, or at least two."""

    label: str
    value: str
    members: Bools


class Score(NamedTuple):
    """Each person's number, or NaN, and how far a team's mean may be from all's."""

    label: str
    values: Floats
    tolerance: float

    @property
    def leeway(self) -> float:
        """The tolerance, with what rounding may add to a mean."""
        largest = float(np.nanmax(abs(self.values)))
        return self.tolerance * (1 + _ROUNDING) + _ROUNDING_OF_SCORES * largest

    def decimals(self, gap: float = math.inf) -> int:
        """Return enough decimal places to show the tolerance, and a `gap` beyond it."""
        step = min(self.tolerance / 10 or 0.01, gap)
        return min(max(0, math.ceil(-math.log10(step))), 12)


def read_sets(source: Source, argument: str, given: Any) -> list[list[int]]:
    """Return the sets of `together` or `apart` that have two nodes, by position."""
    if is_frame(given):
        raise TypeError(
            f"{argument} must be a list of collections of nodes, not a table; if each "
            "row is one collection, pass a list of the rows"
        )
    items = as_list(given) if is_collection(given) else [] if given is None else [given]
    for item in items:
        if not is_collection(item):
            raise TypeError(
                f"{argument} must be a list of collections of nodes, such as "
                f"[('Ann', 'Ben')], but it holds {show(item)}"
            )
    lists = list(map(as_list, items))
    keys = [key for listed in lists for key in listed]
    if (at := first_unhashable(keys)) != NONE:
        raise TypeError(f"{argument} holds {show(keys[at])}, which cannot be a node")
    position = _positions(source, argument, dict.fromkeys(keys, "a rule"))[0]
    for listed in lists if argument == "apart" else ():
        if len(set(listed)) < len(listed):
            twice = Counter(listed).most_common(1)[0][0]
            raise ValueError(f"apart asks to keep {show(twice)} apart from themselves")
    sets = ([position[k] for k in dict.fromkeys(s) if k in position] for s in lists)
    return [nodes for nodes in sets if len(nodes) > 1]


def read_pins(source: Source, pinned: Any, what: str = "labels") -> dict[int, Any]:
    """Return the label of each pinned node by its position, in the order given."""
    if pinned is None:
        return {}
    if is_column(pinned) and not is_keyed(pinned) and len(pinned) == len(source):
        warn_if_indexed_by_node(source, as_list(pinned), "pinned")
        return {v: x for v, x in enumerate(as_list(pinned)) if not is_missing(x)}
    if not is_keyed(pinned):
        raise TypeError(f"pinned must map nodes to {what}, not {show(pinned)}")
    position, labels = _positions(source, "pinned", pinned)
    pins = ((position.get(key), label) for key, label in labels.items())
    return {v: label for v, label in pins if v is not None and not is_missing(label)}


def read_places(source: Source, pinned: Any, count: int, noun: str) -> dict[int, int]:
    """Return the same, where each label is the number of one of `count` places."""
    pins = read_pins(source, pinned, f"{noun} numbers")
    for v, place in pins.items():
        number = np.nan if isinstance(place, str | bytes | bool) else as_float(place)
        if not (number.is_integer() and 0 <= number < count):
            node = Either(show(source.nodes[v]), "a node")  # the command has positions
            raise ValueError(
                Message("`pinned` puts {} in ", node)
                + f"{noun} {show(place)}, but the {noun}s are numbered 0 to {count - 1}"
            )
    return {v: int(place) for v, place in pins.items()}


def _positions(
    source: Source, argument: str, keyed: Any
) -> tuple[dict[Hashable, int], Mapping[Hashable, Any]]:
    """Return where the node of each key stands, and the keys' values.

    Only the key of a leaver may have no node.
    """
    if not len(keyed):
        return {}, {}
    match = match_keys(source, keyed, argument)
    counts = Counter(match.keys)
    for key in match.mapping:
        if not counts[key] and key not in source.leavers:
            raise ValueError(
                f"{argument} names {show(key)}, which is not a node of G; "
                f"{suggest(key, match.keys)}"
            )
        if counts[key] > 1:
            raise ValueError(
                f"{argument} names {show(key)}, which is the name of {counts[key]} "
                "nodes; give the node itself"
            )
    return dict(zip(match.keys, range(len(source)), strict=True)), match.mapping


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
        has_columns = any(map(is_collection, mapping.values()))
        if has_columns or any(map(self._is_name, mapping)):
            return False
        return match_keys(self.source, mapping, "attr", quiet=True).matched() > 0

    def _is_in_node_order(self, items: list[Any]) -> bool:
        """Tell one value for each node from a list of names, which do not repeat."""
        if len(items) != len(self.source) or any(map(is_collection, items)):
            return False
        names = all(isinstance(item, str) or self._is_name(item) for item in items)
        return not names or len(set(items)) < len(items)


def read_never_alone(reader: AttributeReader, given: Any) -> list[Minority]:
    """Return each minority once."""
    found = (_minority(reader.read("never_alone", a), v) for a, v in _pairs(given))
    return list({(m.label, m.value): m for m in found}.values())


def read_means(reader: AttributeReader, given: Any, count: int) -> list[Score]:
    """Return the scores to even out over `count` teams, or over any number if 0."""
    size = len(reader.source) / count if count else _USUAL_SIZE
    return [_score(reader, key, entry, size) for key, entry in reader.entries(given)]


def _pairs(never_alone: Any) -> list[Any]:
    if isinstance(never_alone, Mapping):
        return list(never_alone.items())
    pairs = [] if never_alone is None else never_alone
    pairs = as_list(pairs) if is_collection(pairs) else [pairs]
    if len(pairs) == 2 and not is_collection(pairs[1]):
        return [pairs]
    for pair in pairs:
        if not (isinstance(pair, tuple | list) and len(pair) == 2):
            raise TypeError(
                "never_alone must be a list of (attribute, value) pairs, such as "
                f"[('gender', 'f')], but it holds {show(pair)}"
            )
    return pairs


def _minority(column: CodedColumn, value: Any) -> Minority:
    if not isinstance(value, Hashable) or value not in column.values:
        raise ValueError(
            f"never_alone names the value {show(value)}, which nobody has for "
            f"{column.label}; {suggest(value, column.values)}"
        )
    code = column.values.index(value)
    return Minority(column.label, captions(column.values)[code], column.codes == code)


def _score(reader: AttributeReader, label: Hashable, entry: Any, size: float) -> Score:
    attr, tolerance = entry, None
    is_pair = isinstance(entry, tuple | list) and len(entry) == 2
    if label is not None and not is_collection(entry):  # {"age": 0.5}
        attr, tolerance = label, entry
    elif is_pair and not isinstance(entry[0], NUMBERS):
        attr, tolerance = entry
    column = reader.read("means", attr, label)
    values = _numbers(column, reader.source)
    if tolerance is None:
        tolerance = _STANDARD_ERRORS * np.nanstd(values) / math.sqrt(size)
    name = Message("the tolerance of `means` {}", column.label)
    return Score(column.label, values, check_number(name, tolerance))


def _numbers(column: CodedColumn, source: Source) -> Floats:
    numbers = as_floats(column.values)
    # Past this size the squares behind the default tolerance would overflow.
    if not (usable := abs(numbers) < 1e100).all():
        code = usable.argmin()
        node = source.nodes[int((column.codes == code).argmax())]
        raise ValueError(
            f"means needs numbers, but {show(node)} has the {column.label} "
            f"{show(column.values[code])}; give None to someone without a value"
        )
    return np.append(numbers, np.nan)[column.codes]
