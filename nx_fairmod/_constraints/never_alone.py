"""The constraint that leaves nobody alone of their kind in a community."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse

from .._kernels.constraints.never_alone import NeverAloneState
from .._kernels.constraints.penalties import Priority
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import Bools, Ints
from .._kernels.structures.csr import to_csr
from .base import Constraint


@dataclass
class NeverAloneConstraint(Constraint):
    """Gives each community none or at least two of the nodes of each of `kinds`."""

    #: A row for each node, and a column for each kind.
    kinds: Bools
    priority: Priority

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> NeverAloneState:
        """Return the state of this partition."""
        counts = np.zeros((count, self.kinds.shape[1]))
        np.add.at(counts, labels, self.kinds)
        kinds = to_csr(scipy.sparse.csr_array(self.kinds))
        penalties = np.full_like(counts, penalty)
        return NeverAloneState(kinds, self.priority, counts, penalties)
