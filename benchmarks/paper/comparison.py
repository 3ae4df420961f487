"""The paper's Tables 1 and 2: every method on every data set."""

import platform
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from . import figures, inputs, page, published, runs, tuning
from .runs import Run

#: The promises at which fair Leiden is drawn, besides those in the tables.
CURVE = (0, 0.6, 0.9, 0.95, 0.99)


class Comparison(NamedTuple):
    """Every run on one data set."""

    name: str
    fn: Run
    baselines: list[Run]
    fair_fn: Run
    trials: dict[str, list[Run]]
    variants: list[Run]
    leiden_at_bar: Run
    leiden: Run
    curve: list[Run]

    @property
    def rivals(self) -> list[Run]:
        """Every run of a baseline, chosen by the tuning or not."""
        tried = [run for trials in self.trials.values() for run in trials]
        return [self.fn, *self.baselines, *tried]


def reproduce(data: Path, images: Path) -> dict[str, str]:
    """Run the comparison, draw its figure and return the page's regions."""
    datasets = {name: inputs.load(name, data) for name in published.SETTINGS}
    _warm_up()
    results = [compare(name, dataset) for name, dataset in datasets.items()]
    figures.trade_offs(
        {
            result.name: {
                "Fair Leiden": [*result.curve, result.leiden_at_bar, result.leiden],
                "FairFN": [result.fair_fn],
                "FN": [result.fn],
                **result.trials,
            }
            for result in results
        },
        images / "paper_trade_offs.png",
    )
    return regions(results)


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
        variants=[
            runs.fair_fn(graph, "auto"),
            runs.fair_louvain(graph, None),
            runs.fair_louvain(graph, paper_ratio),
        ],
        leiden_at_bar=runs.fair_leiden(graph, tuning.BAR),
        leiden=runs.fair_leiden(graph, paper_ratio),
        curve=[runs.fair_leiden(graph, ratio) for ratio in CURVE],
    )


def regions(results: list[Comparison]) -> dict[str, str]:
    """Return the tables of the comparison, by the name of their place on the page."""
    losses = [row for result in results for row in _losses(result)]
    headings = ("Data set", "Ours", "FR", "Q", "Beaten by", "Its FR", "Its Q")
    return {
        "summary": _summary(results),
        "losses": page.table(headings, losses) if losses else "There is no such run.",
        "comparison": "\n\n".join(f"### {r.name}\n\n{_details(r)}" for r in results),
        "machine": _machine(),
    }


def _warm_up() -> None:
    """Compile every kernel, so that no time in the tables includes that."""
    dataset = inputs.synthetic((0.3, 0.7), n=400)
    tuning.as_published(dataset, published.SETTINGS["adult"])
    runs.fair_fn(dataset.graph, "auto")
    runs.fair_louvain(dataset.graph, None)
    runs.fair_louvain(dataset.graph, 0.99)
    runs.fair_leiden(dataset.graph, 0.999)


def _summary(results: list[Comparison]) -> str:
    rows = []
    for result in results:
        paper = published.COMPARISON[result.name]["FairFN"]
        row = [result.name, f"{paper.ratio:.4f}", f"{paper.modularity:.4f}"]
        for ratio, _, modularity, _ in (result.fair_fn.scores, result.leiden.scores):
            gain = modularity - paper.modularity
            row += [f"{ratio:.4f}", f"{modularity:.4f} ({gain:+.4f})"]
        rows.append(row)
    sources = ("Paper's", "Our FairFN", "Fair Leiden")
    headings = [f"{source} {measure}" for source in sources for measure in ("FR", "Q")]
    return page.table(["Data set", *headings], rows)


def _losses(result: Comparison) -> Iterator[list[str]]:
    """Yield a row for each run of ours that a baseline beats on Q at no lower FR."""
    for ours in (result.fair_fn, result.leiden_at_bar, result.leiden):
        as_fair = [r for r in result.rivals if r.scores.ratio >= ours.scores.ratio]
        winner = max([ours, *as_fair], key=lambda run: run.scores.modularity)
        if winner is not ours:
            yield [result.name, *_brief(ours), *_brief(winner)]


def _brief(run: Run) -> list[str]:
    name = f"{run.method} {run.setting}".strip()
    return [name, f"{run.scores.ratio:.4f}", f"{run.scores.modularity:.4f}"]


def _details(result: Comparison) -> str:
    def row(
        run: Run, note: str = "", paper: published.Scores | None = None
    ) -> list[str]:
        cells = page.score_cells(run, paper)
        return [run.method + note, run.setting, *cells, f"{run.seconds:.3f}"]

    paper = published.COMPARISON[result.name]
    repeated = [result.fn, *result.baselines, result.fair_fn]
    rows = [row(run, paper=paper[run.method]) for run in repeated]
    rows += [row(tuning.best(trials), ", tuned") for trials in result.trials.values()]
    rows += map(row, [*result.variants, result.leiden_at_bar, result.leiden])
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
