"""What the search asks of a constraint, outside the kernels."""

from typing import Any

from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import Ints


class Constraint:
    """A requirement on partitions. `open` gives the state that kernels work with."""

    #: Whether most single moves violate it.
    tight = False
    #: Whether swaps may help, if only to repair the last violations.
    needs_swaps = False
    #: Whether single moves tend to pass a violation on instead of ending it.
    needs_coarse_moves = False
    #: Whether it depends on which nodes are neighbours.
    follows_edges = False
    #: About how many times as long as usual it makes a move.
    relative_move_cost = 1.0
    #: It cannot be satisfied by fewer communities than this.
    fewest = 1

    def min_communities(self, n: int) -> int:
        """Return the fewest communities to allocate for a graph of `n` nodes."""
        return self.fewest

    def is_too_coarse(self, labels: Ints) -> bool:
        """Return whether moves could satisfy it only by breaking communities up."""
        return self.fewest > 1 and int(labels.max()) + 1 < self.fewest

    def project(self, labels: Ints, executor: Executor) -> Ints:
        """Return the nearest labels that a search can start from."""
        return labels

    def cost(self, labels: Ints) -> float:
        """Return any cost that counts against modularity, in mean edge weights."""
        return 0.0

    def open(self, labels: Ints, count: int, penalty: float, executor: Executor) -> Any:
        """Return the state for `count` communities, with every penalty at `penalty`."""
        raise NotImplementedError
