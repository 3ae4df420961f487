"""What only large graphs need changes their time and memory, but no result."""

import tracemalloc
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import nx_fairmod as fm
from benchmarks.synthetic import blocks, random_groups
from nx_fairmod._kernels.runtime import jit
from nx_fairmod._kernels.structures import prefetch
from nx_fairmod._kernels.structures.csr import positions_by_key
from nx_fairmod._search.parameters import MULTILEVEL


@pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")  # it has isolates
def test_prefetching_reads_within_its_arrays(monkeypatch):
    G = nx.gnm_random_graph(80, 120, seed=0)
    assert MULTILEVEL.small_graph < prefetch.CACHED  # so one-call passes never prefetch
    large = replace(MULTILEVEL, small_graph=0)
    monkeypatch.setattr("nx_fairmod._search.problem.MULTILEVEL", large)
    expected = fm.fair_leiden_communities(G, [0, 1] * 40, effort=0.1, seed=0)
    monkeypatch.setattr(jit, "SMALL_GRAPH", np.inf)
    monkeypatch.setattr(jit, "PATIENCE", np.inf)
    monkeypatch.setattr(prefetch, "CACHED", 0)
    assert fm.fair_leiden_communities(G, [0, 1] * 40, effort=0.1, seed=0) == expected


def test_a_graph_beyond_the_cache_gets_its_planted_communities():
    matrix, planted = blocks(prefetch.CACHED + 10_000, 50, degree=16, mixing=0.05)
    groups = random_groups(len(planted))
    found = fm.fair_leiden_communities(matrix, groups, seed=0, n_jobs=2)
    assert len(set(zip(found.tolist(), planted.tolist(), strict=True))) < 500
    assert found.max() + 1 == 50


@pytest.mark.parametrize("count", [3, 2**16 - 1, 2**16, 100_000])
def test_positions_are_listed_in_order_for_any_number_of_keys(count):
    keys = np.random.default_rng(0).integers(count, size=1000, dtype=np.int32)
    rows = positions_by_key(keys, count)
    assert rows.columns.tolist() == np.argsort(keys, kind="stable").tolist()
    assert np.array_equal(np.diff(rows.indptr), np.bincount(keys, minlength=count))


@pytest.mark.parametrize(
    ("search", "limit"),
    [(fm.fair_leiden_communities, 64), (fm.fair_greedy_dendrogram, 90)],
)
def test_bytes_per_edge(search, limit):
    matrix, groups = blocks(30_000, 60, degree=20)[0], random_groups(30_000)
    search(matrix, groups)  # compiles
    tracemalloc.start()
    try:
        search(matrix, groups)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < limit * matrix.nnz / 2
