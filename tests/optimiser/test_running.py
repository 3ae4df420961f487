"""Seeds, parallel searches, progress bars and Ctrl-C."""

import itertools
import multiprocessing
import os
import random
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import joblib
import networkx as nx
import numpy as np
import pytest

import nx_fairmod as fm
from nx_fairmod._convert import read_network, wrap
from nx_fairmod._kernels.multilevel import shortlists
from nx_fairmod._kernels.multilevel.levels import first_level
from nx_fairmod._kernels.multilevel.refinement import refine
from nx_fairmod._kernels.runtime import jit
from nx_fairmod._search import parallel
from nx_fairmod._search.parameters import MULTILEVEL

G = nx.gnm_random_graph(120, 400, seed=0)
GROUPS = [v % 3 == 0 for v in G]
restarts = partial(fm.fair_leiden_communities, G, GROUPS, n_starts=3, seed=7)
frontier = partial(fm.fairness_frontier, G, GROUPS, ratios=[0, 0.9], seed=7)


@pytest.mark.parametrize(
    "make", [int, np.int64, random.Random, np.random.RandomState, np.random.default_rng]
)
def test_a_seed_repeats_and_leaves_global_state_alone(make):
    def state():
        return random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002

    before = state()
    first, second = (fm.fair_louvain_communities(G, GROUPS, seed=make(3)) for _ in "12")
    assert first == second
    assert state() == before


def test_no_seed_follows_the_global_state():
    def after_seeding(seed):
        random.seed(seed)
        return fm.fair_louvain_communities(G, GROUPS)

    assert after_seeding(1) == after_seeding(1) != after_seeding(2)


