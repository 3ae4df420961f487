"""What a caller asks for."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._convert import Source, read_network
from .._convert.messages import Either, Message, show_some
from .._convert.options import check_number
from .._kernels.structures.arrays import Ints
from .._kernels.structures.network import Network
from .._kernels.structures.reordering import reorder_bfs
from .._promises.base import Refutation, proved
from .._promises.registry import Promises
from .._search.objective import Objective
from .._search.settings import DEFAULTS, Settings


class Request(NamedTuple):
    """What to partition, under which promises, and how hard to try."""

    network: Network
    objective: Objective
    promises: Promises
    effort: float
    #: The caller's nodes, and for each node of `network` its position among them.
    nodes: Sequence[Hashable]
    order: Ints
    settings: Settings
    max_level: int | None = None

    def in_callers_order(self, labels: Ints) -> Ints:
        """Return the labels of a search by the caller's positions."""
        restored = np.empty_like(labels)
        restored[self.order] = labels
        return restored

    def accepts(self, labels: Ints) -> bool:
        """Return whether labels, in the search's order, keep every promise."""
        return self.promises.are_kept(self.network, labels)

    def value(self, labels: Ints) -> float:
        """Return the objective's value for labels in the search's order."""
        return self.objective.value(self.network, labels)

    def error_for(self, refutation: Refutation) -> Exception:
        """Return the error for a proof, with the names of the nodes concerned."""
        positions = self.order[refutation.nodes].tolist()
        names = show_some(self.nodes[v] for v in positions)
        parts: tuple[object, object]
        parts = refutation.reason, Either(f" ({names})" if names else "", "")
        if refutation.of_node:
            parts = Either(f"node {names} ", "a node "), refutation.reason
        error = proved(Message("{}{}", *parts))
        # The command's graph has no names, so it looks them up by these positions.
        vars(error)["positions"] = positions
        return error


def read_request(
    source: Source,
    weight: Any,
    objective: Objective,
    promises: Promises,
    effort: Any,
    reorders: bool = True,
) -> Request:
    """Read the edges, with the nodes in an order that is quick to search."""
    effort = check_number("effort", effort)
    reading, order = read_network(source, weight), np.arange(len(source))
    network, objective = reading.network, objective.for_graph(reading)
    settings = DEFAULTS.get()
    if reorders and len(source) > settings.reorder_above:
        network, order = reorder_bfs(network)
        promises = promises.reordered(order)
    return Request(network, objective, promises, effort, source.nodes, order, settings)
