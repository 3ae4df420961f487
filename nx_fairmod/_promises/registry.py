"""The list of all promises, and the one object that holds a caller's."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._constraints.proportions import share_range
from .._constraints.units import join_units
from .._convert import Groups, Source, read_search_attributes
from .._convert.messages import Message
from .._convert.options import check_number
from .._kernels.structures.arrays import NONE, Ints
from .._kernels.structures.membership import group_sizes, node_sizes
from .._kernels.structures.network import Network
from .apart import Apart
from .averages import MaxAverages
from .base import Candidate, Promise, Violation, listed
from .bounds import ShareBounds
from .connected import Connected
from .means import Means
from .min_neighbors import MinNeighbors
from .min_ratio import USUAL_RATIO, MinRatio
from .min_tie_ratio import MinTieRatio
from .never_alone import NeverAlone
from .pinned import Pinned
from .shares import Shares
from .sizes import Sizes
from .tallies import by_label
from .together import Together

#: Every kind of promise, in the order in which arguments are checked.
KINDS: tuple[type[Promise], ...] = (
    MinRatio,
    MaxAverages,
    Shares,
    MinTieRatio,
    Sizes,
    Connected,
    MinNeighbors,
    Pinned,
    Together,
    Apart,
    NeverAlone,
    Means,
)
KEYWORDS = tuple(keyword for kind in KINDS for keyword in kind.keywords)
_REPLACE_RATIO = [k for kind in KINDS if kind.replaces_ratio for k in kind.keywords]
NEED_GROUPS = [k for kind in KINDS if kind.needs_groups for k in kind.keywords]
NEED_TIES = [k for kind in KINDS if kind.needs_ties for k in kind.keywords]


@dataclass(frozen=True)
class Promises:
    """The groups, and one promise of each kind. Iteration yields those in force."""

    groups: tuple[Groups, ...]
    by_kind: dict[type[Promise], Any]

    def __iter__(self) -> Iterator[Promise]:
        return filter(None, self.by_kind.values())

    @property
    def attributes(self) -> tuple[Ints, ...]:
        """The codes or counts of each attribute."""
        return tuple(groups.codes for groups in self.groups)

    @property
    def ratio(self) -> MinRatio:
        """The fairness ratio, which holds unless the caller says otherwise."""
        ratio: MinRatio = self.by_kind[MinRatio]
        return ratio

    @property
    def sizes(self) -> Sizes:
        """The limits on number and size, which every partition has."""
        sizes: Sizes = self.by_kind[Sizes]
        return sizes

    def violations(self, network: Network, labels: Ints) -> Iterator[Violation]:
        """Yield every violation of a partition. This reads nothing of any search."""
        candidate = Candidate(network, self.groups, labels)
        for promise in self if len(labels) else ():
            yield from promise.violations(candidate)

    def are_kept(self, network: Network, labels: Ints) -> bool:
        """Return whether a partition keeps every promise."""
        return not any(self.violations(network, labels))

    def bounds(self, attribute: int) -> ShareBounds:
        """Return what the promises ask of the counts of one attribute."""
        sizes = group_sizes(self.attributes[attribute])
        bounds = ShareBounds(self.sizes, sizes, *share_range(sizes, 0, 0))
        for promise in self:
            bounds = promise.narrowed(bounds, attribute)
        return bounds

    def units(self) -> Ints | None:
        """Return each node's unit, if some nodes must share a community."""
        if not (sets := [nodes for promise in self for nodes in promise.joined]):
            return None
        firsts = np.repeat([nodes[0] for nodes in sets], list(map(len, sets)))
        alone = np.arange(len(self.attributes[0]))
        return join_units(alone, firsts, np.concatenate(sets))

    def fixed_places(self) -> Ints:
        """Return the number of the community that each node must be in, or NONE."""
        n = len(self.attributes[0])
        each = (promise.fixed_places(n) for promise in self)
        return next((places for places in each if places is not None), np.full(n, NONE))

    @property
    def needs_paths(self) -> bool:
        """Whether only paths can bring some nodes together or apart."""
        connects = any(p.connects for p in self)
        return connects and any(p.joined + p.separated for p in self)

    def arranged(self, labels: Ints) -> Ints:
        """Return a result with its communities in the order that was promised."""
        for promise in self:
            labels = promise.arranged(labels)
        return labels

    def replacing(self, *promises: Promise) -> "Promises":
        """Return the promises with these in the place of those of their kinds."""
        return replace(self, by_kind=self.by_kind | {type(p): p for p in promises})

    def only(self, wanted: Callable[[Promise], object]) -> "Promises":
        """Return the promises with all others waived. Limits on size cannot be."""
        waived = (p for p in self if not wanted(p) and p is not self.sizes)
        return self.replacing(*(type(promise)() for promise in waived))

    def keeping(self, sets: tuple[Ints, ...]) -> "Promises":
        """Return the promises under which each of `sets` has a community of its own."""
        together, apart = (self.by_kind[kind].sets for kind in (Together, Apart))
        firsts = np.array([nodes[0] for nodes in sets])
        return self.replacing(Together(together + sets), Apart((*apart, firsts)))

    def with_limits(self, **limits: float) -> "Promises":
        """Return the promises with other numbers for some keywords, unchecked."""
        each = ((p, limits.keys() & vars(p)) for p in self.by_kind.values())
        return self.replacing(
            *(replace(p, **{k: limits[k] for k in own}) for p, own in each if own)
        )

    def reordered(self, order: Ints) -> "Promises":
        """Return the promises for a graph whose node ``i`` is ``order[i]`` here."""
        groups = tuple(g._replace(codes=g.codes[order]) for g in self.groups)
        moved = (promise.reordered(order) for promise in self)
        return replace(self.replacing(*moved), groups=groups)

    def with_room(self, room: float, slack: float = 0.0) -> "Promises":
        """Return the promises with all bounds on shares as fixed ranges.

        These are narrower by `room` at each end, and allow `slack` more.
        """
        if not any(p.is_bounds and p.needs_groups for p in self):
            return self
        each = list(map(self.bounds, range(len(self.groups))))
        ranges = tuple(bounds.with_room(room) for bounds in each)
        return self.replacing(MinRatio(), Shares(ranges, each[0].slack + slack))

    def among(self, nodes: Ints) -> "Promises":
        """Return the promises for a subgraph. They must come from `with_room`."""
        groups, kept = zip(*(g.among(nodes) for g in self.groups), strict=True)
        shares, sizes = self.by_kind[Shares], node_sizes(groups[0].codes)
        ranges = tuple(
            ends[:, present] if len(present) else np.array([[0.0], [1.0]])
            for ends, present in zip(shares.ranges, kept, strict=False)
        )
        total, empty = int(sizes.sum()), int(np.count_nonzero(sizes == 0))
        most = min(self.sizes.max_size, total)
        part = self.with_limits(total=total, empty_nodes=empty, max_size=most)
        return replace(part.replacing(replace(shares, ranges=ranges)), groups=groups)

    def joining(self, labels: Ints) -> "Promises":
        """Return the promises with each community of `labels` kept together."""
        sets = (nodes for _, nodes in by_label(np.arange(len(labels)), labels))
        return self.replacing(Together(tuple(s for s in sets if len(s) > 1)))

    def describe(self) -> Message:
        """Return the promises in force, as arguments."""
        others = listed(p.describe() for p in self if p is not self.sizes)
        return Message(" with ").join(filter(None, [others, self.sizes.describe()]))

    def advice(self) -> Message:
        """Return a sentence on how to loosen them, without its full stop."""
        sizes_first = sorted(self, key=lambda promise: promise is not self.sizes)
        return "You can " + Message(", or ").join(p.advice() for p in sizes_first)


