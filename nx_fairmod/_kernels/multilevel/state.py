"""The arrays that describe a partition while its nodes move."""

import math
from typing import NamedTuple

import numpy as np

from ..runtime.jit import jitable, signed
from ..structures.accumulator import Accumulator, new_accumulator
from ..structures.arrays import Floats, Ints
from .levels import Level, sum_nodes

#: Adding Gumbel noise to each option makes the best one a draw from the Boltzmann
#: distribution. The quantiles are stored in a fixed random order, so that one move
#: can read a run of them.
NOISE_SIZE = 1024
_QUANTILES = (np.random.default_rng(0).permutation(NOISE_SIZE) + 0.5) / NOISE_SIZE
# NumPy's logarithms and powers round differently from one processor to another, which
# would give a seed another result there. So the search uses Python's.
_GUMBEL = np.array([-math.log(-math.log(q)) for q in _QUANTILES.tolist()])

#: The entries of `CyclicList.header`.
LENGTH, CURSOR = range(2)


class CyclicList(NamedTuple):
    """A list of communities, with a cursor that wraps around."""

    items: Ints
    header: Ints


class Rng(NamedTuple):
    """A 32-bit linear congruential generator, and the noise that it draws from."""

    state: Ints
    noise: Floats


class Communities(NamedTuple):
    """Totals by community. All levels of a multilevel pass share them."""

    out_strength: Floats
    in_strength: Floats
    sizes: Ints
    #: The highest penalty among the community's violated constraints, or 0.
    max_penalty: Floats
    #: Used as a stack, and always up to date.
    empty: CyclicList
    #: As they were when the sweep began.
    nonempty: CyclicList
    infeasible: CyclicList
    #: By empty community: its position in the stack.
    positions: Ints
    accumulator: Accumulator
    rng: Rng


class Nodes(NamedTuple):
    """The community of each node of one level, and how firmly it belongs there."""

    labels: Ints
    #: The order in which nodes are visited.
    order: Ints
    #: An estimate of the modularity that a node would lose in its best alternative
    #: community. Most margins are so large that the node need not be visited.
    margins: Floats
    alternatives: Ints


def new_communities(level: Level, labels: Ints, count: int, seed: int) -> Communities:
    """Return the totals of `count` communities. `list_communities` fills the lists."""
    return Communities(
        *sum_nodes(level, labels, count),
        np.zeros(count),
        _new_list(count),
        _new_list(count),
        _new_list(count),
        np.empty(count, np.int32),
        new_accumulator(count),
        Rng(np.array([seed]), _GUMBEL),
    )


def _new_list(capacity: int) -> CyclicList:
    return CyclicList(np.empty(capacity, np.int32), np.zeros(2, np.int64))


def new_nodes(labels: Ints, order: Ints) -> Nodes:
    """Return nodes that all need a visit."""
    return Nodes(labels, order, np.full(len(labels), -np.inf), labels.copy())


@jitable
def list_communities(communities: Communities) -> None:
    """Fill the lists of empty, non-empty and infeasible communities."""
    empty, nonempty = communities.empty, communities.nonempty
    empty.header[LENGTH] = nonempty.header[LENGTH] = 0
    communities.infeasible.header[LENGTH] = 0
    for c in range(len(communities.sizes) - 1, -1, -1):
        communities.positions[c] = empty.header[LENGTH]
        _append(nonempty if communities.sizes[c] else empty, c)
        if communities.max_penalty[c]:
            _append(communities.infeasible, c)


@jitable
def _append(cycle: CyclicList, c: int) -> None:
    cycle.items[cycle.header[LENGTH]] = c
    cycle.header[LENGTH] += 1


@jitable
def next_item(cycle: CyclicList) -> int:
    """Return the next community of a list that is not empty."""
    cursor = cycle.header[CURSOR] + 1
    cycle.header[CURSOR] = cursor = cursor if cursor < cycle.header[LENGTH] else 0
    return signed(cycle.items[cursor])


@jitable
def transfer(
    communities: Communities, level: Level, v: int, source: int, target: int
) -> None:
    """Move the totals of `v` from `source` to `target`."""
    empty, size = communities.empty, level.sizes[v]
    if not communities.sizes[target]:
        empty.header[LENGTH] -= 1
        top, position = empty.items[empty.header[LENGTH]], communities.positions[target]
        empty.items[position], communities.positions[top] = top, position
    if communities.sizes[source] == size:
        communities.positions[source] = empty.header[LENGTH]
        _append(empty, source)
    communities.sizes[source] -= size
    communities.sizes[target] += size
    outs, ins = communities.out_strength, communities.in_strength
    out, into = level.out_strength[v], level.in_strength[v]
    # The two may be one array, so both are read before either is written.
    outs[source], ins[source] = outs[source] - out, ins[source] - into
    outs[target], ins[target] = outs[target] + out, ins[target] + into


@jitable
def randint(rng: Rng, count: int) -> int:
    """Return a random number below `count`, from the high bits, which are the best."""
    number: int = (rng.state[0] * 1664525 + 1013904223) & 0xFFFFFFFF
    rng.state[0] = number
    return number * count >> 32


@jitable
def gumbel(rng: Rng) -> float:
    """Return a draw of the noise."""
    noise: float = rng.noise[randint(rng, NOISE_SIZE)]
    return noise
