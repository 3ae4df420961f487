"""The reproduction of the paper: its machinery, and its claims on the real tables."""

import re

import numpy as np
import pytest

pytest.importorskip("sklearn")
pytest.importorskip("matplotlib")

from benchmarks.paper import (
    comparison,
    figures,
    inputs,
    matched,
    page,
    published,
    runs,
    tuning,
    unbalanced,
)
from benchmarks.paper.__main__ import main
from nx_fairmod import fair_greedy_dendrogram

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")


def made_up(ratio, modularity, setting=""):
    scores = published.Scores(ratio, 0, modularity, 0)
    return runs.Run("VFC", setting, np.zeros(1), scores, 0)


def cells(table):
    return [line[2:-2].split(" | ") for line in table.splitlines() if line[:1] == "|"]


@pytest.fixture(scope="module")
def small():
    return inputs.synthetic((0.4, 0.6), n=150)


@pytest.fixture(scope="module")
def result(small):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "CLUSTER_COUNTS", (3,))
        return comparison.compare("bank", small)


def test_tuning_keeps_the_best_fair_run_or_else_the_fairest():
    unfair = [made_up(0.5, 0.9), made_up(0.7, 0.1)]
    fair = [made_up(0.8, 0.6), made_up(0.99, 0.5)]
    assert tuning.best(unfair + fair) is fair[0]
    assert tuning.best(unfair) is unfair[1]


def test_bisection_closes_in_on_the_least_fair_weight():
    tried = tuning.bisect(lambda w: made_up(float(w >= 20), 0, w), 1, 10_000)
    assert [run.setting for run in tried] == [100, 10, 32, 18]


def test_comparison_puts_the_papers_figures_beside_ours(result):
    heading, _, *rows = cells(comparison.regions([[result]])["comparison"])
    assert {len(row) for row in rows} == {len(heading)}
    q = {row[0]: row[heading.index("Q")] for row in rows[:6]}
    assert list(q) == list(published.COMPARISON["bank"])
    assert q["FairFN"] == f"{result.fair_fn.scores.modularity:.4f} (0.8185)"
    assert sum(row[0].endswith("tuned") for row in rows) == 4
    assert result.leiden.scores.ratio >= 0.9613


def test_draws_give_a_median_and_a_range(result, monkeypatch):
    ratios = iter([0.3, 0.9, 0.1, 0.6, 0.7])
    seen = set()

    def fair_fn(graph, alpha):
        seen.add(tuple(graph.vs["group"]))
        return made_up(next(ratios), 0.5)._replace(method="FairFN")

    def compare(name, dataset):
        return result._replace(name=name, fair_fn=fair_fn(dataset.graph, 4))

    monkeypatch.setattr(inputs, "DRAWS", 2)
    monkeypatch.setattr(inputs, "FAIR_FN_DRAWS", 5)
    monkeypatch.setattr(runs, "fair_fn", fair_fn)
    monkeypatch.setattr(comparison, "compare", compare)
    regions = comparison.regions([comparison._compare_draws("synthetic-unequal", None)])
    assert len(seen) == 5
    assert cells(regions["summary"])[2][3] == "0.6000 [0.1000, 0.9000]"
    assert "| 0.6000 [0.1000, 0.9000] (0.7383) |" in regions["comparison"]


def test_a_loss_needs_a_higher_modularity_at_no_lower_ratio(result):
    def losses(*rivals):
        beaten = result._replace(fn=rivals[0], baselines=list(rivals), trials={})
        return cells(comparison.regions([[beaten]])["losses"])[2:]

    assert not losses(made_up(0, 1), made_up(1, -1))
    assert [row[-1] for row in losses(made_up(1, 1))] == ["1.0000"] * 3