def promise_arguments(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of a function's arguments, its ``locals()``, that make promises."""
    return {name: arguments[name] for name in KEYWORDS if name in arguments}


def read_call(
    source: Source, arguments: Mapping[str, Any], optional: bool = True
) -> Promises:
    """Read `attr` and the promises from a public function's ``locals()``.

    If `attr` is `optional`, None means no groups.
    """
    attr, missing = arguments["attr"], arguments["missing"]
    groups = read_search_attributes(source, attr, missing, optional)
    return read_promises(source, groups, **promise_arguments(arguments))


def read_promises(source: Source, groups: list[Groups], **given: Any) -> Promises:
    """Check the arguments that make promises; any that are left out promise nothing."""
    if unknown := [name for name in given if name not in KEYWORDS]:
        raise TypeError(Message("there is no promise called `{}`", unknown[0]))
    if len(source) and not groups[0].names:  # attr=None
        for name in NEED_GROUPS:
            if given.pop(name, None) not in (None, 0, "auto"):
                fault = "`{}` needs groups, but `attr=None` gives none"
                raise ValueError(Message(fault, name))
    if isinstance(ratio := given.get("min_ratio"), str) and ratio == "auto":
        given["min_ratio"] = _automatic_ratio(given)
    by_kind = {}
    for kind in KINDS:
        own = {k: v for k, v in given.items() if k in kind.keywords + kind.also_reads}
        by_kind[kind] = kind.read(source, groups, **own)
    return Promises(tuple(groups), by_kind)


def _automatic_ratio(given: dict[str, Any]) -> float:
    """Return the usual ratio, or 0 if another promise says what is fair."""
    other = next((name for name in _REPLACE_RATIO if given.get(name) is not None), None)
    slack = check_number("slack", given.get("slack", 0))
    if other and slack and given.get("shares") is None:
        text = "`slack` loosens the ratio, not `{}`; leave it out, or give `min_ratio`"
        raise ValueError(Message(text, other))
    return 0.0 if other else USUAL_RATIO
