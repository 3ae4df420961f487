"""Every example in the README and the manual prints what it says it does."""

import doctest
import inspect
import re
import runpy
import shlex
import shutil
import warnings
from pathlib import Path

import matplotlib
import pytest
from matplotlib import pyplot

import nx_fairmod as fm
from nx_fairmod._promises.registry import KINDS
from nx_fairmod.cli import main

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """A folder to work in that has the example files."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    matplotlib.use("agg")
    yield
    pyplot.close("all")


def commands(page):
    """Return the arguments of each line of a shell block that runs the command."""
    blocks = re.findall(r"(?ms)^```sh$(.*?)^```$", page.read_text("utf-8"))
    script = "".join(blocks).replace("\\\n", "")
    return list(map(shlex.split, re.findall(r"(?m)^\S*nx-fairmod (.*)", script)))


def examples_only(text):
    """Blank all but the pycon blocks, so that failures keep their line numbers."""
    parts = re.split(r"(?ms)^```pycon$(.*?)^```$", text)
    parts[::2] = ["\n" * prose.count("\n") for prose in parts[::2]]
    return "".join(parts)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if ">>>" in page.read_text("utf-8")],
    ids=lambda page: page.name,
)
def test_examples(page, clone):
    text = page.read_text("utf-8")
    test = doctest.DocTestParser().get_doctest(
        examples_only(text), {}, page.name, str(page), 0
    )
    assert len(test.examples) == len(re.findall(r"(?m)^ *>>> ", text)), (
        "an example is outside a pycon block"
    )
    if page.name == "worked-example.md":  # which is about what the warnings say
        warnings.simplefilter("ignore", fm.FairnessWarning)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert not result.failed


@pytest.mark.parametrize("page", [*filter(commands, PAGES)], ids=lambda page: page.name)
def test_commands(page, clone, capsys):
    for arguments in commands(page):
        assert main(arguments) == 0, capsys.readouterr().err


def test_the_reference_lists_every_public_name():
    reference = (ROOT / "docs" / "api.rst").read_text("utf-8")
    listed = re.findall(r"\.\. auto\w+:: nx_fairmod\.(\w+)(?![\w.])", reference)
    assert sorted(listed) == sorted(fm.__all__)


def test_the_readmes_first_command_prints_plain_against_fair(capsys):
    assert "python examples/karate.py" in PAGES[0].read_text("utf-8")
    runpy.run_path(str(ROOT / "examples" / "karate.py"))
    printed = capsys.readouterr().out
    plain, *fair = map(float, re.findall(r"(?m) (\d\.\d+)$", printed))
    assert (plain, len(fair)) == (0, 2)
    assert min(fair) >= 0.8


def test_the_table_of_promises_is_true():
    text = (ROOT / "docs" / "promises.md").read_text("utf-8")
    table = re.search(r"(?m)^\| Argument.*\n(\|.*\n)+", text)[0].splitlines()
    header, _, *rows = (line.split("|")[1:-1] for line in table)
    every = {name for kind in KINDS for name in kind.keywords} - {"part_sizes"}

    def promises_of(function):
        names = inspect.signature(function).parameters
        return every & {name.replace("n_clusters", "n_communities") for name in names}

    def named(rows):
        return {name for row in rows for name in re.findall(r"\w+", row[0])}

    for function in (
        fm.fair_leiden_communities,
        fm.rebalance_communities,
        fm.fairness_frontier,
        fm.estimator.FairClustering,
    ):
        assert promises_of(function) == named(rows) == every
    for i, name in enumerate(header[2:], 2):
        taken = named(row for row in rows if row[i].strip() == "yes")
        assert promises_of(getattr(fm, name.strip(" `"))) == taken
