"""A priority queue with one changeable entry per slot."""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import jitable, signed
from ..structures.arrays import Floats, Ints


class PriorityQueue(NamedTuple):
    """The highest value wins, and the lowest rank among equal values."""

    value: Floats
    rank: Ints
    #: A binary tree with its root at 1 and one leaf per slot in its second half.
    winner: Ints


def new_queue(size: int) -> PriorityQueue:
    """Return a queue in which every slot is empty."""
    size = max(size, 1)
    winner = np.zeros(2 * size, np.int32)
    winner[size:] = np.arange(size)
    stop = size
    while stop > 1:
        start = (stop + 1) // 2
        winner[start:stop] = winner[2 * start : 2 * stop : 2]
        stop = start
    return PriorityQueue(np.full(size, -np.inf), np.zeros(size, np.int64), winner)


@jitable
def beats(value: float, rank: int, other_value: float, other_rank: int) -> bool:
    """Return whether the first entry comes strictly before the second."""
    return value > other_value or (value == other_value and rank < other_rank)


@jitable
def top(queue: PriorityQueue) -> int:
    """Return the slot of the best entry, whose value is -inf if all are empty."""
    return signed(queue.winner[1])


@jitable
def update(queue: PriorityQueue, slot: int, new_value: float, new_rank: int) -> None:
    """Replace the entry of `slot`; a value of -inf empties it."""
    value, rank, winner = queue
    value[slot], rank[slot] = new_value, new_rank
    node = (len(value) + slot) // 2
    while node:
        left, right = winner[2 * node], winner[2 * node + 1]
        best = (
            right if beats(value[right], rank[right], value[left], rank[left]) else left
        )
        if best == winner[node] and best != slot:
            break  # nothing above can change
        winner[node] = best
        node //= 2
