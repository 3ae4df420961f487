"""What a search maximises: the weight within communities, less a null model's.

Kernels know one form of null model, which expects the weight ``s (a_u b_v + a_v b_u)``
between two nodes. An objective chooses the scale ``s`` and the numbers ``a`` and ``b``.
"""

from dataclasses import dataclass

from .._kernels.multilevel.levels import Level, first_level
from .._kernels.structures.arrays import Ints
from .._kernels.structures.network import Network, modularity


class Objective:
    """A quality function of partitions."""

    def first_level(self, network: Network) -> Level:
        """Return the graph with this objective's null model."""
        raise NotImplementedError

    def value(self, network: Network, labels: Ints) -> float:
        """Return the quality of a partition, over the total weight."""
        raise NotImplementedError


@dataclass(frozen=True)
class Modularity(Objective):
    """The null model is the configuration model, times the resolution."""

    resolution: float

    def first_level(self, network: Network) -> Level:
        """Return the graph with its strengths."""
        return first_level(network, self.resolution)

    def value(self, network: Network, labels: Ints) -> float:
        """Return NetworkX's modularity."""
        return modularity(network, labels, self.resolution)


class Cut(Objective):
    """There is no null model, so only the weight between communities counts."""

    def first_level(self, network: Network) -> Level:
        """Return the graph with a scale of 0. Its strengths guide only the start."""
        return first_level(network, 0.0)

    def value(self, network: Network, labels: Ints) -> float:
        """Return the share of the weight that is not cut."""
        return modularity(network, labels, 0.0)


def modularity_at(resolution: float) -> Objective:
    """Return modularity as an objective; at a resolution of 0, that is the cut."""
    return Modularity(resolution) if resolution else Cut()
