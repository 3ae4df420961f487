"""Draw the page's figures."""

import io
from collections.abc import Mapping, Sequence
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter
from PIL import Image

from nx_fairmod import FairDendrogram

from .baselines.arrays import group_counts
from .inputs import SEED
from .runs import Run

#: Okabe and Ito's colours, which stay apart under colour blindness.
STYLES = {
    "Fair Leiden": {"color": "#0072B2", "marker": "o", "markersize": 3},
    "FairFN": {"color": "#D55E00", "marker": "*", "markersize": 11},
    "FN": {"color": "black", "marker": "x"},
    "VFC": {"color": "#009E73", "marker": "^", "markersize": 4},
    "FSCN": {"color": "#999999", "marker": "s", "markersize": 4},
    "BFKM": {"color": "#E69F00", "marker": "v", "markersize": 4},
    "FCE": {"color": "#CC79A7", "marker": "D", "markersize": 3},
}
GROUP_COLOURS = np.array(["#0072B2", "#E69F00"])


def trade_offs(results: Mapping[str, Mapping[str, list[Run]]], path: Path) -> None:
    """Plot Q against FR for every run, with one panel per data set."""
    figure, panels = _grid(len(results) + 1, columns=4, height=2.9)
    for axes, (name, methods) in zip(panels, results.items(), strict=False):
        for method, runs in methods.items():
            ratio, _, modularity, _ = np.transpose(sorted(run.scores for run in runs))
            line = "-" if method == "Fair Leiden" else ""
            axes.plot(ratio, modularity, linestyle=line, label=method, **STYLES[method])
        axes.set(title=name, xlabel="FR", ylabel="Q", xlim=(-0.04, 1.04))
    panels[-1].legend(*panels[0].get_legend_handles_labels(), loc="center")
    panels[-1].set_axis_off()
    _save(figure, path)


def merges(
    histories: Mapping[str, pd.DataFrame],
    fair: FairDendrogram,
    alpha: float,
    path: Path,
) -> None:
    """Plot each measure, and FairFN's threshold, against the number of communities."""
    figure, panels = _grid(6, columns=3)
    for method, history in histories.items():
        for axes, measure in zip(panels, history, strict=False):
            axes.plot(history[measure], label=method, color=STYLES[method]["color"])
            axes.set_title(measure)
    for axes in panels[:-1]:
        _merge_axis(axes, fair.n_communities[0])
    panels[0].legend()
    panels[3].set_yscale("log")
    _threshold(panels[-1], fair, alpha, fair.n_communities[0])
    panels[-1].set_title(r"Threshold of $\alpha$")
    _save(figure, path)


def thresholds(results: Mapping[str, tuple[FairDendrogram, float]], path: Path) -> None:
    """Plot the threshold over the last 100 merges, with one panel per data set."""
    figure, panels = _grid(len(results), columns=4)
    for axes, (name, (dendrogram, alpha)) in zip(panels, results.items(), strict=True):
        _threshold(axes, dendrogram, alpha, 100)
        axes.set_title(name)
    _save(figure, path)


def composition(graph: igraph.Graph, runs: Sequence[Run], path: Path) -> None:
    """Plot the two groups' shares in each community."""
    figure, panels = _grid(len(runs), columns=len(runs))
    groups = np.array(graph.vs["group"])
    for axes, run in zip(panels, runs, strict=True):
        counts = group_counts(run.labels, groups, run.n_communities)
        sizes = counts.sum(axis=0)
        first, places = counts[0] / sizes, np.arange(len(sizes))
        bars = axes.bar(places, first, color=GROUP_COLOURS[0], tick_label=sizes)
        axes.bar(places, 1 - first, bottom=first, color=GROUP_COLOURS[1])
        axes.bar_label(bars, fmt="%.3f", label_type="center", color="white")
        axes.axhline(np.mean(groups == 0), color="black", linestyle="--", linewidth=1)
        axes.set(title=run.method, xlabel="Size of the community", ylabel="Share")
    _save(figure, path)


def network(graph: igraph.Graph, runs: Sequence[Run], path: Path) -> None:
    """Draw each run's communities on the graph, and the groups within each of them."""
    figure, panels = _grid(2 * len(runs), columns=2 * len(runs))
    layout = nx.spring_layout(graph.to_networkx(), seed=SEED)
    points = np.array([layout[node] for node in range(graph.vcount())])
    groups = np.array(graph.vs["group"])
    for run, left, right in zip(runs, panels[::2], panels[1::2], strict=True):
        edges = points[graph.get_edgelist()]
        left.add_collection(LineCollection(edges, color="#cccccc", linewidth=0.3))
        left.scatter(*points.T, s=12, c=colormaps["Dark2"](run.labels), zorder=2)
        left.set_title(f"{run.method}: communities")
        right.scatter(*_columns(run, groups), s=22, c=GROUP_COLOURS[groups])
        right.set_title(f"{run.method}: groups, FR {run.scores.ratio:.2f}")
    for axes in panels:
        axes.set_axis_off()
    _save(figure, path)


def _columns(run: Run, groups: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Place the nodes in a stack per community, three wide and sorted by group."""
    rank = pd.Series(groups).groupby(run.labels).rank(method="first").to_numpy() - 1
    return 4.5 * run.labels + rank % 3, rank // 3


def _threshold(axes: Axes, fair: FairDendrogram, alpha: float, most: int) -> None:
    shown = (fair.n_communities <= most) & np.isfinite(fair.alpha_threshold)
    colour = STYLES["FairFN"]["color"]
    axes.plot(fair.n_communities[shown], fair.alpha_threshold[shown], color=colour)
    axes.axhline(alpha, color="black", linestyle="--", linewidth=1)
    axes.set_yscale("symlog", linthresh=10)
    _merge_axis(axes, most)


def _merge_axis(axes: Axes, most: int) -> None:
    """Let the merges run from left to right."""
    axes.set(xscale="log", xlim=(most, 1.8), xlabel="Communities")
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())


def _grid(n: int, columns: int, height: float = 2.6) -> tuple[Figure, list[Axes]]:
    rows = -(-n // columns)
    figure = Figure(figsize=(10, height * rows), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(n)]


def _save(figure: Figure, path: Path) -> None:
    """Write a PNG with a palette, which takes a third of the space."""
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png", dpi=100)
    image = Image.open(drawn).convert("RGB")
    image.quantize(method=Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
