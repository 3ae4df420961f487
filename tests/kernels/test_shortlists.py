"""Local moving that threads share, on levels that are cut into tiny batches."""

from itertools import islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_fairmod._convert import read_network, wrap
from nx_fairmod._kernels.multilevel import shortlists
from nx_fairmod._kernels.multilevel.levels import first_level
from nx_fairmod._kernels.multilevel.local_moving import LocalMoving
from nx_fairmod._kernels.runtime import executor
from nx_fairmod._kernels.structures.csr import CSR, to_scipy
from nx_fairmod._search import partition
from nx_fairmod._search.louvain import singletons
from nx_fairmod._search.parallel import new_executor
from nx_fairmod._search.problem import new_context

from ..strategies import graphs


def level_of(G):
    return first_level(read_network(wrap(G), "weight").network, 1.0)


def moved(G, batch, sweeps=3, threads=1, seed=0):
    """Return singletons after some sweeps, which are shared if `batch` is given."""
    level = level_of(G)
    with pytest.MonkeyPatch.context() as patch, new_executor(0, bool, threads) as pool:
        patch.setattr(shortlists, "BATCH", batch)
        patch.setattr(shortlists, "_MIN_BATCHES", 1)
        patch.setattr(executor, "SMALLEST_CHUNK", 8)
        patch.setattr(partition, "is_worth_sharing", lambda edges: bool(batch))
        found = singletons(new_context(level, seed, pool), level)
        found.move_nodes(LocalMoving(sweeps, visit_all=True, keep_best=False))
    found.context.executor = executor.Executor(pool.run, bool)  # the other is closed
    return found


@given(graphs(), st.integers(1, 12))
def test_the_number_of_threads_changes_nothing(G, batch):
    assert np.array_equal(moved(G, batch).labels, moved(G, batch, threads=3).labels)


@given(graphs(), st.integers(1, 12))
def test_moves_gain_at_least_what_they_seem_to(G, batch):
    before, after = moved(G, batch, sweeps=0), moved(G, batch)
    claimed = after.score
    after.compute_margins()
    assert before.score - 1e-9 <= claimed <= after.score + 1e-9


@given(graphs())
def test_a_single_batch_makes_the_moves_of_a_plain_sweep(G):
    assert np.array_equal(moved(G, 10**4).labels, moved(G, None).labels)


@pytest.mark.parametrize("directed", [False, True])
def test_python_and_compiled_code_agree(directed, request):
    G = nx.gnm_random_graph(200, 1500, seed=0, directed=directed)
    compiled = moved(G, 60, threads=2).labels
    request.getfixturevalue("uncompiled")
    assert np.array_equal(moved(G, 60).labels, compiled)


@pytest.mark.parametrize("seed", range(3))
def test_shared_sweeps_end_with_each_clique_whole(seed):
    G = nx.caveman_graph(40, 8)
    labels = moved(G, 40, sweeps=100, seed=seed).labels.reshape(40, 8)
    assert (labels == labels[:, :1]).all()


def test_a_hub_gets_its_true_weights_although_keys_collide():
    rng, G = np.random.default_rng(0), nx.star_graph(3000)
    nx.set_edge_attributes(G, {edge: rng.integers(1, 9) for edge in G.edges}, "weight")
    labels, level = rng.permutation(10**5)[rng.integers(2500, size=len(G))], level_of(G)
    with pytest.MonkeyPatch.context() as patch, new_executor(0, bool, 1) as pool:
        patch.setattr(shortlists, "BATCH", 1)
        context = new_context(level, 0, pool)
        found = partition.Partition.open(context, level, labels, 10**5)
        nodes = found.nodes._replace(order=np.arange(len(G), dtype=np.int32))
        batches = shortlists.write_ahead(level, nodes, found.communities, pool)
        [lists] = islice(batches, 1, 2)
    true = np.bincount(labels, to_scipy(level.edges, len(G))[[0]].toarray()[0])
    own, best = lists.keys[: lists.stops[0]]
    assert own == labels[0]
    assert lists.weights[:2].tolist() == [true[own], true[best]]
    assert true[best] == np.delete(true, own).max()


@pytest.mark.parametrize(
    ("n", "distance", "shared"),
    [(200_000, 50_000, True), (200_000, 10, False), (60_000, 25_000, False)],
)
def test_only_large_scattered_levels_are_shared(n, distance, shared):
    columns = np.add.outer(np.arange(n), distance + np.arange(10)).ravel() % n
    edges = CSR(10 * np.arange(n + 1), columns, np.ones(1))
    assert shortlists.is_worth_sharing(edges) == shared
