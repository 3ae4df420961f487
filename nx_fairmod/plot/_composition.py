"""Each community's mix of groups, as bars, and its subcommunities, as tiles."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._convert import Attr, Graph, Missing, Partition, wrap
from .._convert.options import check_count
from .._display import captions
from .._kernels.structures.arrays import Floats, Ints
from ..report import FairnessReport
from ..report._comparison import check_result
from ..report._composition import Composition, read_compositions
from ..report._subcommunities import parents_of
from . import _style as style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The height of a row of tiles, and the width below which a tile has no border.
_BAR, _NARROW = 0.8, 0.008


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
    compositions = read_compositions(wrap(G), communities, attr, missing)
    shown = min(len(compositions[0].communities), limit)
    ax, panels = style.panels(ax, compositions, 1.6 + 0.25 * max(shown, 5))
    for panel, one in zip(panels, compositions, strict=True):
        _draw_bars(panel, one, limit)
    return ax


def subcommunities(
    report: FairnessReport, *, ax: "Axes | None" = None, max_communities: int = 12
) -> "Axes":
    """Draw what each community is made of, as a row of tiles.

    A tile is a subcommunity. Its width is its share of the community, and its colours
    are its groups. Where groups truly mix, every tile is striped like the top row.
    Tiles that are too narrow to tell apart are pale.

    Parameters
    ----------
    report : FairnessReport
        The result of :func:`~nx_fairmod.fairness_report`.
    ax, max_communities
        As in :func:`composition`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fairness_report, plot
    >>> G = nx.ring_of_cliques(4, 5)
    >>> report = fairness_report(G, [range(10), range(10, 20)], list("fffffmmmmm" * 2))
    >>> ax = plot.subcommunities(report)
    """
    check_result("report", report, FairnessReport, "fairness_report")
    limit = check_count("max_communities", max_communities)
    if (finer := report.subcommunities) is None:
        raise ValueError("a pickled report has no graph; call fairness_report again")
    wholes = [section._census for section in report._parts]
    shown = min(len(wholes[0].communities), limit)
    ax, panels = style.panels(ax, wholes, 1.6 + 0.4 * max(shown, 4))
    for panel, whole, part in zip(panels, wholes, finer._parts, strict=True):
        _draw_tiles(panel, whole, part._census, limit)
    return ax


def _draw_bars(ax: "Axes", composition: Composition, limit: int) -> None:
    rows = composition.notable(limit)
    names, colors = style.palette(composition)
    shares = composition.mixes(rows, len(colors))
    starts = shares.cumsum(axis=1) - shares
    bars = [
        ax.barh(_heights(rows), shares[:, i], left=starts[:, i], color=color)
        for i, color in enumerate(colors)
    ]
    for boundary in starts[0, 1 : len(style.COLORS) + 1]:  # more would be a thicket
        ax.axvline(boundary, color="black", linestyle="--", linewidth=0.9)
    _label_rows(ax, composition, rows, f"Share of {composition.noun}")
    style.side_legend(ax, bars, names)


def _draw_tiles(ax: "Axes", whole: Composition, parts: Composition, limit: int) -> None:
    rows, parents = whole.notable(limit), parents_of(parts.labels, whole.labels)
    names, colors = style.palette(whole)
    starts, tiles = np.searchsorted(parents, range(len(whole.communities) + 1)), []
    for row, middle in zip(rows, _heights(rows)[1:], strict=True):
        own = np.arange(starts[row], starts[row + 1])
        widths = parts.sizes[own] / max(whole.sizes[row], 1)
        mixes = parts.mixes(own, len(colors))
        lefts = widths.cumsum() - widths
        tiles += [(middle, *t) for t in zip(lefts, widths, mixes[1:], strict=True)]
    tiles.append((_heights(rows)[0], 0, 1, mixes[0]))
    middles, lefts, widths, mixes = map(np.array, zip(*tiles, strict=True))
    heights, wide = _BAR * mixes, widths > _NARROW
    tops = middles[:, None] - _BAR / 2 + heights.cumsum(axis=1) - heights
    layers = [
        ax.add_collection(_rectangles(lefts, widths, tops[:, i], heights[:, i], color))
        for i, color in enumerate(colors)
    ]
    top, ends = middles - _BAR / 2, (lefts + widths)[wide]
    veils = np.where(wide, 0.0, _BAR)
    ax.add_collection(_rectangles(lefts, widths, top, veils, "#FFFFFF80"))
    ax.vlines(ends, top[wide], top[wide] + _BAR, "white", linewidth=1.2)
    _label_rows(ax, whole, rows, f"Subcommunities, by share of the {whole.noun}")
    style.side_legend(ax, layers, names)


def _rectangles(x: Floats, width: Floats, y: Floats, height: Floats, color: str) -> Any:
    """Return one artist for them all, since there may be many thousands."""
    from matplotlib.collections import PolyCollection

    corners = (x, y), (x + width, y), (x + width, y + height), (x, y + height)
    shapes: Any = np.transpose(corners, (2, 0, 1))[height > 0]
    return PolyCollection(shapes, facecolors=color, linewidths=0, antialiased=False)


def _heights(rows: Ints) -> Floats:
    """Return the middle of the network's bar, and of each community's."""
    return np.append(-0.4, np.arange(len(rows)) + 1)


def _label_rows(ax: "Axes", composition: Composition, rows: Ints, xlabel: str) -> None:
    titles, sizes = captions(composition.communities), composition.sizes
    ticks = [f"network ({sizes.sum():,})"]
    ticks += [f"{titles[i]} ({sizes[i]:,})" for i in rows]
    ax.set_yticks(_heights(rows), map(style.literal, ticks))
    shown = f", {len(rows)} of {len(titles):,}" if len(rows) < len(titles) else ""
    ax.set(xlim=(0, 1), ylim=(len(rows) + 0.6, -1))
    ax.set(xlabel=xlabel, ylabel=f"Community (size){shown}")
    ax.xaxis.set_major_formatter("{x:.0%}")
