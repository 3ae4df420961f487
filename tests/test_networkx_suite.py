"""Run the installed NetworkX's own test cases on our functions, with one group."""

import inspect

import networkx as nx
import pytest
from networkx.algorithms.community.tests import test_modularity_max as greedy_cases
from networkx.algorithms.community.tests import test_quality as quality_cases

import nx_fairmod as fm

#: Cases that must fail. Each has a test of its own below, and is in docs/networkx.md.
DIFFERENCES = {"test_greedy_modularity_communities_components"}


def greedy(G, *args, **kwargs):
    return fm.fair_greedy_modularity_communities(G, [0] * len(G), *args, **kwargs)


def report_modularity(G, communities, weight="weight", resolution=1):
    options = {"weight": weight, "resolution": resolution}
    return fm.fairness_report(G, communities, [0] * len(G), **options).modularity


def one_groups_modularity(G, communities, weight="weight", resolution=1):
    options = {"weight": weight, "resolution": resolution}
    return sum(fm.group_modularity(G, communities, [0] * len(G), **options).values())


def cases(module, prefix):
    names = [name for name in vars(module) if name.startswith(prefix)]
    assert names, f"NetworkX has moved its cases out of {module.__name__}"
    return names


@pytest.mark.parametrize("name", cases(greedy_cases, "test_"))
def test_greedy(name, monkeypatch):
    monkeypatch.setattr(nx.community, "greedy_modularity_communities", greedy)
    monkeypatch.setattr(greedy_cases, "greedy_modularity_communities", greedy)
    case = getattr(greedy_cases, name)
    arguments = [greedy] if "func" in inspect.signature(case).parameters else []
    if name in DIFFERENCES:
        with pytest.raises(AssertionError):
            case(*arguments)
    else:
        case(*arguments)


def test_best_n_joins_components_at_the_least_cost():
    G = nx.Graph([(0, 1), (2, 3), (4, 5), (5, 6)])
    for best_n in (None, 3, 1):
        theirs = nx.community.greedy_modularity_communities(G, best_n=best_n)
        assert greedy(G, best_n=best_n) == theirs
    ours = greedy(G, best_n=2)
    theirs = nx.community.greedy_modularity_communities(G, best_n=2)
    assert ours == [{0, 1, 2, 3}, {4, 5, 6}]
    assert nx.community.modularity(G, ours) > nx.community.modularity(G, theirs)


def test_other_documented_differences():
    assert len(nx.community.greedy_modularity_communities(nx.cycle_graph(4))) == 1
    assert greedy(nx.cycle_graph(4)) == [{0, 1}, {2, 3}]
    assert greedy(nx.cycle_graph([1, "a", 2, "b"])) == [{1, "a"}, {2, "b"}]
    assert list(map(type, greedy(nx.empty_graph(4), best_n=2))) == [frozenset] * 2


@pytest.mark.parametrize("modularity", [report_modularity, one_groups_modularity])
@pytest.mark.parametrize("name", cases(quality_cases, "test_modularity"))
def test_modularity(name, modularity, monkeypatch):
    monkeypatch.setattr(quality_cases, "modularity", modularity)
    getattr(quality_cases, name)()
