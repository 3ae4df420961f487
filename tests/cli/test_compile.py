"""``nx-fairmod compile``, and the notice that a command is compiling."""

import sys

import networkx as nx
import pytest

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import cache, jit
from nx_fairmod.cli import _compile, main


def double(x):
    return 2 * x


@pytest.fixture
def _one_quick_kernel(monkeypatch, tmp_path):
    calls = [lambda *_, x=x: jit.Runner(1)(double, x) for x in (1, 1.5)]
    monkeypatch.setattr(_compile, "CALLS", calls)
    monkeypatch.setattr(jit, "SMALL_GRAPH", 100)
    monkeypatch.setattr(jit, "_dispatchers", {})
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))


@pytest.mark.usefixtures("_one_quick_kernel")
@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_hears_of_compiling_and_only_once(
    terminal, monkeypatch, capsys
):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    assert main(["compile"]) == 0
    assert capsys.readouterr().err.count("nx-fairmod: compiling") == terminal
    assert cache.holds(double)
    jit._dispatchers.clear()
    assert main(["compile"]) == 0
    assert not capsys.readouterr().err


@pytest.mark.usefixtures("_one_quick_kernel")
def test_it_fails_if_nothing_can_be_saved(tmp_path, capsys):
    (tmp_path / "cache").touch()
    assert main(["compile"]) == 1
    assert "set NUMBA_CACHE_DIR" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")
def test_other_graphs_then_need_no_more_code(monkeypatch):
    def signatures():
        return {kernel: len(d.signatures) for kernel, d in jit._dispatchers.items()}

    monkeypatch.setattr(jit, "_dispatchers", {})
    monkeypatch.setattr(_compile, "RULES", _compile.RULES[:1])  # all take minutes
    assert main(["compile"]) == 0
    before = signatures()
    directed = nx.gnm_random_graph(200, 900, seed=0, directed=True)
    frozen = nx.to_scipy_sparse_array(nx.grid_2d_graph(10, 20), dtype="float32")
    frozen.data.flags.writeable = frozen.indices.flags.writeable = False
    for G in directed, frozen:
        groups = [v % 3 for v in range(200)]
        fm.fair_greedy_modularity_communities(G, groups, resolution=2)
        fm.fair_leiden_communities(G, groups, min_ratio=0.9, slack=1, seed=0)
        fm.fair_louvain_communities(G, groups, seed=0)
    assert signatures() == before
