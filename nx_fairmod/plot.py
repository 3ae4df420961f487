"""Pictures of partitions. They need matplotlib, which loads on first use."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ._census import Census, captions, take_census
from ._convert import Attr, Graph, Missing, Partition, wrap
from ._convert.options import Seed, check_count, draw_seeds
from ._kernels.arrays import NONE, Floats, Ints
from ._layout import Layout, community_layout
from .dendrogram import FairDendrogram

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["composition", "frontier", "merge_history", "network"]

#: Okabe and Ito's colours, which stay apart under colour blindness.
_COLORS = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442"
_GREY = "#999999"
#: A drawing of the network names at most this many communities.
_MAX_LABELS = 30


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
        As in :func:`~nx_fairmod.fairness_report`. Of more than eight groups, all
        but the seven largest are drawn as one.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.
    max_communities : int, default 20
        Of more communities than this, draw the least fair and the largest.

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
    census = _census(G, communities, attr, missing)
    rows = census.notable(limit)
    ax = _axes(ax, height=1.6 + 0.25 * max(len(rows), 5))
    names, colors = _palette(census)
    shares = np.nan_to_num(np.vstack([census.overall_shares, census.shares(rows)]))
    shares = np.add.reduceat(shares, np.arange(len(colors)), axis=1)
    starts = shares.cumsum(axis=1) - shares
    heights = np.append(-0.4, np.arange(len(rows)) + 1)
    bars = [
        ax.barh(heights, shares[:, i], left=starts[:, i], color=color)
        for i, color in enumerate(colors)
    ]
    for boundary in starts[0, 1:]:
        ax.axvline(boundary, color="black", linestyle="--", linewidth=0.9)

    titles, sizes = captions(census.communities), census.sizes
    ticks = [
        f"network ({sizes.sum():,})",
        *(f"{titles[i]} ({sizes[i]:,})" for i in rows),
    ]
    ax.set_yticks(heights, map(_literal, ticks))
    shown = f", {len(rows)} of {len(titles):,}" if len(rows) < len(titles) else ""
    ax.set(xlim=(0, 1), ylim=(len(rows) + 0.6, -1))
    ax.set(xlabel="Share of nodes", ylabel=f"Community (size){shown}")
    ax.xaxis.set_major_formatter("{x:.0%}")
    _side_legend(ax, bars, names)
    return ax


def network(
    G: Graph,
    communities: Partition,
    attr: Attr,
    *,
    ax: "Axes | None" = None,
    seed: Seed = 0,
    missing: Missing = "raise",
) -> "Axes":
    """Draw the network with each community as a disc, and nodes coloured by group.

    Weights, directions and self-loops are not shown.

    Parameters
    ----------
    G, communities, attr, ax, missing
        As in :func:`composition`. Ignored nodes are drawn hollow.
    seed : int, random.Random, NumPy RandomState or Generator, default 0
        Decides the layout inside each disc.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import plot
    >>> G = nx.karate_club_graph()
    >>> ax = plot.network(G, [range(17), range(17, 34)], "club")
    """
    census = _census(G, communities, attr, missing)
    (layout_seed,) = draw_seeds(seed, 1)
    tails, heads, *_ = wrap(G).edges(None)
    ax = _axes(ax, height=5.2)
    layout = community_layout(tails, heads, census.labels, layout_seed)
    _draw_discs(ax, layout, census)
    _draw_edges(ax, layout.positions, tails, heads)
    _draw_nodes(ax, layout.positions, census)
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    ax.set_axis_off()
    return ax


def merge_history(
    dendrogram: FairDendrogram,
    *,
    ax: "Axes | None" = None,
    alpha: float | Literal["auto"] = "auto",
) -> "Axes":
    """Draw how modularity and fairness change as the greedy search merges.

    A second axis shows the value that `alpha` must exceed for merging to go on.

    Parameters
    ----------
    dendrogram : FairDendrogram
        From :func:`~nx_fairmod.fair_greedy_dendrogram`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.
    alpha : float or "auto", default "auto"
        Mark the level at which this value stops the search.

    Returns
    -------
    matplotlib.axes.Axes
        The axes of modularity and fairness ratio.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fair_greedy_dendrogram, plot
    >>> ax = plot.merge_history(fair_greedy_dendrogram(nx.karate_club_graph(), "club"))
    """
    if not isinstance(dendrogram, FairDendrogram):
        raise TypeError(
            "dendrogram must be the result of fair_greedy_dendrogram, not "
            f"{type(dendrogram).__name__}"
        )
    counts = dendrogram.n_communities
    if not counts[0]:
        raise ValueError("the dendrogram has no nodes, so there is nothing to draw")
    stop = counts[dendrogram.level(alpha)]
    ax = _axes(ax)
    right: Any = ax.twinx()  # matplotlib 3.9 declares too narrow a type
    # Getting past a level takes getting past all before it; the last is infinite.
    thresholds = np.maximum.accumulate(dendrogram.alpha_threshold[:-1].clip(0))
    chosen = f"alpha={alpha} stops at {stop:,}"
    lines = [
        *ax.plot(counts, dendrogram.modularity, c=_COLORS[0], label="Modularity"),
        *ax.plot(
            counts, dendrogram.fairness_ratio, c=_COLORS[1], label="Fairness ratio"
        ),
        *right.plot(counts[:-1], thresholds, ":", c="dimgrey", label="alpha threshold"),
        ax.axvline(stop, color="black", linestyle="--", linewidth=0.9, label=chosen),
    ]
    ax.set(xscale="log", xlabel="Communities", ylabel="Modularity, fairness ratio")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.xaxis.set_minor_formatter("")
    ax.xaxis.set_inverted(True)
    right.set(yscale="symlog", ylabel="alpha needed to merge further")
    right.set_ylim(-0.2, 2 * thresholds.max(initial=5))
    right.yaxis.set_major_formatter("{x:,.0f}")
    ax.legend(
        handles=lines,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=2,
        frameon=False,
    )
    return ax


def frontier(
    points: Iterable[Any], *, ax: "Axes | None" = None, label: str | None = None
) -> "Axes":
    """Draw what fairness costs: modularity against fairness ratio.

    Parameters
    ----------
    points : iterable of FrontierPoint
        From :func:`~nx_fairmod.fairness_frontier`. Reports serve as points too.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.
    label : str, optional
        A name for the legend, to tell several frontiers on one axes apart.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fairness_frontier, plot
    >>> ax = plot.frontier(fairness_frontier(nx.karate_club_graph(), "club", seed=0))
    """
    try:
        pairs = sorted((point.fairness_ratio, point.modularity) for point in points)
    except (AttributeError, TypeError):
        raise TypeError("points must be the result of fairness_frontier") from None
    if not pairs:
        raise ValueError("points is empty, so there is nothing to draw")
    ax = _axes(ax)
    color = _COLORS[len(ax.lines) % len(_COLORS)]
    text = None if label is None else _literal(label)
    ax.plot(*np.transpose(pairs), marker="o", color=color, label=text)
    ax.set(xlim=(-0.03, 1.03), xlabel="Fairness ratio", ylabel="Modularity")
    # An axis cut off above zero would make a slight cost look like a collapse.
    ax.update_datalim([(0, 0)])
    ax.autoscale_view(scalex=False)
    ax.grid(alpha=0.3)
    if label is not None:
        ax.legend(frameon=False)
    return ax


def _axes(ax: "Axes | None", height: float = 4.2) -> "Axes":
    if ax is not None:
        return ax
    try:
        import matplotlib.pyplot as plt
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            "plots need matplotlib; install it with `pip install matplotlib`",
            name="matplotlib",
        ) from error
    return plt.figure(figsize=(6.8, height), layout="constrained").add_subplot()


def _census(G: Graph, communities: Partition, attr: Attr, missing: Missing) -> Census:
    census = take_census(wrap(G), communities, attr, missing)
    if not census.communities:
        raise ValueError("G has no nodes, so there is nothing to draw")
    return census


def _palette(census: Census) -> tuple[list[str], list[str]]:
    """Return names and colours; the last stands for all groups from there on."""
    names, rest = captions(census.groups), len(census.groups) - len(_COLORS)
    if rest > 1:
        names[len(_COLORS) :] = [f"{rest:,} other groups"]
    return names, [*_COLORS, _GREY][: len(names)]


def _literal(text: str) -> str:
    """Keep matplotlib from reading text between two $ as a formula."""
    return text.replace("$", r"\$")


def _side_legend(ax: "Axes", handles: Sequence[Any], names: list[str]) -> None:
    # Older matplotlib drops a label that starts with _, unless it is set later.
    legend = ax.legend(
        handles,
        ["-"] * len(names),
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(_literal(name))


def _draw_discs(ax: "Axes", layout: Layout, census: Census) -> None:
    from matplotlib.collections import PatchCollection
    from matplotlib.patches import Circle

    radii = layout.radii + 0.6
    discs = list(map(Circle, layout.centres, radii))
    ax.add_collection(PatchCollection(discs, color="#EEEEEE", zorder=0))
    names = captions(census.communities)
    for i in np.argsort(-radii, kind="stable")[:_MAX_LABELS]:
        if radii[i] > radii.max() / 5:
            x, y = layout.centres[i]
            box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none"}
            text = _literal(names[i])
            ax.text(x, y + radii[i], text, ha="center", va="center", size=8, bbox=box)


def _draw_edges(ax: "Axes", positions: Floats, tails: Ints, heads: Ints) -> None:
    from matplotlib.collections import LineCollection

    segments: Any = np.stack([positions[tails], positions[heads]], axis=1)
    # The more edges, the fainter each, so that they never hide the nodes.
    opacity = float(np.clip(8 / np.sqrt(len(segments) + 1), 0.02, 0.5))
    lines = LineCollection(segments, color="#555555", linewidth=0.4, alpha=opacity)
    lines.set(zorder=1, rasterized=len(segments) > 5000)
    ax.add_collection(lines)


def _draw_nodes(ax: "Axes", positions: Floats, census: Census) -> None:
    from matplotlib.collections import EllipseCollection
    from matplotlib.lines import Line2D

    names, fills = _palette(census)
    shades = np.minimum(census.codes, len(fills) - 1)
    rims = list(fills)
    if (census.codes == NONE).any():  # NONE indexes the last colour
        names, fills, rims = [*names, "(no group)"], [*fills, "white"], [*rims, _GREY]
    # Sized in data units, so that nodes neither overlap nor vanish on any axes.
    size = np.full(len(positions), 1.2)
    nodes = EllipseCollection(
        size, size, 0, units="xy", offsets=positions, offset_transform=ax.transData
    )
    nodes.set_facecolor([fills[shade] for shade in shades])
    nodes.set_edgecolor([rims[shade] for shade in shades])
    nodes.set(linewidth=0.3, zorder=2)
    ax.add_collection(nodes, autolim=False)
    handles = [
        Line2D([], [], linestyle="", marker="o", mfc=fill, mec=rim)
        for fill, rim in zip(fills, rims, strict=True)
    ]
    _side_legend(ax, handles, names)
