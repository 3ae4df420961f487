"""The flows of nodes between two partitions, as an alluvial diagram."""

from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from .._convert.options import check_count
from .._display import captions
from .._kernels.structures.arrays import Floats, Ints
from ..report._comparison import CommunityComparison, check_result
from ._style import COLORS, GREY, axes_or_new, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The space between two communities, as a share of all nodes.
_GAP = 0.04
#: The width of a community's bar, where a band has length 1.
_BAR = 0.03


def flows(
    change: CommunityComparison, *, ax: "Axes | None" = None, max_communities: int = 12
) -> "Axes":
    """Draw the nodes that stayed as pale bands, and those that moved as dark ones.

    Parameters
    ----------
    change : CommunityComparison
        The result of :func:`~nx_fairmod.compare_communities`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.
    max_communities : int, default 12
        If there are more communities, draw the largest, and the others as one.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import compare_communities, plot
    >>> change = compare_communities(nx.path_graph(4), [0, 0, 1, 1], [0, 1, 1, 1])
    >>> ax = plot.flows(change)
    """
    check_result("change", change, CommunityComparison, "compare_communities")
    counts, names = _largest(change, check_count("max_communities", max_communities))
    ax, table = axes_or_new(ax, height=5), counts.sum(axis=0)
    colors = [c for c, _ in zip(cycle(COLORS), names[:-1], strict=False)] + [GREY]
    left = _draw_side(ax, table.sum(axis=1), names, colors, right=False)
    right = _draw_side(ax, table.sum(axis=0), names, colors, right=True)
    x = np.linspace(0, 1)
    for old, new, moved in np.argwhere(counts.transpose(1, 2, 0)):
        count = counts[moved, old, new]
        top = left[old] + (right[new] - left[old]) * (1 - np.cos(np.pi * x)) / 2
        style = {"alpha": 0.8 if moved else 0.25, "zorder": 1 + moved, "linewidth": 0}
        ax.fill_between(x, top, top + count, color=colors[old], **style)
        left[old] += count
        right[new] += count
    ax.set_xticks([-_BAR / 2, 1 + _BAR / 2], ["before", "after"])
    ax.set(xlim=(-_BAR, 1 + _BAR), yticks=[], frame_on=False)
    ax.tick_params(length=0)
    ax.yaxis.set_inverted(True)
    return ax


def _largest(change: CommunityComparison, limit: int) -> tuple[Ints, list[str]]:
    """Return counts by (moved, before, after), and names; the last is for the rest."""
    olds, news, shared = change._flows()
    if not len(shared):
        raise ValueError("G has no nodes, so there is nothing to draw")
    sizes = np.bincount(np.append(olds, news), np.tile(shared, 2))
    shown = np.argsort(-sizes, kind="stable")[:limit]
    place = np.full(len(sizes), len(shown))
    place[shown] = np.arange(len(shown))
    counts = np.zeros((2, len(shown) + 1, len(shown) + 1), np.int64)
    np.add.at(counts, (np.sign(abs(olds - news)), place[olds], place[news]), shared)
    return counts, [*captions([change._names[i] for i in shown]), "others"]


def _draw_side(
    ax: "Axes", sizes: Ints, names: list[str], colors: list[str], right: bool
) -> Floats:
    """Draw a labelled bar for each community, and return where each starts."""
    steps = sizes + _GAP * sizes.sum() * (sizes > 0)
    tops: Floats = steps.cumsum() - steps
    x, outward, side = (1, _BAR, "left") if right else (0, -_BAR, "right")
    for i in np.flatnonzero(sizes):
        ax.bar(x + outward / 2, sizes[i], _BAR, tops[i], color=colors[i])
        text, middle = literal(f"{names[i]} ({sizes[i]:,})"), tops[i] + sizes[i] / 2
        ax.text(x + 1.4 * outward, middle, text, ha=side, va="center", size="small")
    return tops
