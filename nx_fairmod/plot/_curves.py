"""Modularity against fairness, over many partitions."""

import math
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .._convert.options import check_number
from .._display import show_ratio
from .._kernels.structures.arrays import Floats
from .._promises.min_ratio import USUAL_RATIO
from ..dendrogram import FairDendrogram
from ..frontier import Measure, check_measure
from ..report._comparison import check_result
from ._style import COLORS, axes_or_new, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: A measure of fairness and a modularity.
Pair = tuple[float, float]

#: For each measure: its name in a note, and on an axis.
_NAMES = {
    "fairness_ratio": ("ratio", "Fairness ratio"),
    "tie_ratio": ("tie ratio", "Tie ratio"),
    "awd": ("AWD", "Average Wasserstein distance (0 is fair)"),
    "fairness_modularity": ("$Q^P$", "Fairness-modularity $Q^P$ (0 is fair)"),
}
#: Tags the notes and the default ring, which go when a second curve joins the first.
_ALONE = "single frontier"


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
    check_result("dendrogram", dendrogram, FairDendrogram, "fair_greedy_dendrogram")
    counts = dendrogram.n_communities
    if not counts[0]:
        raise ValueError("the dendrogram has no nodes, so there is nothing to draw")
    stop = counts[dendrogram.level(alpha)]
    ax = axes_or_new(ax)
    right: Any = ax.twinx()  # matplotlib 3.9 declares too narrow a type
    # Getting past a level takes getting past all before it; the last is infinite.
    thresholds = np.maximum.accumulate(dendrogram.alpha_threshold[:-1].clip(0))
    chosen = f"alpha={alpha} stops at {stop:,}"
    ratios = dendrogram.fairness_ratio
    lines = [
        *ax.plot(counts, dendrogram.modularity, c=COLORS[0], label="Modularity"),
        *ax.plot(counts, ratios, c=COLORS[1], label="Fairness ratio"),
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
    points: Any,
    *,
    measure: Measure = "fairness_ratio",
    ax: "Axes | None" = None,
    label: str | None = None,
    plain: float | None = None,
    chosen: Any = "auto",
) -> "Axes":
    """Draw what fairness costs: modularity against a measure of fairness.

    Parameters
    ----------
    points : iterable of FrontierPoint, or one point
        From :func:`~nx_fairmod.fairness_frontier`. Reports serve as points too. One by
        itself, such as the report on another method's result, is drawn as a diamond.
    measure : {"fairness_ratio", "awd", "fairness_modularity", "tie_ratio"}
        What the horizontal axis shows: by default the fairness ratio.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.
    label : str, optional
        A name for the legend, to tell several curves and points on one axes apart.
    plain : float, optional
        The modularity of plain communities, drawn as a line. By default the line is
        at the highest point, which is plain if a search had no bound.
    chosen : float, FrontierPoint, "auto" or None, default "auto"
        The point to mark or, given a bound, the best one that keeps it. "auto" is a
        fairness ratio of 0.8, and marks nothing for another measure or several curves.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fairness_frontier, plot
    >>> ax = plot.frontier(fairness_frontier(nx.karate_club_graph(), "club", seed=0))
    """
    by_ratio = check_measure(measure).endswith("ratio")
    single = hasattr(points, "modularity")
    pairs = _read_pairs([points] if single else points, measure)
    earlier = [x for x in (ax.lines if ax else ()) if x.get_marker() in ("o", "D")]
    if is_auto := isinstance(chosen, str) and chosen == "auto":
        usual = measure == "fairness_ratio" and not (single or earlier)
        chosen = USUAL_RATIO if usual else None
    marked = _chosen_pair(pairs, chosen, measure)
    value, reference = max(pairs, key=lambda pair: pair[1])
    # Any ratio above 0, or any average, may have been required and have cost something.
    is_plain = plain is not None or (by_ratio and not value)
    if plain is not None:
        reference = check_number("plain", plain, low=-math.inf)

    ax = axes_or_new(ax)
    for artist in () if single else ax.findobj(lambda a: a.get_gid() == _ALONE):
        artist.remove()
    color = COLORS[len(earlier) % len(COLORS)]
    text = None if label is None else literal(label)
    ax.plot(*np.transpose(pairs), "D" if single else "o-", color=color, label=text)
    if plain is not None or not single:
        ax.axhline(reference, color=color, linestyle="--", linewidth=0.9)
        if not earlier:  # the notes of several frontiers would collide
            name = f"{'plain' if is_plain else 'highest'} modularity {reference:z.3f}"
            at = 1 if by_ratio else pairs[0][0], reference
            _note(ax, name, at, color, above=True, to_left=by_ratio)
    if marked is not None:
        gid = _ALONE if is_auto else None
        ax.scatter(*marked, s=170, fc="none", ec="black", zorder=3, gid=gid)
        if not earlier:
            left = marked[0] > (0.4 if by_ratio else pairs[len(pairs) // 2][0])
            note = _describe(marked, reference, measure)
            _note(ax, note, marked, color, above=False, to_left=left)
    others = (np.asarray(line.get_xdata()) for line in earlier)
    _set_axes(ax, measure, np.concatenate([np.transpose(pairs)[0], *others]))
    if label is not None:
        ax.legend(frameon=False, loc="lower left" if by_ratio else "lower right")
    return ax


def _read_pairs(points: Any, measure: str) -> list[Pair]:
    try:
        pairs = sorted((getattr(point, measure), point.modularity) for point in points)
    except (AttributeError, TypeError):
        raise TypeError("points must be the result of fairness_frontier") from None
    if not pairs:
        raise ValueError("points is empty, so there is nothing to draw")
    return pairs


def _set_axes(ax: "Axes", measure: str, values: Floats) -> None:
    ax.margins(y=0.1)
    ax.set(xlabel=_NAMES[measure][1], ylabel="Modularity")
    if measure == "fairness_ratio":
        ax.set_xlim(-0.03, 1.03)
    elif measure == "tie_ratio":  # it is seldom low
        ax.set_xlim(min(values.min(), 0.9) - 0.02, max(values.max(), 1) + 0.01)
    elif measure == "fairness_modularity" and values.any():  # it spans many decades
        least = 10 ** math.floor(math.log10(values[values > 0].min()))
        ax.set_xscale("symlog", linthresh=least)
        ax.set_xlim(values.min() / 2 or -least / 4, 2 * values.max())
    # An axis cut off above zero would make a slight cost look like a collapse.
    ax.update_datalim([(0, 0)])
    ax.autoscale_view()
    ax.grid(alpha=0.3)


def _chosen_pair(pairs: list[Pair], chosen: Any, measure: str) -> Pair | None:
    if chosen is None:
        return None
    if hasattr(chosen, measure):
        return getattr(chosen, measure), chosen.modularity
    bound = check_number("chosen", chosen, high=1)
    sign = 1 if measure.endswith("ratio") else -1
    kept = (pair for pair in pairs if sign * pair[0] >= sign * bound)
    return max(kept, key=lambda pair: (pair[1], sign * pair[0]), default=None)


def _describe(chosen: Pair, reference: float, measure: str) -> str:
    value, modularity = chosen
    shown = show_ratio(value, 2) if measure.endswith("ratio") else f"{value:.2g}"
    share = f" ({modularity / reference:z.0%})" if reference > 0 else ""
    name = _NAMES[measure][0]
    return f"chosen: {name} {shown},\nmodularity {modularity:z.3f}{share}"


def _note(
    ax: "Axes", text: str, at: Pair, color: str, above: bool, to_left: bool
) -> None:
    """Write beside a point."""
    ax.annotate(
        text,
        at,
        (0, 4 if above else -12),
        textcoords="offset points",
        ha="right" if to_left else "left",
        va="bottom" if above else "top",
        size=9,
        color=color,
        gid=_ALONE,
    )
