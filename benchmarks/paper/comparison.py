"""The paper's Tables 1 and 2: every method on every data set."""

import platform
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import numpy as np

from . import figures, inputs, page, published, runs, tuning
from .runs import Run

#: The promises at which fair Leiden is drawn, besides those in the tables.
CURVE = (0, 0.6, 0.9, 0.95, 0.99)


class Comparison(NamedTuple):
    """Every run on one data set, with one draw of its groups."""

    name: str
    fn: Run
    baselines: list[Run]
    fair_fn: Run
    trials: dict[str, list[Run]]
    framework: Run
    leiden_at_bar: Run
    leiden: Run
    curve: list[Run]
    #: FairFN on the draws that are too many for the other methods.
    further_fair_fn: Sequence[Run] = ()

    @property
    def rivals(self) -> list[Run]:
        """Every run of a baseline, chosen by the tuning or not."""
        tried = [run for trials in self.trials.values() for run in trials]
        return [self.fn, *self.baselines, *tried]


def reproduce(data: Path, images: Path) -> dict[str, str]:
    """Run the comparison, draw its figure and return the page's regions."""
    _warm_up()
    draws = [_compare_draws(name, data) for name in published.SETTINGS]
    figures.trade_offs(
        {
            result.name: {
                "Fair Leiden": [*result.curve, result.leiden_at_bar, result.leiden],
                "FairFN": [result.fair_fn],
                "FN": [result.fn],
                **result.trials,
            }
            for result, *_ in draws
        },
        images / "paper_trade_offs.png",
    )
    return regions(draws)


def _compare_draws(name: str, data: Path) -> list[Comparison]:
    """Return one comparison for a real table, and one per draw for a synthetic set."""
    if name not in inputs.SYNTHETIC:
        return [compare(name, inputs.load(name, data))]
    datasets = [inputs.load(name, data, draw) for draw in range(inputs.FAIR_FN_DRAWS)]
    first, *others = (compare(name, dataset) for dataset in datasets[: inputs.DRAWS])
    alpha = published.SETTINGS[name].alpha
    further = [runs.fair_fn(x.graph, alpha) for x in datasets[inputs.DRAWS :]]
    return [first._replace(further_fair_fn=further), *others]


def compare(name: str, dataset: inputs.Dataset) -> Comparison:
    """Run every method, with the settings that the paper gives for `name`."""
    graph, settings = dataset.graph, published.SETTINGS[name]
    paper_ratio = published.COMPARISON[name]["FairFN"].ratio
    return Comparison(
        name,
        fn=runs.fn(graph),
        baselines=tuning.as_published(dataset, settings),
        fair_fn=runs.fair_fn(graph, settings.alpha),
        trials=tuning.trials(dataset),
        framework=runs.fair_louvain(graph, None),
        leiden_at_bar=runs.fair_leiden(graph, tuning.BAR),
        leiden=runs.fair_leiden(graph, paper_ratio),
        curve=[runs.fair_leiden(graph, ratio) for ratio in CURVE],
    )


def regions(results: list[list[Comparison]]) -> dict[str, str]:
    """Return the tables, by their place on the page, from each data set's draws."""
    losses = [row for draws in results for row in _losses(draws)]
    headings = ("Data set", "Ours", "FR", "Q", "Beaten by", "Its FR", "Its Q")
    details = [f"### {draws[0].name}\n\n{_details(draws)}" for draws in results]
    return {
        "summary": f"{page.draws_note()}\n\n{_summary(results)}",
        "losses": page.table(headings, losses) if losses else "There is no such run.",
        "comparison": "\n\n".join([page.draws_note(), *details]),
        "machine": _machine(),
    }


def _warm_up() -> None:
    """Compile every kernel, so that no time in the tables includes that."""
    dataset = inputs.synthetic((0.3, 0.7), n=400)
    tuning.as_published(dataset, published.SETTINGS["adult"])
    runs.fair_fn(dataset.graph, "auto")
    runs.fair_louvain(dataset.graph, None)
    runs.fair_leiden(dataset.graph, 0.999)


def _fair_fn(draws: list[Comparison]) -> list[Run]:
    return [run for draw in draws for run in (draw.fair_fn, *draw.further_fair_fn)]


def _summary(results: list[list[Comparison]]) -> str:
    rows = []
    for draws in results:
        paper = published.COMPARISON[draws[0].name]["FairFN"]
        row = [draws[0].name, f"{paper.ratio:.4f}", f"{paper.modularity:.4f}"]
        for series in _fair_fn(draws), [draw.leiden for draw in draws]:
            ratio, _, modularity, _ = np.transpose([run.scores for run in series])
            gain = np.median(modularity) - paper.modularity
            row += [page.spread(ratio), f"{page.spread(modularity)} ({gain:+.4f})"]
        rows.append(row)
    sources = ("Paper's", "Our FairFN", "Fair Leiden")
    headings = [f"{source} {measure}" for source in sources for measure in ("FR", "Q")]
    return page.table(["Data set", *headings], rows)


def _losses(draws: list[Comparison]) -> Iterator[list[str]]:
    """Yield a row for each run of ours that a baseline beats on Q at no lower FR."""
    for i, result in enumerate(draws):
        name = f"{result.name}, draw {i + 1}" if len(draws) > 1 else result.name
        for ours in (result.fair_fn, result.leiden_at_bar, result.leiden):
            as_fair = [r for r in result.rivals if r.scores.ratio >= ours.scores.ratio]
            winner = max([ours, *as_fair], key=lambda run: run.scores.modularity)
            if winner is not ours:
                yield [name, *_brief(ours), *_brief(winner)]


def _brief(run: Run) -> list[str]:
    name = f"{run.method} {run.setting}".strip()
    return [name, f"{run.scores.ratio:.4f}", f"{run.scores.modularity:.4f}"]


def _details(draws: list[Comparison]) -> str:
    def row(
        series: Sequence[Run], note: str = "", paper: published.Scores | None = None
    ) -> list[str]:
        settings = {run.setting for run in series}
        setting = settings.pop() if len(settings) == 1 else "for each draw"
        seconds = np.median([run.seconds for run in series])
        cells = page.score_cells(series, paper)
        return [series[0].method + note, setting, *cells, f"{seconds:.3f}"]

    def by_method(pick: Callable[[Comparison], Iterable[Run]]) -> list[Sequence[Run]]:
        return list(zip(*map(pick, draws), strict=True))

    paper = published.COMPARISON[draws[0].name]
    repeated = [*by_method(lambda draw: [draw.fn, *draw.baselines]), _fair_fn(draws)]
    tuned = by_method(lambda draw: map(tuning.best, draw.trials.values()))
    ours = by_method(lambda draw: [draw.framework, draw.leiden_at_bar])
    rows = [row(series, paper=paper[series[0].method]) for series in repeated]
    rows += [row(series, ", tuned") for series in tuned]
    rows += map(row, ours)
    return page.table(["Method", "Setting", *page.score_headings(), "Seconds"], rows)


def _machine() -> str:
    processor = platform.machine()
    with suppress(OSError, IndexError):  # only Linux names the model there
        details = Path("/proc/cpuinfo").read_text().split("model name")[1]
        processor = details.splitlines()[0].strip("\t :")
    packages = ("igraph", "numba", "scipy", "scikit-learn")
    versions = ", ".join(f"{package} {version(package)}" for package in packages)
    return (
        f"Measured on one core ({processor}, {platform.system()}) with Python "
        f"{platform.python_version()}, {versions}."
    )
