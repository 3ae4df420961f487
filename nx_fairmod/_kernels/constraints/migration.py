"""A fixed cost for every node that is not in the community it came from."""

from typing import NamedTuple

from ..runtime.jit import jitable, signed
from ..structures.arrays import Ints
from ..structures.csr import CSR, row_range, value_at
from .protocol import Aggregation


class MigrationState(NamedTuple):
    """What each node pays for not being in each community."""

    costs: CSR
    #: The moving node.
    moving: Ints

    @jitable
    def removal_gain(self, labels: Ints, v: int) -> float:
        """Select `v`, and return the costs saved by leaving, which are not positive."""
        self.moving[0] = v
        return -_cost(self.costs, v, signed(labels[v]))

    @jitable
    def insertion_gain_bound(self, c: int) -> float:
        """Return the costs saved if the moving node joined `c`."""
        return _cost(self.costs, self.moving[0], c)

    @jitable
    def insertion_gain(self, labels: Ints, v: int, c: int) -> float:
        """Return the costs saved if `v` joined `c`."""
        return _cost(self.costs, v, c)

    def aggregate(self, aggregation: Aggregation) -> "MigrationState":
        """Return the state with the costs of each part."""
        width = int(self.costs.columns.max()) + 1
        return self._replace(costs=aggregation.summed(self.costs, width))


@jitable
def _cost(costs: CSR, v: int, c: int) -> float:
    for i in row_range(costs, v):
        if costs.columns[i] == c:
            return value_at(costs, i)
    return 0.0
