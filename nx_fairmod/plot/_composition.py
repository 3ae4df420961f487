"""Each community's mix of groups, as bars."""

from typing import TYPE_CHECKING

import numpy as np

from .._convert import Attr, Graph, Missing, Partition
from .._convert.options import check_count
from .._display import captions
from ..report._composition import Composition
from . import _style as style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def composition(
    G: Graph,
    communities: Partition,
    attr: Attr,
    *,
    ax: "Axes | None" = None,
    max_communities: int = 20,
    missing: Missing = "raise",
) -> "Axes":
    """Draw each community's mix of groups as a bar, under that of the network.

    In a fair partition, the colours change at the dashed lines.

    Parameters
    ----------
    G, communities, attr, missing
        As in :func:`~nx_fairmod.fairness_report`. With more than 21 groups, all
        but the seven largest are drawn as one. `Separately` gives a panel for each
        attribute.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.
    max_communities : int, default 20
        If there are more communities, draw the least fair and the largest.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import plot
    >>> G = nx.karate_club_graph()
    >>> ax = plot.composition(G, [range(17), range(17, 34)], "club")
    """
    limit = check_count("max_communities", max_communities)
    compositions = style.read_drawable(G, communities, attr, missing)
    shown = min(len(compositions[0].communities), limit)
    ax = style.axes_or_new(ax, height=len(compositions) * (1.6 + 0.25 * max(shown, 5)))
    for panel, one in style.panels(ax, compositions):
        _draw_bars(panel, one, limit)
    return ax


def _draw_bars(ax: "Axes", composition: Composition, limit: int) -> None:
    rows = composition.notable(limit)
    names, colors = style.palette(composition)
    shares = composition.mixes(rows, len(colors))
    starts = shares.cumsum(axis=1) - shares
    heights = np.append(-0.4, np.arange(len(rows)) + 1)
    bars = [
        ax.barh(heights, shares[:, i], left=starts[:, i], color=color)
        for i, color in enumerate(colors)
    ]
    for boundary in starts[0, 1 : len(style.COLORS) + 1]:  # more would be a thicket
        ax.axvline(boundary, color="black", linestyle="--", linewidth=0.9)

    titles, sizes = captions(composition.communities), composition.sizes
    ticks = [f"network ({sizes.sum():,})"]
    ticks += [f"{titles[i]} ({sizes[i]:,})" for i in rows]
    ax.set_yticks(heights, map(style.literal, ticks))
    shown = f", {len(rows)} of {len(titles):,}" if len(rows) < len(titles) else ""
    ax.set(xlim=(0, 1), ylim=(len(rows) + 0.6, -1))
    ax.set(xlabel=f"Share of {composition.noun}", ylabel=f"Community (size){shown}")
    ax.xaxis.set_major_formatter("{x:.0%}")
    style.side_legend(ax, bars, names)
