"""The paper's table of very small groups, and what a guarantee costs there."""

from collections.abc import Iterator

import numpy as np

from . import inputs, page, published, runs

ALPHA = 64
PROMISES = (0.8, 0.95)
SCALE = 10**6


def reproduce(n: int = 3000) -> dict[str, str]:
    """Return the page's region."""
    rows = []
    for shares, paper in published.UNBALANCED.items():
        dataset = inputs.synthetic(shares, n)
        sizes = ", ".join(map(str, np.bincount(dataset.groups)))
        for i, row in enumerate(_rows(dataset, paper)):
            rows.append(["" if i else f"{shares}: {sizes}", *row])
    headings = ("Shares: sizes", "Method", *page.score_headings(SCALE), "Q lost")
    return {"unbalanced": page.table(headings, rows)}


def _rows(dataset: inputs.Dataset, paper: published.Scores) -> Iterator[list[str]]:
    free = runs.fair_leiden(dataset.graph, 0)
    results = [(runs.fair_fn(dataset.graph, ALPHA), paper), (free, None)]
    results += [(runs.fair_leiden(dataset.graph, ratio), None) for ratio in PROMISES]
    for run, printed in results:
        lost = 1 - run.scores.modularity / free.scores.modularity
        cells = page.score_cells(run, printed, SCALE)
        yield [f"{run.method} {run.setting}", *cells, f"{lost:z.1%}"]
