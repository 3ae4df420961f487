"""Read the rules that go before wishes, and may be missed if they cannot be met."""

import math
from collections.abc import Hashable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from .._convert import Source
from .._convert.lookup import is_collection, suggest
from .._convert.messages import Message, show
from .._convert.options import check_count, check_number
from .._convert.values import as_float, as_list
from .._display import captions
from .._kernels.structures.arrays import NONE, Bools, Floats, Ints
from ._attributes import AttributeReader, CodedColumn

#: A mean's default tolerance, in standard errors of a random team's mean.
_STANDARD_ERRORS = 0.5


class Minority(NamedTuple):
    """People of whom a team should have none, or at least two."""

    label: str
    value: str
    members: Bools


class Attribute(NamedTuple):
    """Each person's value as a position in `values`, or NONE."""

    label: str
    values: list[str]
    codes: Ints


class Score(NamedTuple):
    """Each person's number, or NaN, and how far a team's mean may be from all's."""

    label: str
    values: Floats
    tolerance: float

    def decimals(self, gap: float = math.inf) -> int:
        """Return enough decimal places to show the tolerance, and a `gap` beyond it."""
        step = min(self.tolerance / 10 or 0.01, gap)
        return min(max(0, math.ceil(-math.log10(step))), 12)


class FirmRules(NamedTuple):
    """The firm rules, the gravest first."""

    min_friends: int
    never_alone: list[Minority]
    balance: list[Attribute]
    means: list[Score]


def read_firm_rules(
    source: Source,
    n_teams: int,
    min_friends: Any,
    never_alone: Any,
    balance: Any,
    means: Any,
) -> FirmRules:
    """Return the rules, with each attribute read from the graph or as given."""
    needed = check_count("min_friends", min_friends, low=0)
    if not len(source):
        return FirmRules(0, [], [], [])
    reader = AttributeReader(source)
    attributes = [
        _attribute(reader.read("balance", attr, label))
        for label, attr in reader.entries(balance)
    ]
    scores = [
        _score(reader, label, entry, n_teams) for label, entry in reader.entries(means)
    ]
    minorities = [
        _minority(reader.read("never_alone", attr), value)
        for attr, value in _pairs(never_alone)
    ]
    return FirmRules(
        min(needed, len(source)),
        list({(m.label, m.value): m for m in minorities}.values()),
        list({attribute.label: attribute for attribute in attributes}.values()),
        scores,
    )


def _attribute(column: CodedColumn) -> Attribute:
    column.refuse_too_many_values()
    try:
        order = sorted(range(len(column.values)), key=column.values.__getitem__)
    except TypeError:  # values of several types keep the order they came in
        order = list(range(len(column.values)))
    codes = np.append(np.argsort(order), NONE)[column.codes]
    return Attribute(column.label, captions([column.values[i] for i in order]), codes)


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


def _score(reader: AttributeReader, label: Hashable, entry: Any, n_teams: int) -> Score:
    attr, tolerance = entry, None
    if label is not None and not is_collection(entry):  # {"age": 0.5}
        attr, tolerance = label, entry
    elif (
        isinstance(entry, tuple | list) and len(entry) == 2 and not _is_number(entry[0])
    ):
        attr, tolerance = entry
    column = reader.read("means", attr, label)
    values = _numbers(column, reader.source)
    if tolerance is None:
        team_size = len(values) / n_teams
        tolerance = _STANDARD_ERRORS * np.nanstd(values) / math.sqrt(team_size)
    name = Message("the tolerance of `means` {}", column.label)
    return Score(column.label, values, check_number(name, tolerance))


def _is_number(value: object) -> bool:
    return isinstance(value, Real | Decimal | np.bool_)


def _numbers(column: CodedColumn, source: Source) -> Floats:
    numbers = np.array(
        [as_float(v) if _is_number(v) else np.nan for v in column.values]
    )
    # Past this size the squares behind the default tolerance would overflow.
    for code in np.flatnonzero(~(abs(numbers) < 1e100))[:1]:
        node = source.nodes[int((column.codes == code).argmax())]
        raise ValueError(
            f"means needs numbers, but {show(node)} has the {column.label} "
            f"{show(column.values[code])}; give None to someone without a value"
        )
    return np.append(numbers, np.nan)[column.codes]