def test_figures_of_the_comparison(small, result, tmp_path):
    dendrogram = fair_greedy_dendrogram(small.graph, "group")
    figures.thresholds({"small": (dendrogram, 4)}, tmp_path / "a.png")
    figures.trade_offs({"small": result.trials}, tmp_path / "b.png")
    assert [path.read_bytes()[1:4] for path in tmp_path.iterdir()] == [b"PNG"] * 2


def test_unbalanced_rows_keep_their_promise(monkeypatch):
    shares = (0.02, 0.05, 0.93)
    monkeypatch.setattr(published, "UNBALANCED", {shares: published.UNBALANCED[shares]})
    monkeypatch.setattr(inputs, "DRAWS", 2)
    monkeypatch.setattr(inputs, "FAIR_FN_DRAWS", 3)
    heading, _, *rows = cells(unbalanced.reproduce(n=400)["unbalanced"])
    promised = [row for row in rows if "min_ratio" in row[1]]
    assert len(promised) == 3
    for row in promised:
        figures = map(float, re.findall(r"[\d.]+", row[heading.index("FR")]))
        assert min(figures) >= float(row[1].split("=")[1])


def test_command_rewrites_only_the_regions_of_its_part(tmp_path, monkeypatch):
    monkeypatch.setattr(inputs, "lfr", inputs.skewed_lfr)  # a fifth of the size
    before, after = "Top\n<!-- begin weighted -->", "<!-- end weighted -->\nBottom\n"
    (tmp_path / "paper.md").write_text(f"{before}stale{after}")
    main(["--out", str(tmp_path), "--only", "lfr"])
    text = (tmp_path / "paper.md").read_text(encoding="utf-8")
    assert text.startswith(before)
    assert text.endswith(after)
    assert "stale" not in text
    assert len(cells(text)) == 2 + 6
    shown = re.findall(r"images/(paper_lfr\w+\.png)", page.PAGE.read_text("utf-8"))
    assert {path.name for path in (tmp_path / "images").iterdir()} == set(shown)


def test_the_long_tables_go_to_a_page_of_their_own(tmp_path):
    page.rewrite(tmp_path, {"summary": "SHORT", "comparison": "LONG", "machine": "CPU"})
    short, long = ((tmp_path / n).read_text("utf-8") for n in ("paper.md", "tables.md"))
    assert re.findall("SHORT|LONG|CPU", short + long) == ["SHORT", "CPU", "LONG"]
    assert "LONG" not in short


def test_a_page_without_the_region_is_left_alone(tmp_path):
    (tmp_path / "paper.md").write_text("My notes")
    with pytest.raises(ValueError, match="no region"):
        page.rewrite(tmp_path, {"summary": "table"})
    assert (tmp_path / "paper.md").read_text() == "My notes"


def test_missing_data_is_named_before_any_work(tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["--data", str(tmp_path), "--out", str(tmp_path)])
    assert "adult_a.csv.gz is missing" in capsys.readouterr().err
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("name", inputs.REAL)
class TestRealTables:
    def test_fair_fn_lands_near_the_paper(self, name, data):
        paper = published.COMPARISON[name]["FairFN"]
        graph = inputs.load(name, data).graph
        ours = runs.fair_fn(graph, published.SETTINGS[name].alpha).scores
        assert ours.modularity == pytest.approx(paper.modularity, abs=0.06)
        assert ours.awd < 0.003

    def test_fair_leiden_beats_the_paper_at_its_ratio(self, name, data):
        paper = published.COMPARISON[name]["FairFN"]
        ours = runs.fair_leiden(inputs.load(name, data).graph, paper.ratio).scores
        assert ours.ratio >= paper.ratio
        assert ours.modularity > paper.modularity

    def test_fair_leiden_keeps_all_the_papers_figures_of_fairness(self, name, data):
        paper = published.COMPARISON[name]["FairFN"]
        ours = matched.held_to(paper, inputs.load(name, data).graph).scores
        assert ours.ratio >= paper.ratio
        assert ours.awd <= paper.awd
        assert round(ours.fairness_modularity, 6) <= paper.fairness_modularity
