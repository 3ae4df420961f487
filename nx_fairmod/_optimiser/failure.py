"""When a search finds nothing: try every partition, or say what is known."""

from typing import Any

import networkx as nx
import numpy as np

from .._convert.limits import describe_limits, proved
from .._convert.messages import Message
from .._kernels.structures.arrays import NONE, Ints
from .._kernels.structures.membership import is_counts
from . import exhaustive
from .constraints.cohesion import must_link_sets
from .integer_program import Infeasible
from .quotas.bounds import share_bounds
from .quotas.feasibility import solve_part_quotas, solve_quotas
from .request import Request


def check_neighbors(request: Request) -> None:
    """Refuse a `min_neighbors` that the limits on size or number plainly rule out."""
    network, limits, n = request.network, request.limits, len(request.names)
    wanted = limits.min_neighbors
    if not (wanted and limits.restricts_sizes) or is_counts(request.attributes[0]):
        return
    degrees = np.diff(network.indptr)
    sets = must_link_sets(network.indptr, network.neighbors, wanted)
    # By node: the least size of its community.
    least = np.maximum(np.bincount(sets)[sets], np.minimum(degrees, wanted) + 1)
    most_communities = int((1 / least).sum() + 0.5 / n)
    if least.max() > limits.max_size:
        text = (
            "`min_neighbors={}` keeps {} nodes together, which is above `max_size={}`"
        )
        raise proved(Message(text, wanted, least.max(), limits.max_size))
    if most_communities < limits.n_communities:
        text = (
            "`min_neighbors={}` allows at most {} communities, not `n_communities={}`"
        )
        raise proved(Message(text, wanted, most_communities, limits.n_communities))


def last_resort(request: Request) -> Ints:
    """Return a partition of a tiny graph, or raise the error that explains why not."""
    if len(request.names) <= exhaustive.MOST_NODES:
        try:
            return exhaustive.any_partition(request)
        except Infeasible:
            raise _no_partition(_conflict_set(request), "partition meets") from None
    if len(request.attributes) > 1:  # with one, the search has tried this proof
        for groups in request.attributes:
            _check_group_counts(request, groups)
    raise nx.NetworkXUnfeasible(
        Message(
            "the search failed to meet {}, though a partition that does may exist. {}, "
            "or raise `effort`",
            describe_limits(request.limits),
            _advice(request),
        )
    )


def _check_group_counts(request: Request, groups: Ints) -> None:
    limits, ignored = request.limits, int(np.count_nonzero(groups == NONE))
    try:
        if limits.part_sizes:
            solve_part_quotas(share_bounds(groups, limits), ignored)
        else:
            wanted = limits.n_communities or -(-limits.total // limits.max_size)
            solve_quotas(share_bounds(groups, limits), ignored, wanted)
    except Infeasible:
        raise no_counts(request) from None


def no_counts(request: Request) -> Exception:
    """Return the error for limits that no counts of the groups can meet."""
    counted = request.limits._replace(connected=False, min_neighbors=0)
    return _no_partition(request._replace(limits=counted), "group counts meet")


def _conflict_set(request: Request) -> Request:
    """Return an impossible request without the promises that are not to blame."""
    waivers: list[dict[str, Any]]
    waivers = [{"connected": False}, {"min_neighbors": 0}, {"min_ratio": 0.0}]
    for waiver in waivers:
        looser = request._replace(limits=request.limits._replace(**waiver))
        try:
            exhaustive.any_partition(looser)
        except Infeasible:
            request = looser
    return request


def _no_partition(request: Request, what: str) -> Exception:
    demands = describe_limits(request.limits)
    return proved(Message("no {} {}. {}", what, demands, _advice(request)))


def _advice(request: Request) -> Message:
    """Return the ways to loosen the limits that are in force."""
    limits = request.limits
    more_slack = Message("raise `slack`" if limits.slack else "pass `slack=1`")
    sizes = [
        (Message("change `n_communities`"), bool(limits.n_communities)),
        (Message("lower `min_size`"), limits.min_size > 1),
        (Message("raise `max_size`"), limits.max_size < limits.total),
    ]
    ways = [
        *([(Message("raise `tolerance`"), True)] if limits.part_sizes else sizes),
        (Message("lower `min_ratio`, or {}", more_slack), limits.min_ratio),
        (Message("leave out `connected`"), limits.connected),
        (Message("lower `min_neighbors`"), limits.min_neighbors),
    ]
    return "You can " + Message(", or ").join(way for way, helps in ways if helps)
