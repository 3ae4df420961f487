"""Moves of whole subtrees, for communities that must stay connected.

On a sparse graph most nodes are cut vertices of their community, and cannot move alone.
But any edge of a spanning tree divides a connected piece into two connected sides, and
one pass over the tree sums what is needed to judge the move of each. This is akin to
the recombination chain of DeFord, Duchin and Solomon (2021) for electoral districts.
"""

from typing import NamedTuple

import numpy as np

from ..constraints.protocol import (
    States,
    apply_move,
    insertion_gain,
    insertion_gain_bound,
    removal_gain,
)
from ..runtime.jit import jitable, signed, unsigned
from ..structures.arrays import NONE, Floats, Ints
from ..structures.csr import CSR, row_range, value_at
from .levels import Level
from .local_moving import (
    INNER_WEIGHT,
    TEMPERATURE,
    WORK,
    LocalMoving,
    Progress,
    next_sweep,
)
from .moves import TIE
from .state import LENGTH, Communities, Nodes, gumbel, randint, transfer

#: The columns of a table with a row for each node: its weight to the rest of its piece
#: and to the target, its fields of `Level`, its size, and its row of the sums.
_CUT, _TO_TARGET, _OUT, _IN, _NODES, _SIZE, _SUMS = range(7)
#: One piece in this many looks for a side that could be a community of its own.
_SPLITS = 6
#: One tree in this many is depth first. The others grow as often from any node as from
#: the latest, because a depth-first tree seldom has a side that several edges leave.
_DEPTH_FIRST = 3


class Tree(NamedTuple):
    """A spanning tree of one piece. Positions are in order of growth, from the root."""

    #: By node: its row of the table, and its position, or NONE until a sweep visits it.
    rows: Floats
    positions: Ints
    #: By position: its node, its parent's position, and the sum of its subtree's rows.
    nodes: Ints
    parents: Ints
    sums: Floats
    #: By position: the edge that the search took last, and how many it has yet to take.
    cursors: Ints
    remaining: Ints
    #: The positions that the tree may still grow from.
    active: Ints


class Side(NamedTuple):
    """A set of nodes as one coarse node, which the `States` can judge and move."""

    labels: Ints
    out_strength: Floats
    in_strength: Floats
    sizes: Ints
    #: What `SizeState.weights` and `SumState.columns` are for single nodes.
    weights: Ints
    columns: CSR


class _Piece(NamedTuple):
    """The piece that the tree spans, and where a side of it may go."""

    size: int
    source: int
    target: int
    #: Whether the target has nodes next to the piece, which the side must then touch.
    linked: bool
    depth_first: bool


def new_tree(level: Level, amounts: Floats) -> tuple[Tree, Side]:
    """Return room for any tree and side, given each node's size and row of sums."""
    n, width = len(amounts), amounts.shape[1] - 1
    totals = level.out_strength, level.in_strength, level.sizes
    rows = np.column_stack([np.zeros((n, 2)), *totals, amounts])
    positions, nodes, parents, *search = np.empty((6, n), np.int64)
    sums = np.empty_like(rows)
    tree = Tree(rows, positions, nodes, parents, sums, *search)
    (out, into), (size, weight) = np.zeros((2, 1)), np.zeros((2, 1), np.int64)
    keys = np.arange(width, dtype=np.int32)
    row = CSR(np.array([0, width]), keys, np.zeros(width))
    return tree, Side(np.zeros(1, np.int32), out, into, size, weight, row)


