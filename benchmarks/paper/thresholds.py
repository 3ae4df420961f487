"""The paper's figure of the alpha that each late merge needs, on every data set."""

from pathlib import Path

from nx_fairmod import fair_greedy_dendrogram

from . import figures, inputs, published


def reproduce(data: Path, images: Path) -> dict[str, str]:
    """Draw the figure; it has no table."""
    results = {}
    for name, settings in published.SETTINGS.items():
        graph = inputs.load(name, data).graph
        dendrogram = fair_greedy_dendrogram(graph, "group", weight="weight")
        results[name] = dendrogram, settings.alpha
    figures.thresholds(results, images / "paper_thresholds.png")
    return {}
