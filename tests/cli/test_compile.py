"""``nx-fairmod compile``."""

import logging
from functools import partial

import networkx as nx
import pytest

import nx_fairmod as fm
from nx_fairmod._kernels.multilevel.local_moving import move_nodes
from nx_fairmod._kernels.multilevel.passes import run_stages
from nx_fairmod._kernels.runtime import cache, jit
from nx_fairmod.cli import _compile, main


def double(x):
    return 2 * x


@pytest.fixture
def _one_quick_kernel(monkeypatch, tmp_path):
    monkeypatch.setattr(
        _compile, "_reach_every_kernel", lambda: jit.Runner(1)(double, 1)
    )
    monkeypatch.setattr(jit, "SMALL_GRAPH", 100)
    monkeypatch.setattr(jit, "_dispatchers", {})
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))


@pytest.mark.usefixtures("_one_quick_kernel")
def test_it_fills_the_cache():
    assert not cache.holds(double)
    assert main(["compile"]) == 0
    assert cache.holds(double)


@pytest.mark.usefixtures("_one_quick_kernel")
def test_it_fails_if_nothing_can_be_saved(tmp_path, capsys):
    (tmp_path / "cache").touch()
    assert main(["compile"]) == 1
    assert "set NUMBA_CACHE_DIR" in capsys.readouterr().err


def test_it_fails_while_numba_is_disabled(monkeypatch, capsys):
    monkeypatch.setattr("numba.config.DISABLE_JIT", 1)
    assert main(["compile"]) == 1
    assert "NUMBA_DISABLE_JIT" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")
def test_no_search_then_needs_more_code(monkeypatch, caplog):
    assert main(["compile"]) == 0
    monkeypatch.setattr(jit, "_dispatchers", {})
    caplog.set_level(logging.INFO, "nx_fairmod")
    loaded, load = [], cache.load
    monkeypatch.setattr(cache, "load", lambda name: loaded.append(name) or load(name))
    directed = nx.gnm_random_graph(200, 900, seed=0, directed=True)
    frozen = nx.to_scipy_sparse_array(nx.grid_2d_graph(10, 20), dtype="float32")
    frozen.data.flags.writeable = frozen.indices.flags.writeable = False
    groups = [v % 3 for v in range(200)]
    counts = fm.Counts([[v % 3, v % 5] for v in range(200)])
    for G in directed, frozen:
        leiden = partial(fm.fair_leiden_communities, G, effort=0.1, seed=0)
        for attr in groups, counts:
            fm.fair_greedy_modularity_communities(G, attr, resolution=2)
            fm.fair_louvain_communities(G, attr, min_ratio=None, seed=0)
            fm.fair_partition(G, attr, [3, 1], connected=True, seed=0)
            leiden(attr, min_ratio=0.9, slack=1)
        leiden(fm.Separately(groups, [0, 1] * 100), min_neighbors=2)
        leiden(groups, connected=True, max_size=80)
    rules = {"apart": [(0, 1)], "pinned": {2: 0}, "balance": [groups]}
    fm.form_teams(directed, 8, effort=0.01, seed=0, **rules)
    assert not caplog.messages
    assert sum(name.startswith(cache.prefix(move_nodes)) for name in loaded) == 3
    assert sum(name.startswith(cache.prefix(run_stages)) for name in loaded) == 1


def test_it_reaches_the_kernels_that_only_large_graphs_need(monkeypatch):
    reached, run = set(), jit.Runner.__call__

    def watched(self, kernel, *args):
        reached.add(kernel.__name__)
        return run(self, kernel, *args)

    monkeypatch.setattr(jit.Runner, "__call__", watched)
    assert main(["compile"]) == 0
    assert {"_write_shortlists", "counting_sort", "_sum_lengths"} <= reached