def test_same_answer_in_other_processes_under_any_hash_seed():
    program = """
import networkx as nx, nx_fairmod as fm
G = nx.cycle_graph("abcdefghijkl")
groups = {v: "vowel" if v in "aei" else "other" for v in G}
print([sorted(c) for c in fm.fair_leiden_communities(G, groups, min_ratio=.5, seed=0)])
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-W", "ignore", "-c", program],
            env=os.environ | {"PYTHONHASHSEED": value},
        )
        for value in "123"
    }
    assert len(outputs) == 1


def test_more_starts_never_do_worse_and_often_better():
    gains = [
        nx.community.modularity(G, restarts(n_starts=4, effort=0, seed=seed))
        - nx.community.modularity(G, restarts(n_starts=1, effort=0, seed=seed))
        for seed in range(10)
    ]
    assert min(gains) >= 0 < max(gains)


@pytest.mark.parametrize("search", [restarts, frontier])
def test_threads_give_the_same_answer(search):
    assert search(n_jobs=2) == search(n_jobs=-1) == search()


def share_tiny_chunks(monkeypatch):
    for module in "runtime.executor", "structures.accumulator", "multilevel.refinement":
        monkeypatch.setattr(f"nx_fairmod._kernels.{module}.SMALLEST_CHUNK", 20)
    monkeypatch.setattr("nx_fairmod._kernels.structures.csr.LONG_ARRAY", 20)
    for name in "_MIN_ENDS", "_MIN_SPREAD":
        monkeypatch.setattr(shortlists, name, 0)


@pytest.mark.parametrize("rules", [{}, {"min_neighbors": 1}, {"connected": True}])
def test_threads_within_one_search_give_the_same_answer(rules, monkeypatch):
    share_tiny_chunks(monkeypatch)
    expected, threads = restarts(n_starts=1, effort=0.2, **rules), set()
    run = jit.Runner.__call__

    def watched(self, *args):
        threads.add(threading.get_ident())
        return run(self, *args)

    monkeypatch.setattr(jit.Runner, "__call__", watched)
    monkeypatch.setattr(joblib, "cpu_count", lambda: 3)
    assert restarts(n_starts=1, effort=0.2, n_jobs=-1, **rules) == expected
    assert 1 < len(threads) <= 3


def test_threads_refine_a_level_whose_labels_outnumber_its_nodes(monkeypatch):
    share_tiny_chunks(monkeypatch)
    level = first_level(read_network(wrap(nx.caveman_graph(2, 6)), None).network, 1.0)
    labels, order = np.repeat(np.int32([40, 3]), 6), np.arange(12, dtype=np.int32)
    with parallel.new_executor(0, bool, 2) as executor:
        parts = refine(level, labels, order, executor)
    assert [len(set(some)) for some in (parts[:6], parts[6:], parts)] == [1, 1, 2]


def test_searches_in_several_threads_do_not_disturb_each_other():
    search = partial(restarts, n_starts=1, n_jobs=2)
    with ThreadPoolExecutor(3) as pool:
        results = [pool.submit(search) for _ in range(3)]
    assert [result.result() for result in results] == [search()] * 3


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_work_after_a_fork(monkeypatch):
    share_tiny_chunks(monkeypatch)
    search = partial(restarts, n_starts=1, n_jobs=2)
    expected = search()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(search).get(120) == expected


def test_loky_gives_the_same_answer_and_its_workers_one_thread_each():
    expected = restarts()
    with joblib.parallel_config("loky"):
        assert restarts(n_jobs=2) == expected
        nested = joblib.Parallel(2)([joblib.delayed(parallel._threads)(-1, 1)])
    assert nested == [1]


def test_a_long_search_heeds_ctrl_c_after_a_bounded_amount_of_work(monkeypatch):
    ticks = itertools.count()

    def interrupt(*_):
        if next(ticks) == 1000:
            raise KeyboardInterrupt

    monkeypatch.setattr("tqdm.std.tqdm.update", interrupt)
    with pytest.raises(KeyboardInterrupt):
        restarts(n_starts=1, effort=1e9, progress=True)


def test_summing_levels_from_the_graph_itself_is_as_good(monkeypatch):
    sparse = nx.gnm_random_graph(600, 6000, seed=0)
    search = partial(fm.fair_leiden_communities, sparse, [0, 1] * 300, seed=0)
    expected = nx.community.modularity(sparse, search())
    monkeypatch.setitem(vars(MULTILEVEL), "large_level", 0)
    assert nx.community.modularity(sparse, search()) == pytest.approx(expected, 0.03)


def test_a_dask_cluster_gives_the_same_answer():
    from distributed import Client, LocalCluster

    expected = restarts(), frontier()
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 2}
    with LocalCluster(n_workers=1, **options) as cluster, Client(cluster) as client:
        with joblib.parallel_config("dask"):
            assert (restarts(n_jobs=2), frontier(n_jobs=2)) == expected
        assert client.run(
            lambda dask_worker: dask_worker.state.executed_count
        ).popitem()[1]


SEARCHES = [
    partial(fm.fair_greedy_modularity_communities, G, GROUPS),
    partial(fm.fair_louvain_communities, G, GROUPS, seed=0),
    partial(restarts, n_starts=1),
    restarts,
    frontier,
]


@pytest.mark.parametrize("search", SEARCHES)
def test_progress_shows_on_stderr_only_when_asked(search, capsys):
    quiet = search()
    assert capsys.readouterr() == ("", "")
    assert search(progress=True) == quiet
    out, err = capsys.readouterr()
    assert not out
    assert "/s]" in err or "s/" in err


@pytest.mark.parametrize("search", SEARCHES)
def test_ctrl_c_between_batches_stops_cleanly(search, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    expected = search()
    with monkeypatch.context() as patch:
        patch.setattr("tqdm.std.tqdm.update", interrupt)
        with pytest.raises(KeyboardInterrupt):
            search(progress=True)
    assert search() == expected


def test_ctrl_c_reaches_the_other_threads():
    started, stopped = threading.Event(), threading.Event()

    def interrupted(tick, threads):
        started.wait(30)
        raise KeyboardInterrupt

    def endless(tick, threads):
        started.set()
        try:
            while not stopped.wait(0.001):
                tick()
        finally:
            stopped.set()

    with pytest.raises(KeyboardInterrupt):
        parallel.run_searches([interrupted, endless], 2, False, "")
    assert stopped.wait(30)


def test_the_size_of_batches_changes_nothing(monkeypatch):
    expected = restarts(n_starts=1)
    monkeypatch.setattr("nx_fairmod._kernels.runtime.batches.VISITS", 200)
    assert restarts(n_starts=1) == expected
