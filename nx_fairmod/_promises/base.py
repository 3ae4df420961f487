"""What every promise has to offer, and what it is given for that."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, ClassVar, NamedTuple, Self, TypeAlias

import networkx as nx
import numpy as np

from .._constraints.base import Constraint
from .._convert import Groups
from .._convert.messages import Message
from .._kernels.constraints.penalties import HARD, Priority
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import NONE, Bools, Ints
from .._kernels.structures.csr import CSR
from .._kernels.structures.membership import is_counts
from .._kernels.structures.network import Network
from .bounds import Limits, ShareBounds
from .words import Words

#: A bound is clearly missed if it is missed by more than this factor.
CLEARLY_BELOW = 0.9

#: Sums a value for each node over each community.
Total: TypeAlias = Callable[[Any], Any]


class Facts(NamedTuple):
    """What is known before any search."""

    network: Network
    groups: tuple[Groups, ...]
    limits: Limits
    #: The arguments that set the `limits`.
    limits_given: Message


class Refutation(NamedTuple):
    """The reason why no partition keeps some promises, and the nodes that show it."""

    reason: Message
    nodes: Ints = np.zeros(0, np.int64)
    #: Whether the reason lacks its subject, which is the one node.
    of_node: bool = False


class ConstraintInput(NamedTuple):
    """What a promise may need to make its constraint."""

    edges: CSR
    #: The codes or counts of each attribute.
    attributes: tuple[Ints, ...]
    #: By node: its unit, if some nodes must stay together.
    units: Ints | None
    executor: Executor
    #: Only the firm rules of teams may stay violated.
    priority: Priority = HARD
    #: By node: the one that stands for its set, if links join a set instead of units.
    centres: Ints | None = None
    network: Network | None = None


class Candidate(NamedTuple):
    """A partition to check. Its labels may have gaps."""

    network: Network
    groups: tuple[Groups, ...]
    labels: Ints
    words: Words = Words()

    def total(self, values: Any) -> Any:
        """Return the sum of a value for each node over each community."""
        return np.bincount(self.labels, values)

    def among(self, counted: Bools) -> "Candidate":
        """Return the partition in which only these nodes have a group."""
        groups = tuple(
            g._replace(
                codes=g.codes * counted[:, None]
                if is_counts(g.codes)
                else np.where(counted, g.codes, NONE)
            )
            for g in self.groups
        )
        return self._replace(groups=groups)


class Violation(NamedTuple):
    """One place where a partition breaks a promise.

    Attributes
    ----------
    rule : str
        The keyword that made the promise, such as ``"max_size"``.
    communities : tuple
        The communities at fault. There are none if it is the partition as a whole.
    text : str
        The fault, as a sentence.
    nodes : tuple
        The nodes concerned, unless that is simply all of those communities.
    attribute : hashable or None
        The attribute whose group is out of range, if it has a name.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fairness_report
    >>> report = fairness_report(nx.path_graph(4), list("aabb"), list("fmfm"))
    >>> [violation] = report.violations(apart=[(2, 3)])
    >>> violation.rule, violation.communities, violation.nodes
    ('apart', ('b',), (2, 3))
    """

    # A promise gives communities and nodes by number, and a report by name.
    rule: str
    communities: tuple[Any, ...]
    text: str
    nodes: tuple[Any, ...] = ()
    attribute: Any = None


class Promise:
    """Something that a caller asks of a partition. It is false if it asks nothing.

    Each kind is a dataclass, and by default its first field is what it asks.
    """

    #: The arguments of the public functions that `read` takes.
    keywords: ClassVar[tuple[str, ...]]
    #: Arguments of earlier kinds, already checked, that `read` takes too.
    also_reads: ClassVar[tuple[str, ...]] = ()
    #: A class method: the promise made by the source, the attributes and `keywords`.
    read: ClassVar[Callable[..., Any]]
    #: The text of `advice`, in which ``{}`` stands for the keyword.
    remedy: ClassVar[str]
    #: Whether the counts of the groups in each community decide if it is kept.
    on_counts: ClassVar[bool] = False
    #: Whether `narrowed` says all that it asks, so that quotas can stand in for it.
    is_bounds: ClassVar[bool] = False
    #: Whether it needs groups, and whether it takes the place of the default ratio.
    needs_groups: ClassVar[bool] = False
    replaces_ratio: ClassVar[bool] = False
    #: Whether it says nothing of people without any ties, as in a plain table.
    needs_ties: ClassVar[bool] = False
    #: Whether it keeps communities connected, so that only paths can join far nodes.
    connects: ClassVar[bool] = False

    @property
    def _asked(self) -> object:
        return next(iter(vars(self).values()))

    def __bool__(self) -> bool:
        return bool(self._asked)

    # Words

    def describe(self) -> Message:
        """Return the promise as arguments, for an error."""
        return Message("`{}={}`", self.keywords[0], self._asked)

    def advice(self) -> Message:
        """Return how to loosen it, to follow the words "You can"."""
        return Message(self.remedy, self.keywords[0])

    def in_words(self, words: Words) -> Iterator[str]:
        """Yield sentences that state the promise to someone who knows no Python."""
        raise NotImplementedError

    # Checks

    def violations(self, candidate: Candidate) -> Iterator[Violation]:
        """Yield each violation, recounted from the labels alone.

        Whether a community is at fault may depend only on its nodes and its number.
        """
        raise NotImplementedError

    def missed(self, total: Total) -> Bools:
        """Return a row for each of its rules, with the communities that break it.

        They may overlap. Only the promises that teams may miss have to answer.
        """
        raise NotImplementedError

    def terms(self, candidate: Candidate) -> Any:
        """Return a row for each community, if the promise is made of the partition.

        A partition keeps it if the sum of each column is low enough.
        """
        return np.zeros((candidate.labels.max() + 1, 0))

    def loosened(self) -> Self | None:
        """Return a clearly weaker promise, if nodes without ties could pad this one."""
        return None

    def padding(self, candidate: Candidate, counted: Bools) -> list[Violation]:
        """Return where it is clearly missed if only the `counted` nodes have groups."""
        if counted.all() or not counted.any() or not (weaker := self.loosened()):
            return []
        among = candidate.among(counted)
        places = {violation.communities for violation in weaker.violations(among)}
        found = self.violations(among) if places else ()
        return [violation for violation in found if violation.communities in places]

    # Proofs

    def refute(self, facts: Facts) -> Refutation | None:
        """Return a reason, if simple counting shows that it cannot be kept."""
        return None

    def narrowed(self, bounds: ShareBounds, attribute: int) -> ShareBounds:
        """Return the bounds on an attribute's shares, with any of its own."""
        return bounds

    @property
    def joined(self) -> tuple[Ints, ...]:
        """The sets of nodes that must each share a community."""
        return ()

    @property
    def separated(self) -> tuple[Ints, ...]:
        """The sets of nodes of which no two may share a community."""
        return ()

    @property
    def anchors(self) -> Ints:
        """The nodes that each stand for a different community."""
        return np.zeros(0, np.int64)

    def fixed_places(self, n: int) -> Ints | None:
        """Return the number of the community that each node must be in, or NONE."""
        return None

    # The search

    def reordered(self, order: Ints) -> Self:
        """Return the promise for a graph whose node ``i`` is node ``order[i]`` here."""
        return self

    def must_link(self, network: Network, units: Ints | None) -> Ints | None:
        """Return `units`, joined further where nodes had better move together."""
        return units

    def constraint(self, given: ConstraintInput) -> Constraint | None:
        """Return the constraint by which the search keeps the promise, if any."""
        return None

    def arranged(self, labels: Ints) -> Ints:
        """Return a result with its communities in the order that was promised."""
        return labels


def proved(reason: str) -> Exception:
    """Return the error for promises that no partition keeps."""
    error: Exception = nx.NetworkXUnfeasible(
        "the limits are proved impossible: " + reason
    )
    return error


def listed(messages: Iterable[Message]) -> Message:
    """Return the messages with commas between them."""
    return Message(", ").join(messages)