def move_subtrees(
    level: Level,
    nodes: Nodes,
    communities: Communities,
    states: States,
    options: LocalMoving,
    unit: float,
    progress: Progress,
    tree: Tree,
    side: Side,
    resolution: float,
    steps: int,
) -> bool:
    """Go on for about `steps`, with sweeps that offer each piece one move.

    Returns whether they are finished. The `states` have `side` as their only node.
    Moves are judged at this scaled `resolution`, and partitions at that of `level`.
    """
    (counts, values, _), (labels, order, _, _), edges = progress, nodes, level.edges
    n, limit = len(labels), counts[WORK] + steps
    coarse = Level(edges, side.out_strength, side.in_strength, side.sizes, resolution)
    while counts[WORK] < limit:
        if not next_sweep(level, nodes, communities, states, options, unit, progress):
            return True
        counts[WORK] += n * tree.rows.shape[1] + len(edges.columns)
        for v in range(n):
            tree.positions[v] = NONE
        first = randint(communities.rng, n)
        for i in range(first - n, first):
            root = signed(order[i])
            if tree.positions[root] != NONE:
                continue
            piece = _span(edges, labels, communities, tree, root)
            if piece.target == piece.source:
                continue
            _sum_subtrees(edges, labels, tree, piece)
            side.labels[0] = piece.source
            top, rest, change = _choose(
                coarse,
                communities,
                states,
                tree,
                side,
                piece,
                unit,
                values[TEMPERATURE],
            )
            if top == NONE:
                continue
            _select(tree, side, top, rest)
            removal_gain(states, side.labels, signed(0))
            apply_move(states, side.labels, signed(0), piece.target)
            transfer(communities, coarse, signed(0), piece.source, piece.target)
            values[INNER_WEIGHT] += change
            _relabel(labels, tree, piece, top, rest)
    return False


@jitable
def _span(
    edges: CSR, labels: Ints, communities: Communities, tree: Tree, root: int
) -> _Piece:
    """Grow a random tree over the piece of `root`, and draw a target for it."""
    rng, source, indptr = communities.rng, signed(labels[root]), edges.indptr
    # A piece without neighbours is a whole component, which any community may share.
    target = signed(labels[randint(rng, len(labels))])
    depth_first = not randint(rng, _DEPTH_FIRST)
    size, boundary, active, at, found = 0, 0, 0, NONE, root
    while found != NONE or active:
        if found != NONE:
            tree.positions[found] = tree.active[active] = size
            tree.nodes[size], tree.parents[size] = found, at
            degree = tree.remaining[size] = indptr[found + 1] - indptr[found]
            tree.cursors[size] = indptr[found] + randint(rng, degree)
            active, size, found = active + 1, size + 1, NONE
        turn = active - 1
        if not depth_first:
            turn = min(randint(rng, 2 * active), turn)
        at = tree.active[unsigned(turn)]
        p = unsigned(at)
        i, v, left = tree.cursors[p], tree.nodes[p], tree.remaining[p]
        while left and found == NONE:
            i = i + 1 if i + 1 < indptr[unsigned(v + 1)] else indptr[unsigned(v)]
            u, left = signed(edges.columns[unsigned(i)]), left - 1
            position = tree.positions[unsigned(u)]  # possibly in an earlier tree
            if labels[unsigned(u)] != source:
                boundary += 1
                target = target if randint(rng, boundary) else signed(labels[u])
            elif not (0 <= position < size and tree.nodes[position] == u):
                found = u
        tree.cursors[p], tree.remaining[p] = i, left
        if not left:
            active -= 1
            tree.active[unsigned(turn)] = tree.active[unsigned(active)]
    empty = communities.empty
    if empty.header[LENGTH] and (target == source or not randint(rng, _SPLITS)):
        target, boundary = signed(empty.items[empty.header[LENGTH] - 1]), 0
    return _Piece(size, source, target, boundary > 0, depth_first)


@jitable
def _sum_subtrees(edges: CSR, labels: Ints, tree: Tree, piece: _Piece) -> None:
    """Fill `Tree.sums`.

    An edge adds to the cut of the subtrees that hold either end, and cancels where they
    hold the lowest common ancestor.
    """
    (size, source, target, _, _), sums, width = piece, tree.sums, tree.rows.shape[1]
    for p in range(size):
        v, cut, to_target = unsigned(tree.nodes[p]), 0.0, 0.0
        for i in row_range(edges, tree.nodes[p]):
            u, weight = unsigned(edges.columns[i]), value_at(edges, i)
            to_target += weight * (labels[u] == target)
            cut += weight * (labels[u] == source)
            if labels[u] == source and tree.positions[u] < p:
                above = _common_ancestor(tree, piece, tree.positions[u], p)
                sums[unsigned(above), _CUT] -= 2 * weight
        for j in range(width):
            sums[p, j] = tree.rows[v, j]
        sums[p, _CUT], sums[p, _TO_TARGET] = cut, to_target
    for p in range(size - 1, 0, -1):
        for j in range(width):
            sums[unsigned(tree.parents[p]), j] += sums[unsigned(p), j]


