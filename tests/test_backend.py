import inspect
import subprocess
import sys
import warnings
from functools import partial

import networkx as nx
import pytest

import nx_fairmod as fm
from nx_fairmod import backend

pytestmark = pytest.mark.skipif(
    "fairmod" not in nx.config.backends,
    reason="the package is not installed, so NetworkX cannot find the backend",
)

greedy = nx.community.greedy_modularity_communities
louvain = nx.community.louvain_communities
leiden = nx.community.leiden_communities
HAS_METRIC = "metric" in inspect.signature(leiden).parameters
MODULARITY = {"metric": "modularity"} if HAS_METRIC else {}


@pytest.fixture
def G():
    return nx.karate_club_graph()


@pytest.fixture
def _priority(monkeypatch):
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["fairmod"])


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (greedy, {}),
        (greedy, {"weight": "weight", "resolution": 2, "cutoff": 5, "strict": True}),
        (louvain, {"seed": 1}),
        (louvain, {"seed": 1, "weight": None, "resolution": 2, "min_ratio": 0.5}),
        (leiden, {"seed": 1}),
        (leiden, {"seed": 1, "weight": None, "resolution": 2, "min_ratio": 0.5}),
    ],
)
def test_gives_the_direct_calls_answer(G, function, options):
    expected = getattr(fm, f"fair_{function.__name__}")(G, "club", **options)
    metric = MODULARITY if function is leiden else {}
    assert function(G, backend="fairmod", attr="club", **options, **metric) == expected


def test_sees_edits_between_calls_without_a_warning(G):
    before = greedy(G, backend="fairmod", attr="club")
    for node in G:
        G.nodes[node]["club"] = node % 2
    with warnings.catch_warnings(action="error", category=UserWarning):
        after = greedy(G, backend="fairmod", attr="club")
    assert after == fm.fair_greedy_modularity_communities(G, "club") != before


@pytest.mark.usefixtures("_priority")
def test_priority_takes_only_calls_with_attr(G):
    assert greedy(G, attr="club") == fm.fair_greedy_modularity_communities(G, "club")
    assert greedy(G) == greedy(G, backend="networkx")
    assert louvain(G, seed=0) == louvain(G, seed=0, backend="networkx")


@pytest.mark.parametrize("function", [greedy, louvain, leiden])
def test_declines_without_attr(G, function):
    with pytest.raises(NotImplementedError, match="for the given arguments"):
        function(G, backend="fairmod")


@pytest.mark.parametrize("options", [{"max_level": 0}, {"theta": 1}, {"metric": "x"}])
def test_leiden_refuses_what_it_cannot_honour(G, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        leiden(G, backend="fairmod", attr="club", **options)


def test_leiden_passes_cpm_on(G):
    options = {"weight": None, "resolution": 0.2, "seed": 0, "metric": "cpm"}
    result = backend.leiden_communities(G, attr="club", **options)
    assert result == fm.fair_leiden_communities(G, "club", **options)


@pytest.mark.skipif(not HAS_METRIC, reason="CPM came with NetworkX 3.7")
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_leiden_follows_networkxs_default_of_cpm(G, kind):
    G, options = kind(G), {"resolution": 0.2, "seed": 0}
    ours = leiden(G, backend="fairmod", attr="club", min_ratio=0, **options)
    quality = partial(nx.community.constant_potts_model, G, resolution=0.2)
    assert quality(ours) >= quality(leiden(G, **options)) - 1e-9


def test_importing_networkx_stays_light(tmp_path):
    code = (
        "import sys, networkx as nx;"
        "assert 'fairmod :' in nx.community.louvain_communities.__doc__;"
        "print({'nx_fairmod', 'pandas', 'igraph', 'numba'} & set(sys.modules))"
    )
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", code]
    assert subprocess.check_output(command, cwd=tmp_path).strip() == b"set()"
