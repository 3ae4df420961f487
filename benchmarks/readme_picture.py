"""Draw the karate club's pictures: ``python -m benchmarks.readme_picture``."""

import io
from pathlib import Path

import networkx as nx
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


def main() -> None:
    """Save the pictures with a small palette, which keeps the files small."""
    for draw in plain_vs_fair, merge_history:
        draw().savefig(png := io.BytesIO(), dpi=110)
        image = Image.open(png).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
        image.save(IMAGES / f"{draw.__name__}.png", optimize=True)


if __name__ == "__main__":
    main()
