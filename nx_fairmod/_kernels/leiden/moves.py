"""Move nodes between communities while that pays.

A move is worth its change in modularity, in units of edge weight, less the price
times its change in the violation of the rules.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Ints
from ..jit import jitable
from .communities import (
    Communities,
    pick_up,
    raises_fairness_modularity,
    shift,
    violation_with,
)
from .levels import Level, Tally, add_row, new_tally
from .rules import Rules, most_mended

#: Communities that a node tries besides its neighbours', from each of two lists.
_HOSTS, _NEEDY = 12, 6
#: Gumbel noise on each choice makes the best of them a draw from Boltzmann's law.
_GUMBEL = -np.log(-np.log((np.arange(256) + 0.5) / 256))

# Entries of `Work.counters`.
_HEAD, _NEXT_HOST, _NEXT_NEEDY, _WAITING, _RANDOM, _VACANT = range(6)


class Terms(NamedTuple):
    """What a move costs besides modularity."""

    price: float = 0.0
    #: If positive, every node is visited in turn, and moves are partly random.
    temperature: float = 0.0
    #: If positive, the cost of each node away from home; a node then leaves its
    #: community only to reduce the violation.
    fee: float = 0.0
    #: Forbid every move that raises Q^P.
    monotone: bool = False


class Work(NamedTuple):
    """The state of one round of moves, which may span several kernel calls."""

    #: A ring of the nodes to visit.
    queue: Ints
    queued: Bools
    counters: Ints
    tally: Tally
    #: Communities in use, those that break a rule, and a stack of empty ones.
    hosts: Ints
    needy: Ints
    vacant: Ints
    #: By node; read only if there is a fee.
    home: Ints


def new_work(
    communities: Communities, order: Ints, n: int, home: Ints, rng: np.random.Generator
) -> Work:
    """Return the state for visiting the nodes of `order`, out of `n`."""
    queue, queued = np.empty(n, np.int32), np.zeros(n, bool)
    queue[: len(order)], queued[order] = order, True
    vacant = np.argsort(communities.size > 0, kind="stable")
    vacancies = len(vacant) - np.count_nonzero(communities.size)
    hosts = needy = np.flatnonzero(communities.violation)
    if len(communities.counts):
        hosts, needy = rng.permutation(vacant[vacancies:]), rng.permutation(needy)
    counters = np.array([0, 0, 0, len(order), rng.integers(2**32), vacancies])
    tally = new_tally(len(communities.size))
    return Work(queue, queued, counters, tally, hosts, needy, vacant, home)


def move_nodes(
    level: Level,
    labels: Ints,
    communities: Communities,
    rules: Rules,
    terms: Terms,
    work: Work,
    visits: int,
) -> tuple[float, bool]:
    """Visit up to `visits` waiting nodes; return the gain, and whether any wait."""
    gained, counters = 0.0, work.counters
    for _ in range(visits):
        if not counters[_WAITING]:
            break
        v = _take_turn(work, _HEAD, work.queue)
        counters[_WAITING] -= 1
        work.queued[v] = False

        pick_up(communities, level, v, 1)
        source = labels[v]
        target, gain = _best_move(level, labels, communities, rules, terms, work, v)
        if target != source:
            gained += gain
            labels[v] = target
            _update_vacancies(communities, work, level.size[v], source, target)
            for c, sign in ((int(source), -1), (int(target), 1)):
                shift(communities, level, rules, v, c, sign)
        pick_up(communities, level, v, 0)

        if terms.temperature:
            _enqueue(work, v)
        elif target != source:
            _enqueue_neighbors(level, labels, work, v)
    return gained, bool(counters[_WAITING])


@jitable
def _best_move(
    level: Level,
    labels: Ints,
    communities: Communities,
    rules: Rules,
    terms: Terms,
    work: Work,
    v: int,
) -> tuple[int, float]:
    """Return the best community for `v`, and what moving there is worth."""
    source, size, tally = int(labels[v]), level.size[v], work.tally
    out, into = level.out_strength[v], level.in_strength[v]
    relief = 0.0
    if terms.price:
        relief = communities.violation[source]
        relief -= violation_with(communities, rules, source, size, -1)
    used = add_row(tally, 0, level.edges, v, labels)
    stay = _pull(level, communities, tally, v, source) + 2 * level.crowding * out * into
    stay -= terms.price * relief
    if terms.fee and work.home[v] == source:
        stay += terms.fee * size

    reach = most_mended(rules, size)
    used = _add_refuge(terms, work, v, used)
    if terms.price and terms.price * reach > stay:  # else no stranger can pay
        used = _add_strangers(communities, work, used, relief > 0)
    # Rounding must not make a tie look like a gain, or nodes would swap for ever.
    margin = 1e-11 * (out + into) + 1e-9 * terms.price
    heat = terms.temperature if out + into else 0.0  # an isolate would only wander
    best, best_worth, best_score = source, 0.0, margin + _noise(heat, work)
    for c in tally.keys[:used]:
        worth = _pull(level, communities, tally, v, c) - stay
        tally.sums[c] = 0
        homeward = terms.fee > 0 and work.home[v] == c
        worth += terms.fee * size * homeward
        noise = _noise(heat, work)
        # A bound first, since the true change takes a look at every group.
        mended = min(communities.violation[c], reach)
        if c == source or worth + terms.price * mended + noise <= best_score:
            continue
        if terms.price:
            mended = communities.violation[c]
            mended -= violation_with(communities, rules, c, size, 1)
            worth += terms.price * mended
        if worth + noise <= best_score:
            continue
        if terms.fee and not homeward and relief + mended < 1e-9:
            continue
        if not (
            terms.monotone and raises_fairness_modularity(communities, rules, source, c)
        ):
            best, best_worth, best_score = c, worth, worth + noise
    return best, best_worth


@jitable
def _pull(
    level: Level, communities: Communities, tally: Tally, v: int, c: int
) -> float:
    """Return the weight from `v` to `c`, less what the null model expects."""
    expected = level.out_strength[v] * communities.in_strength[c]
    expected += level.in_strength[v] * communities.out_strength[c]
    pull: float = tally.sums[c] - level.crowding * expected
    return pull


@jitable
def _add_refuge(terms: Terms, work: Work, v: int, used: int) -> int:
    """List the home of `v` if there is a fee, and else an empty community."""
    if terms.fee:
        return _list(work.tally, used, work.home[v])
    vacancies = work.counters[_VACANT]
    return _list(work.tally, used, work.vacant[vacancies - 1]) if vacancies else used


@jitable
def _add_strangers(
    communities: Communities, work: Work, used: int, unwanted: bool
) -> int:
    """List communities that the node has no edge to, but may do well to join.

    Nodes take turns at the lists, so between them they try every community.
    """
    for _ in range(min(len(work.hosts), _HOSTS) if unwanted else 0):
        c = _take_turn(work, _NEXT_HOST, work.hosts)
        if communities.size[c]:
            used = _list(work.tally, used, c)
    for _ in range(min(len(work.needy), _NEEDY)):
        c = _take_turn(work, _NEXT_NEEDY, work.needy)
        if communities.violation[c]:
            used = _list(work.tally, used, c)
    return used


@jitable
def _take_turn(work: Work, counter: int, ring: Ints) -> int:
    """Return the entry of `ring` that the counter points at, and advance it."""
    place = work.counters[counter]
    work.counters[counter] = place + 1 if place + 1 < len(ring) else 0
    return int(ring[place])


@jitable
def _list(tally: Tally, used: int, c: int) -> int:
    if tally.sums[c]:
        return used
    # The least positive number marks it as listed, and changes no sum.
    tally.keys[used], tally.sums[c] = c, 1e-300
    return used + 1


@jitable
def _update_vacancies(
    communities: Communities, work: Work, size: int, source: int, target: int
) -> None:
    """Keep the stack of empty communities right for a move about to be made."""
    vacant, top = work.vacant, work.counters[_VACANT]
    if not communities.size[target]:
        place = top - 1
        while vacant[place] != target:
            place -= 1
        top -= 1
        vacant[place] = vacant[top]
    if communities.size[source] == size:
        vacant[top] = source
        top += 1
    work.counters[_VACANT] = top


@jitable
def _enqueue_neighbors(level: Level, labels: Ints, work: Work, v: int) -> None:
    """Queue the neighbours that may want to follow `v` to its new community."""
    indptr, neighbors, _ = level.edges
    for u in neighbors[indptr[v] : indptr[v + 1]]:
        if not work.queued[u] and labels[u] != labels[v]:
            _enqueue(work, u)


@jitable
def _enqueue(work: Work, v: int) -> None:
    # Counting from the end of the ring wraps around without a division.
    work.queue[work.counters[_HEAD] + work.counters[_WAITING] - len(work.queue)] = v
    work.counters[_WAITING] += 1
    work.queued[v] = True


@jitable
def _noise(temperature: float, work: Work) -> float:
    """Draw by the top byte of a 32-bit linear congruential generator."""
    if not temperature:
        return 0.0
    work.counters[_RANDOM] = (work.counters[_RANDOM] * 1664525 + 1013904223) % 2**32
    return temperature * float(_GUMBEL[work.counters[_RANDOM] >> 24])