@jitable
def _common_ancestor(tree: Tree, piece: _Piece, earlier: int, later: int) -> int:
    """Return the lowest common ancestor of the two ends of an edge."""
    # In a depth-first tree, every edge joins a node to one of its ancestors.
    while earlier != later and not piece.depth_first:
        later = tree.parents[unsigned(later)]
        earlier, later = min(earlier, later), max(earlier, later)
    return earlier


@jitable
def _choose(
    level: Level,
    communities: Communities,
    states: States,
    tree: Tree,
    side: Side,
    piece: _Piece,
    unit: float,
    temperature: float,
) -> tuple[int, bool, float]:
    """Draw a side to move, as `_select` names it, or NONE.

    Also returns the change in the weight within communities.
    """
    (size, source, target, linked, _), sums, rng = piece, tree.sums, communities.rng
    heat = temperature * (size > 1 or linked)  # an isolate would only wander
    outs, ins = communities.out_strength, communities.in_strength
    saving = insertion_gain_bound(states, source) + insertion_gain_bound(states, target)
    best, choice = TIE * unit + heat * gumbel(rng), (NONE, False, 0.0)
    # A whole community would escape its penalties by taking another number.
    whole = sums[0, _NODES] == communities.sizes[source]
    renames = whole and communities.sizes[target] == 0
    for candidate in range(int(renames), 2 * size):
        top, rest = candidate // 2, candidate % 2 == 1
        to_target = _total(sums, top, rest, _TO_TARGET)
        # A side must touch a linked target. Any other gets only subtrees.
        if (linked and to_target <= 0) or (rest and not (top and linked)):
            continue
        out, into = _total(sums, top, rest, _OUT), _total(sums, top, rest, _IN)
        chance = out * (ins[target] - ins[source] + into)
        chance += into * (outs[target] - outs[source] + out)
        change = to_target - sums[top, _CUT]
        gain = change - level.scaled_resolution * chance + heat * gumbel(rng)
        if gain + unit * saving > best:
            _select(tree, side, top, rest)
            gain += unit * removal_gain(states, side.labels, signed(0))
            gain += unit * insertion_gain(states, side.labels, signed(0), target)
            if gain > best:
                best, choice = gain, (top, rest, change)
    return choice


@jitable
def _relabel(labels: Ints, tree: Tree, piece: _Piece, top: int, rest: bool) -> None:
    """Give the target's label to the subtree at `top`, or else to all the `rest`."""
    nodes, parents = tree.nodes, tree.parents
    labels[nodes[0]] = piece.target if rest else piece.source
    for p in range(piece.size):
        if p == top:
            labels[nodes[p]] = piece.source if rest else piece.target
        elif p:
            labels[nodes[p]] = labels[nodes[parents[p]]]


@jitable
def _total(sums: Floats, top: int, rest: bool, column: int) -> float:
    below: float = sums[unsigned(top), column]
    return sums[0, column] - below if rest else below


@jitable
def _select(tree: Tree, side: Side, top: int, rest: bool) -> None:
    """Let `side` be the subtree at the position `top`, or else all the `rest`."""
    side.out_strength[0] = _total(tree.sums, top, rest, _OUT)
    side.in_strength[0] = _total(tree.sums, top, rest, _IN)
    side.sizes[0] = int(_total(tree.sums, top, rest, _NODES))
    side.weights[0] = int(_total(tree.sums, top, rest, _SIZE))
    for j in range(len(side.columns.values)):
        side.columns.values[j] = _total(tree.sums, top, rest, _SUMS + j)
