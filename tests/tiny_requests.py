"""Random requests on tiny graphs, and a check of them that shares no code with ours."""

import itertools

import networkx as nx

import nx_fairmod as fm

from .brute_force import holds_together, keeps, keeps_policy, partitions
from .strategies import groups_of, random_graph

#: Promises of the whole partition, each with whether some communities keep it.
OVERALL = {
    "max_awd": lambda *args, bound: (
        fm.average_wasserstein_distance(*args, missing="ignore") <= bound
    ),
    "max_fairness_modularity": lambda *args, bound: (
        fm.fairness_modularity(*args, missing="ignore") <= bound
    ),
    "min_tie_ratio": lambda *args, bound: (
        fm.tie_ratio(*args, missing="ignore") >= bound
    ),
}


def people(rng, n, edges):
    """Return a graph whose nodes have a group, a kind and a mark, or lack some."""
    G = random_graph(rng, n, edges, 2)
    for v, data in G.nodes(data=True):
        data["kind"] = v < 2 or rng.random() < 0.2
        data["mark"] = None if v and rng.random() < 0.1 else rng.randrange(10)
        data["group"] = None if v and rng.random() < 0.05 else data["group"]
    return G


def some(rng, policy, share=0.45):
    return {name: value for name, value in policy.items() if rng.random() < share}


def every_promise(rng, G):
    """Return a value for each promise that parts and communities both take."""
    ends = [rng.choice([None, 0.2, 0.4]), rng.choice([None, 0.5, 0.75])]
    return {
        "min_ratio": rng.choice([0.5, 0.8]),
        "slack": rng.choice([0.5, 1]),
        "max_awd": rng.choice([0.05, 0.2]),
        "max_fairness_modularity": rng.choice([0.01, 0.05]),
        "shares": {G.nodes[0]["group"]: ends},
        "pinned": {v: rng.randrange(2) for v in rng.sample(list(G), rng.randint(1, 3))},
        "together": [rng.sample(list(G), 2)],
        "apart": [rng.sample(list(G), rng.choice([2, 2, 3]))],
        "never_alone": [("kind", True)],
        "means": [("mark", rng.choice([0, 1, 3]))],
        "connected": True,
        "min_tie_ratio": rng.choice([0.8, 1]),
    }


def every_limit(rng):
    """Return a value for each promise that only communities take."""
    return {
        "n_communities": rng.choice([2, 3]),
        "min_size": 2,
        "max_size": rng.choice([3, 4]),
        "min_neighbors": rng.choice([1, 2]),
    }


def is_kept(G, found, min_ratio, slack=0, connected=False, min_neighbors=0, **policy):
    limits = {k: policy.pop(k, None) for k in ("n_communities", "min_size", "max_size")}
    overall = {name: policy.pop(name) for name in OVERALL.keys() & policy}
    return (
        keeps(found, groups_of(G), min_ratio, slack, **limits)
        and holds_together(G, found, connected, min_neighbors)
        and keeps_policy(G, found, slack, **policy)
        and all(OVERALL[k](G, found, "group", bound=b) for k, b in overall.items())
    )


class Communities:
    """A request for communities, whose promises may well clash."""

    def __init__(self, rng):
        self.G = G = people(rng, rng.randint(4, 7), rng.randint(0, 10))
        offered = every_promise(rng, G) | every_limit(rng)
        self.policy = {"min_ratio": 0} | some(rng, offered, 0.25)

    def candidates(self):
        return partitions(list(self.G))

    def is_answer(self, found):
        return is_kept(self.G, found, **self.policy)

    def call(self, **options):
        return fm.fair_leiden_communities(self.G, "group", **options)

    def ask(self, **options):
        """Return the result, or else the text of the error."""
        try:
            found = self.call(missing="ignore", **self.policy, **options)
        except nx.NetworkXUnfeasible as error:
            return str(error)
        assert nx.community.is_partition(self.G, found)
        return found


class Rebalanced(Communities):
    def call(self, **options):
        given = [[0, 2], [1, "gone"]]
        return fm.rebalance_communities(self.G, given, "group", **options)


class Parts(Communities):
    """A request for parts of exact sizes, which are often unequal."""

    def __init__(self, rng):
        self.sizes = rng.choice(
            [[2, 2, 2], [3, 3], [4, 2], [5, 3], [1, 3, 2], [2, 1, 2]]
        )
        self.G = G = people(rng, sum(self.sizes), rng.randint(3, 12))
        offered = every_promise(rng, G)
        self.policy = {"min_ratio": 0} | some(rng, offered, 0.25)
        self.policy |= some(
            rng, {name: offered[name] for name in ("pinned", "connected")}
        )

    def candidates(self):
        sizes = sorted(self.sizes)
        fitting = (p for p in super().candidates() if sorted(map(len, p)) == sizes)
        return (list(order) for p in fitting for order in itertools.permutations(p))

    def is_answer(self, found):
        pins = self.policy.get("pinned", {}).items()
        return (
            list(map(len, found)) == self.sizes
            and all(v in found[place] for v, place in pins)
            and super().is_answer(found)
        )

    def call(self, **options):
        return fm.fair_partition(self.G, "group", self.sizes, tolerance=0, **options)
