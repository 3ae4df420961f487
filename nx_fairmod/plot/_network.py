"""The network, with each community as a disc."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._convert import Attr, Graph, Missing, Partition, wrap
from .._convert.options import Seed, draw_seeds
from .._display import captions
from .._kernels.structures.arrays import NONE, Floats, Ints
from ..report._composition import Composition, read_compositions
from . import _style as style
from ._layout import Layout, community_layout

if TYPE_CHECKING:
    from matplotlib.axes import Axes


#: Communities are named if there are few, or if their disc spans this share of the
#: drawing; on a smaller one among many, the name would hide the nodes.
_FEW = 12
_NAMED_SPAN = 0.09
#: Edges between communities are long, so they get this share of the others' opacity.
_CROSSING_OPACITY = 0.4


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
        As in :func:`composition`. Ignored nodes are drawn hollow. With `Counts`, a node
        has the colour of its largest group.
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
    source = wrap(G)
    compositions = read_compositions(source, communities, attr, missing)
    (layout_seed,) = draw_seeds(seed, 1)
    tails, heads, *_ = source.edges(None)
    ax, panels = style.panels(ax, compositions, 5.2)
    labels = compositions[0].labels
    layout = community_layout(tails, heads, labels, layout_seed)
    for panel, composition in zip(panels, compositions, strict=True):
        _draw_discs(panel, layout, composition)
        _draw_edges(panel, layout.positions, tails, heads, labels)
        _draw_nodes(panel, layout.positions, composition)
        panel.set_aspect("equal", adjustable="datalim")
        panel.autoscale_view()
        panel.set_axis_off()
    return ax


def _draw_discs(ax: "Axes", layout: Layout, composition: Composition) -> None:
    from matplotlib.collections import PatchCollection
    from matplotlib.patches import Circle

    radii = layout.radii + 0.6
    discs = list(map(Circle, layout.centres, radii))
    patches = PatchCollection(discs, facecolor="#F2F2F2", edgecolor="#BBBBBB")
    patches.set(linewidth=0.4, zorder=0)
    ax.add_collection(patches)
    names = captions(composition.communities)
    span = (np.ptp(layout.positions, axis=0) + 1).max()
    box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none"}
    for i in np.flatnonzero((2 * radii > _NAMED_SPAN * span) | (len(names) <= _FEW)):
        x, y = layout.centres[i]
        text = style.literal(names[i])
        ax.text(x, y + radii[i], text, ha="center", va="bottom", size=8, bbox=box)


def _draw_edges(
    ax: "Axes", positions: Floats, tails: Ints, heads: Ints, labels: Ints
) -> None:
    from matplotlib.collections import LineCollection

    segments: Any = np.stack([positions[tails], positions[heads]], axis=1)
    # The more edges, the fainter and thinner each, so that they never hide the nodes.
    opacity = float(np.clip(8 / np.sqrt(len(segments) + 1), 0.02, 0.9))
    colors = np.full((len(segments), 4), 1 / 3)
    colors[:, 3] = opacity
    colors[labels[tails] != labels[heads], 3] *= _CROSSING_OPACITY
    lines = LineCollection(segments, colors=colors, linewidth=max(opacity, 0.4))
    lines.set(zorder=1, rasterized=len(segments) > 5000)
    ax.add_collection(lines)


def _draw_nodes(ax: "Axes", positions: Floats, composition: Composition) -> None:
    from matplotlib.collections import EllipseCollection
    from matplotlib.lines import Line2D

    names, fills = style.palette(composition)
    codes = composition.codes
    if composition.of_people:
        codes = np.where(codes.any(axis=1), codes.argmax(axis=1), NONE)
        names = [f"mostly {name}" for name in names]
    shades = np.minimum(codes, len(fills) - 1)
    rims = list(fills)
    if (codes == NONE).any():  # NONE indexes the last colour
        names.append("(no group)")
        fills.append("white")
        rims.append(style.GREY)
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
    style.side_legend(ax, handles, names)
