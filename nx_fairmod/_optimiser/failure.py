"""When a search finds nothing: try every partition, or say what is known."""

import networkx as nx

from .._convert.messages import Message
from .._kernels.structures.arrays import Ints
from . import exhaustive
from .constraints.promise import proved
from .integer_program import Infeasible
from .promises import Promises
from .request import Request


def last_resort(request: Request) -> Ints:
    """Return a partition of a tiny graph, or raise the error that explains why not."""
    promises = request.promises
    if len(request.names) <= exhaustive.MOST_NODES:
        try:
            return exhaustive.any_partition(request)
        except Infeasible:
            raise _no_partition(_conflict_set(request), "partition meets") from None
    raise nx.NetworkXUnfeasible(
        Message(
            "the search failed to meet {}, though a partition that does may exist. {}, "
            "or raise `effort`",
            promises.describe(),
            promises.advice(),
        )
    )


def no_counts(request: Request) -> Exception:
    """Return the error for promises that no counts of the groups can meet."""
    promises = request.promises
    others = (p for p in promises if p not in promises.planned)
    return _no_partition(promises.without(*others), "group counts meet")


def _conflict_set(request: Request) -> Promises:
    """Return the promises of an impossible request that are to blame."""
    promises = request.promises
    others = [p for p in promises if p not in (promises.ratio, promises.sizes)]
    for promise in *others, promises.ratio:
        try:
            exhaustive.any_partition(
                request._replace(promises=promises.without(promise))
            )
        except Infeasible:
            promises = promises.without(promise)
    return promises


def _no_partition(promises: Promises, what: str) -> Exception:
    return proved(Message("no {} {}. {}", what, promises.describe(), promises.advice()))
