"""The one object that holds a caller's promises, for every entry point."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from .._convert import Groups, Source
from .._convert.messages import Message
from .._convert.options import check_number
from .._kernels.structures.arrays import Ints
from .constraints.averages import AverageBounds
from .constraints.cohesion import Connectedness, MinNeighbours
from .constraints.means import Means
from .constraints.node_sets import Apart, Minorities, Pinned, Together
from .constraints.promise import Promise, listed
from .constraints.ratio import USUAL_RATIO, Ratio
from .constraints.shares import Shares
from .constraints.sizes import SizeLimits
from .must_link import join_units

#: Every kind of promise, in the order in which arguments are checked.
KINDS: tuple[type[Promise], ...] = (
    Ratio,
    AverageBounds,
    Shares,
    SizeLimits,
    Connectedness,
    MinNeighbours,
    Pinned,
    Together,
    Apart,
    Minorities,
    Means,
)
_REPLACE_RATIO = [k for kind in KINDS if kind.replaces_ratio for k in kind.keywords]

P = TypeVar("P", bound=Promise)


@dataclass(frozen=True)
class Promises:
    """The groups, and one promise of each kind. Iteration yields those in force."""

    groups: tuple[Groups, ...]
    by_kind: dict[type[Promise], Any]

    def __iter__(self) -> Iterator[Promise]:
        return filter(None, self.by_kind.values())

    def __getitem__(self, kind: type[P]) -> P:
        promise: P = self.by_kind[kind]
        return promise

    @property
    def attributes(self) -> tuple[Ints, ...]:
        """The codes or counts of each attribute."""
        return tuple(groups.codes for groups in self.groups)

    @property
    def ratio(self) -> Ratio:
        """The fairness ratio."""
        return self[Ratio]

    @property
    def sizes(self) -> SizeLimits:
        """The limits on number and size."""
        return self[SizeLimits]

    @property
    def planned(self) -> list[Promise]:
        """The promises in force that quotas can stand in for."""
        return [p for p in self if isinstance(p, Ratio | Shares | SizeLimits)]

    def units(self) -> Ints | None:
        """Return each node's unit, if some nodes are pinned or promised together."""
        if not (sets := self[Together].sets + self[Pinned].sets):
            return None
        firsts = np.repeat([nodes[0] for nodes in sets], list(map(len, sets)))
        alone = np.arange(len(self.attributes[0]))
        return join_units(alone, firsts, np.concatenate(sets))

    @property
    def needs_paths(self) -> bool:
        """Whether only paths can bring some nodes together or apart."""
        sets = self[Pinned] or self[Together] or self[Apart]
        return bool(sets and self[Connectedness])

    def replacing(self, *promises: Promise) -> "Promises":
        """Return the promises with these in the place of those of their kinds."""
        return replace(self, by_kind=self.by_kind | {type(p): p for p in promises})

    def without(self, *promises: Promise) -> "Promises":
        """Return the promises with these waived. Limits on size cannot be."""
        return self.replacing(*(type(promise)() for promise in promises))

    def reordered(self, order: Ints) -> "Promises":
        """Return the promises for a graph whose node ``i`` is ``order[i]`` here."""
        groups = tuple(g._replace(codes=g.codes[order]) for g in self.groups)
        moved = (promise.reordered(order) for promise in self)
        return replace(self.replacing(*moved), groups=groups)

    def describe(self) -> Message:
        """Return the promises in force, as arguments."""
        others = listed(p.describe() for p in self if p is not self.sizes)
        return Message(" with ").join(filter(None, [others, self.sizes.describe()]))

    def advice(self) -> Message:
        """Return a sentence on how to loosen them, without its full stop."""
        sizes_first = sorted(self, key=lambda promise: promise is not self.sizes)
        return "You can " + Message(", or ").join(p.advice() for p in sizes_first)


def read_promises(source: Source, attributes: list[Groups], **given: Any) -> Promises:
    """Check the arguments that make promises; any that are left out promise nothing."""
    if len(source) and not attributes[0].names:  # attr=None
        for name in "min_ratio", "slack", *_REPLACE_RATIO:
            if given.pop(name, None) not in (None, 0, "auto"):
                raise ValueError(Message("`{}` needs groups, but `attr=None`", name))
    if isinstance(ratio := given.get("min_ratio"), str) and ratio == "auto":
        given["min_ratio"] = _automatic_ratio(given)
    by_kind = {}
    for kind in KINDS:
        own = {k: v for k, v in given.items() if k in kind.keywords + kind.also_reads}
        by_kind[kind] = kind.read(source, attributes, **own)
    for name in set(given).difference(*(kind.keywords for kind in KINDS)):
        raise TypeError(Message("there is no promise called `{}`", name))
    return Promises(tuple(attributes), by_kind)


def _automatic_ratio(given: dict[str, Any]) -> float:
    """Return the usual ratio, or 0 if another promise says what is fair."""
    other = next((name for name in _REPLACE_RATIO if given.get(name) is not None), None)
    slack = check_number("slack", given.get("slack", 0))
    if other and slack and given.get("shares") is None:
        text = "`slack` loosens the ratio, not `{}`; leave it out, or give `min_ratio`"
        raise ValueError(Message(text, other))
    return 0.0 if other else USUAL_RATIO
