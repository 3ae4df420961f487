"""Read the rules that go before wishes, and may be missed if they cannot be met."""

from typing import Any, NamedTuple

import numpy as np

from .._convert import Source
from .._convert.groups import MAX_GROUPS
from .._convert.messages import Message
from .._convert.options import check_count
from .._convert.rules import (
    AttributeReader,
    CodedColumn,
    Minority,
    Score,
    read_means,
    read_never_alone,
)
from .._display import captions
from .._kernels.structures.arrays import NONE
from .._promises.balance import Attribute, Balance
from .._promises.base import Promise
from .._promises.means import Means
from .._promises.min_friends import MinFriends
from .._promises.never_alone import NeverAlone


class FirmRules(NamedTuple):
    """The firm rules, the gravest first."""

    min_friends: int
    never_alone: list[Minority]
    balance: list[Attribute]
    means: list[Score]

    def promises(self, wishes: Any = None) -> tuple[Promise, ...]:
        """Return them as promises. Without the `wishes`, they can only be worded."""
        return (
            MinFriends(self.min_friends, wishes),
            NeverAlone(self.never_alone),
            Balance(self.balance),
            Means(self.means),
        )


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
    scores = read_means(reader, means, n_teams)
    return FirmRules(
        min(needed, len(source)),
        read_never_alone(reader, never_alone),
        list({attribute.label: attribute for attribute in attributes}.values()),
        scores,
    )


def _attribute(column: CodedColumn) -> Attribute:
    if len(column.values) > MAX_GROUPS:  # surely an id or a score
        text = (
            "`balance` takes at most {:,} values, but {} has {:,}; if it is a score, "
            "pass it as `means`"
        )
        raise ValueError(Message(text, MAX_GROUPS, column.label, len(column.values)))
    try:
        order = sorted(range(len(column.values)), key=column.values.__getitem__)
    except TypeError:  # values of several types keep the order they came in
        order = list(range(len(column.values)))
    codes = np.append(np.argsort(order), NONE)[column.codes]
    return Attribute(column.label, captions([column.values[i] for i in order]), codes)
