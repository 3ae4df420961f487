"""The one object that holds a caller's promises, for every entry point."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from .._convert import Groups, Source
from .._convert.messages import Message
from .._convert.options import check_number
from .._kernels.structures.arrays import Ints
from .constraints.averages import AverageBounds
from .constraints.cohesion import Connectedness, MinNeighbours
from .constraints.promise import Promise, listed
from .constraints.ratio import USUAL_RATIO, Ratio
from .constraints.sizes import SizeLimits

#: Every kind of promise, in the order in which arguments are checked.
KINDS: tuple[type[Promise], ...] = (
    Ratio,
    AverageBounds,
    SizeLimits,
    Connectedness,
    MinNeighbours,
)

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
    if isinstance(ratio := given.get("min_ratio"), str) and ratio == "auto":
        given["min_ratio"] = _automatic_ratio(given)
    by_kind = {}
    for kind in KINDS:
        own = {name: given.pop(name) for name in kind.keywords if name in given}
        by_kind[kind] = kind.read(source, attributes, **own)
    for name in given:
        raise TypeError(Message("there is no promise called `{}`", name))
    return Promises(tuple(attributes), by_kind)


def _automatic_ratio(given: dict[str, Any]) -> float:
    """Return the usual ratio, or 0 if another promise says what is fair."""
    names = (name for kind in KINDS if kind.replaces_ratio for name in kind.keywords)
    other = next((name for name in names if given.get(name) is not None), None)
    if other and check_number("slack", given.get("slack", 0)):
        text = "`slack` loosens the ratio, not `{}`; leave it out, or give `min_ratio`"
        raise ValueError(Message(text, other))
    return 0.0 if other else USUAL_RATIO
