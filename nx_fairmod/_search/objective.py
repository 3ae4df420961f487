"""What a search maximises: the weight within communities, less a null model's.

Kernels know one form of null model, which expects the weight ``s (a_u b_v + a_v b_u)``
between two nodes. An objective chooses the scale ``s`` and the numbers ``a`` and ``b``.
"""

from dataclasses import dataclass

import numpy as np

from .._convert.edges import Reading
from .._kernels.multilevel.levels import Level, first_level
from .._kernels.structures.arrays import Floats, Ints
from .._kernels.structures.csr import to_scipy
from .._kernels.structures.network import Network, is_uniform, modularity, node_count
from .parameters import INITIAL

#: Scales ignore how far weights exceed this quantile, which is taken from a sample.
_QUANTILE, _SAMPLE = 0.95, 4096


class Objective:
    """A quality function of partitions."""

    #: The factor on the resolution of a search's first start.
    start_factor = INITIAL.resolution_factor

    def for_graph(self, reading: Reading) -> "Objective":
        """Return the objective in the terms of the network that was read."""
        return self

    def finer(self, factor: float) -> "Objective":
        """Return the objective with its resolution times `factor`."""
        return self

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

    def finer(self, factor: float) -> Objective:
        """Raise the resolution."""
        return Modularity(factor * self.resolution)

    def first_level(self, network: Network) -> Level:
        """Return the graph with its strengths."""
        return first_level(network, self.resolution)

    def value(self, network: Network, labels: Ints) -> float:
        """Return NetworkX's modularity."""
        return modularity(network, labels, self.resolution)


@dataclass(frozen=True)
class ConstantPotts(Objective):
    """The null model expects the weight `density` between any two nodes (CPM).

    That is modularity, if every node is given the same strength.
    """

    density: float
    # A higher density dissolves sparse communities, which merges seldom restore.
    start_factor = 1.0

    def for_graph(self, reading: Reading) -> Objective:
        """Count both directions of a pair, and follow the unit of the weights."""
        with np.errstate(over="ignore"):
            density = np.ldexp(self.density, reading.directed - reading.exponent)
        # Above the total weight, a higher density orders the partitions no differently.
        return ConstantPotts(min(float(density), 2 * reading.network.total))

    def finer(self, factor: float) -> Objective:
        """Raise the density."""
        return ConstantPotts(factor * self.density)

    def first_level(self, network: Network) -> Level:
        """Return the graph with equal strengths."""
        return first_level(_with_equal_strengths(network), self._resolution(network))

    def value(self, network: Network, labels: Ints) -> float:
        """Return NetworkX's ``constant_potts_model`` over the total weight."""
        resolution = self._resolution(network)
        return modularity(_with_equal_strengths(network), labels, resolution)

    def _resolution(self, network: Network) -> float:
        return self.density * node_count(network) ** 2 / (2 * network.total)


def _with_equal_strengths(network: Network) -> Network:
    strengths = np.full(n := node_count(network), network.total / n)
    return network._replace(out_strength=strengths, in_strength=strengths)


class Cut(Objective):
    """There is no null model, so only the weight between communities counts."""

    def first_level(self, network: Network) -> Level:
        """Return the graph with a scale of 0.

        Its strengths only guide contraction. They count no edge above the median, or
        nodes with heavy edges could never be joined by a light one.
        """
        level = first_level(network, 0.0)
        if is_uniform(network) or not len(network.weights):
            return level
        edges = level.edges._replace(values=winsorised(network.weights, 0.5))
        strength = to_scipy(edges, len(level.sizes)).sum(axis=1) / 2
        return level._replace(out_strength=strength, in_strength=strength)

    def value(self, network: Network, labels: Ints) -> float:
        """Return the share of the weight that is not cut."""
        return modularity(network, labels, 0.0)


def modularity_at(resolution: float) -> Objective:
    """Return modularity as an objective; at a resolution of 0, that is the cut."""
    return Modularity(resolution) if resolution else Cut()


def winsorised(weights: Floats, quantile: float = _QUANTILE) -> Floats:
    """Return the weights with those above a quantile cut back to it."""
    sample = np.sort(weights[:: len(weights) // _SAMPLE + 1])
    return np.minimum(weights, sample.item(int(quantile * (len(sample) - 1))))
