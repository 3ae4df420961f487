"""Draw the manual's pictures: ``python -m benchmarks.readme_picture``."""

import io
from pathlib import Path

import networkx as nx
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import nx_fairmod as fm
from nx_fairmod._display import show_ratio

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"


def plain_vs_fair() -> Figure:
    """Return plain and fair communities of Zachary's karate club, side by side."""
    G = nx.karate_club_graph()
    plain = nx.community.louvain_communities(G, seed=0)
    fair = fm.fair_leiden_communities(G, "club", connected=True, seed=0)
    partitions = {
        "Plain Louvain": sorted(plain, key=len, reverse=True),
        "Fair Leiden, connected": fair,
    }
    figure = Figure(figsize=(9, 6.3), layout="constrained")
    rows = [row.subplots(1, 2) for row in figure.subfigures(2, height_ratios=[2, 1])]
    for top, bottom, name in zip(*rows, partitions, strict=True):
        communities = partitions[name]
        report = fm.fairness_report(G, communities, "club")
        top.set_title(
            f"{name}\nmodularity {report.modularity:.2f}, "
            f"fairness ratio {show_ratio(report.fairness_ratio, 2)}"
        )
        fm.plot.network(G, communities, "club", ax=top)
        fm.plot.composition(G, communities, "club", ax=bottom)
    for ax in figure.axes[:-1]:
        ax.get_legend().remove()
    return figure


def merge_history() -> Figure:
    """Return FairFN's merges on the same graph."""
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    dendrogram = fm.fair_greedy_dendrogram(nx.karate_club_graph(), "club")
    fm.plot.merge_history(dendrogram, ax=figure.subplots())
    return figure


def zones() -> Figure:
    """Return the manual's invented town, in zones with and without fairness."""
    town = nx.grid_2d_graph(30, 30)
    for (x, y), block in town.nodes(data=True):
        block["renters"] = max(90 - 4 * (abs(x - 9) + abs(y - 11)), 5)
        block["owners"] = 100 - block["renters"]
    people = fm.Counts("renters", "owners")
    renters = np.reshape([count for _, count in town.nodes("renters")], (30, 30))
    figure = Figure(figsize=(9, 4.3), layout="constrained")
    axes = figure.subplots(1, 2)
    for ax, ratio in zip(axes, (0, 0.9), strict=True):
        parts = fm.fair_partition(
            town, people, 4, min_ratio=ratio, connected=True, seed=0
        )
        zone = {block: i for i, part in enumerate(parts) for block in part}
        image = ax.imshow(renters.T, cmap="Oranges", vmin=0, vmax=120, origin="lower")
        for (x, y), (p, q) in (e for e in town.edges if zone[e[0]] != zone[e[1]]):
            ax.plot([x + 0.5, p - 0.5], [y + 0.5, q - 0.5], color="black", linewidth=2)
        reached = show_ratio(fm.fairness_ratio(town, parts, people), 2)
        ax.set(
            title=f"min_ratio={ratio}: fairness ratio {reached}", xticks=[], yticks=[]
        )
    figure.colorbar(
        image, ax=axes, label="renters in a block of 100", shrink=0.8
    ).ax.set_ylim(0, 100)
    return figure


def main() -> None:
    """Save the pictures with a small palette, which keeps the files small."""
    for draw in plain_vs_fair, merge_history, zones:
        draw().savefig(png := io.BytesIO(), dpi=110)
        image = Image.open(png).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
        image.save(IMAGES / f"{draw.__name__}.png", optimize=True)


if __name__ == "__main__":
    main()
