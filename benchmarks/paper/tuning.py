"""The baselines as the paper ran them, and tuned by one rule for all.

The rule: for each k in `CLUSTER_COUNTS`, bisect the logarithm of the fairness weight
`BISECTIONS` times in search of the least weight that reaches `BAR`. Of all those runs
keep the one of highest Q that reaches it or, if none does, the one of highest FR.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

from . import baselines
from .baselines.arrays import Labels
from .inputs import SEED, Dataset
from .published import Settings
from .runs import Run, measure

#: The four-fifths rule, which is also the package's default ``min_ratio``.
BAR = 0.8
CLUSTER_COUNTS = (5, 10, 20)
BISECTIONS = 4
#: From a weight that hardly matters to one beyond which FR stops rising.
WEIGHTS = {"VFC": (0.3, 50.0), "BFKM": (1e3, 1e7), "FCE": (1e-5, 1e-1)}
#: The paper gives BFKM no weight; this is the one in its authors' example.
BFKM_EXAMPLE_WEIGHT = 1800


def as_published(dataset: Dataset, settings: Settings) -> list[Run]:
    """Run the four baselines with the paper's parameters."""
    ensemble = baselines.kmeans_ensemble(dataset.features, settings.fce_k, seed=SEED)
    return [
        _vfc(dataset, settings.vfc_k, settings.vfc_weight),
        _fscn(dataset, settings.fscn_k),
        _bfkm(dataset, settings.bfkm_k, BFKM_EXAMPLE_WEIGHT),
        _fce(dataset, ensemble, settings.fce_k, 0, coupling=settings.fce_coupling),
    ]


def trials(dataset: Dataset) -> dict[str, list[Run]]:
    """Return every run that the rule makes, by method."""
    runs: dict[str, list[Run]] = {"VFC": [], "FSCN": [], "BFKM": [], "FCE": []}
    for k in CLUSTER_COUNTS:
        ensemble = baselines.kmeans_ensemble(dataset.features, k, seed=SEED)
        weighted = {
            "VFC": partial(_stable_vfc, dataset, k),
            "BFKM": partial(_balanced_bfkm, dataset, k),
            "FCE": partial(_fce, dataset, ensemble, k),
        }
        runs["FSCN"].append(_fscn(dataset, k))  # it has no weight
        for method, run_with in weighted.items():
            runs[method] += bisect(run_with, *WEIGHTS[method])
    return runs


def bisect(run_with: Callable[[float], Run], low: float, high: float) -> Iterator[Run]:
    """Yield runs whose weight closes in on the least that reaches the bar."""
    for _ in range(BISECTIONS):
        weight = float(f"{math.sqrt(low * high):.2g}")  # as the tables print it
        run = run_with(weight)
        low, high = (low, weight) if run.scores.ratio >= BAR else (weight, high)
        yield run


def best(runs: list[Run]) -> Run:
    """Return the run of highest Q that reaches the bar, or else the fairest."""
    return max(runs, key=lambda r: (min(r.scores.ratio, BAR), r.scores.modularity))


def _vfc(dataset: Dataset, k: int, weight: float, **options: float) -> Run:
    features, groups, adjacency, graph = dataset
    search = partial(baselines.variational_fair_ncut, adjacency, features, groups, k)
    setting = f"k={k}, weight={weight:g}"
    return measure(
        "VFC", setting, graph, partial(search, weight=weight, seed=SEED, **options)
    )


def _stable_vfc(dataset: Dataset, k: int, weight: float) -> Run:
    # The longest step that does not overshoot lets far fewer steps do.
    lipschitz = 2 * weight * k / len(dataset.groups)
    return _vfc(dataset, k, weight, lipschitz=lipschitz, max_rounds=10, max_steps=500)


def _fscn(dataset: Dataset, k: int) -> Run:
    _, groups, adjacency, graph = dataset
    search = partial(baselines.fair_spectral_clustering, adjacency, groups, k)
    return measure("FSCN", f"k={k}", graph, partial(search, seed=SEED))


def _bfkm(dataset: Dataset, k: int, weight: float, size_weight: float = 0) -> Run:
    features, groups, _, graph = dataset
    search = partial(baselines.balanced_fair_kmeans, features, groups, k, seed=SEED)
    search = partial(search, weight=weight, size_weight=size_weight)
    return measure("BFKM", f"k={k}, weight={weight:.0f}", graph, search)


def _balanced_bfkm(dataset: Dataset, k: int, weight: float) -> Run:
    # Without the size term, a few outliers form a cluster too small to be fair.
    return _bfkm(dataset, k, weight, size_weight=weight)


def _fce(
    dataset: Dataset, ensemble: list[Labels], k: int, weight: float, **options: float
) -> Run:
    search = partial(baselines.fair_clustering_ensemble, ensemble, dataset.groups, k)
    search = partial(search, weight=weight, seed=SEED, **options)
    return measure("FCE", f"k={k}, weight={weight:g}", dataset.graph, search)
