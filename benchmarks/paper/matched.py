"""Fair Leiden, held to all three of the paper's figures of fairness at once."""

from pathlib import Path

import igraph
import numpy as np

import nx_fairmod as fairmod

from . import inputs, page, published, runs

#: The paper prints Q^P to six decimals, so its 0 stands for anything below 5e-7.
PRINTED_AS_ZERO = 4.9e-7
SCALE = 10**6


def reproduce(data: Path) -> dict[str, str]:
    """Return the page's region."""
    rows = []
    for name, results in published.COMPARISON.items():
        paper, draws = (
            results["FairFN"],
            inputs.DRAWS if name in inputs.SYNTHETIC else 1,
        )
        graphs = (inputs.load(name, data, draw).graph for draw in range(draws))
        series = [held_to(paper, graph) for graph in graphs]
        gain = np.median([run.scores.modularity for run in series]) - paper.modularity
        cells = page.score_cells(series, paper, SCALE)
        rows.append([name, *cells, f"{gain:+.4f}"])
    headings = ["Data set", *page.score_headings(SCALE), "Q less the paper's"]
    return {"matched": page.table(headings, rows)}


def held_to(paper: published.Scores, graph: igraph.Graph) -> runs.Run:
    """Run fair Leiden with a promise for each of the paper's measures of fairness."""
    return runs.measure(
        "Fair Leiden",
        "all three",
        graph,
        lambda: fairmod.fair_leiden_communities(
            graph,
            "group",
            min_ratio=paper.ratio,
            max_awd=paper.awd,
            max_fairness_modularity=paper.fairness_modularity or PRINTED_AS_ZERO,
            seed=inputs.SEED,
        ),
    )
