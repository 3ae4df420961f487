"""What a promise has to offer: its reading, its words and its constraint."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import networkx as nx

from ..._convert.messages import Message
from ..._kernels.runtime.executor import Executor
from ..._kernels.structures.arrays import Ints
from ..._kernels.structures.csr import CSR
from ..._kernels.structures.network import Network
from .base import Constraint

if TYPE_CHECKING:
    from ..promises import Promises


class Setting(NamedTuple):
    """What a promise may need to make its constraint."""

    edges: CSR
    #: The codes or counts of each attribute.
    attributes: tuple[Ints, ...]
    #: By node: its unit, if some nodes must stay together.
    units: Ints | None
    executor: Executor


class Promise:
    """Something that a caller asks of a partition. It is false if it asks nothing.

    `verify` checks each promise from its fields, and calls none of its methods.
    """

    #: The arguments of the public functions that `read` takes.
    keywords: ClassVar[tuple[str, ...]]
    #: Arguments of earlier kinds, already checked, that `read` takes too.
    also_reads: ClassVar[tuple[str, ...]] = ()
    #: A class method that takes the source, the attributes and any of `keywords`.
    read: ClassVar[Callable[..., Any]]
    #: Whether the counts of the groups in each community decide if it is kept.
    on_counts: ClassVar[bool] = False
    #: Whether ``min_ratio="auto"`` means no ratio, once any of `keywords` is given.
    replaces_ratio: ClassVar[bool] = False

    def describe(self) -> Message:
        """Return the promise as arguments, for an error."""
        raise NotImplementedError

    def advice(self) -> Message:
        """Return how to loosen it, to follow the words "You can"."""
        raise NotImplementedError

    def refute(self, promises: "Promises", network: Network) -> None:
        """Raise `proved` if simple counting shows a clash with the other promises."""

    def reordered(self, order: Ints) -> Self:
        """Return the promise for a graph whose node ``i`` is node ``order[i]`` here."""
        return self

    def must_link(self, network: Network, units: Ints | None) -> Ints | None:
        """Return `units`, joined further where nodes had better move together."""
        return units

    def constraint(self, setting: Setting) -> Constraint | None:
        """Return the constraint by which the search keeps the promise, if any."""
        return None


def proved(reason: str) -> Exception:
    """Return the error for promises that no partition keeps."""
    error: Exception = nx.NetworkXUnfeasible(
        "the limits are proved impossible: " + reason
    )
    return error


def listed(messages: Iterable[Message]) -> Message:
    """Return the messages with commas between them."""
    return Message(", ").join(messages)
