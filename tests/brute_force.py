"""The promise in exact fractions, and every partition of a small graph."""

import itertools
from collections import Counter
from fractions import Fraction

import networkx as nx


def partitions(nodes):
    """Yield every partition of the list `nodes`."""
    if not nodes:
        yield []
        return
    for rest in partitions(nodes[1:]):
        yield [[nodes[0]], *rest]
        for i, part in enumerate(rest):
            yield [*rest[:i], [nodes[0], *part], *rest[i + 1 :]]


def keeps(
    communities,
    groups,
    min_ratio=0.8,
    slack=0,
    n_communities=None,
    min_size=None,
    max_size=None,
):
    """Return whether the partition meets these limits; a group of None is ignored."""
    ratio, totals = Fraction(str(min_ratio)), Counter(groups)
    del totals[None]
    slack = Fraction(str(slack))
    if n_communities not in (None, len(communities)):
        return False
    for community in communities:
        if not (min_size or 1) <= len(community) <= (max_size or len(groups)):
            return False
        counts = Counter(groups[v] for v in community if groups[v] is not None)
        for group, total in totals.items():
            fair = Fraction(total * counts.total(), totals.total())
            count = counts[group]
            if count + slack < ratio * fair or ratio * (count - slack) > fair:
                return False
    return True


def holds_together(G, communities, connected=False, min_neighbors=0):
    """Return whether the partition keeps these two promises."""
    H = nx.empty_graph(G)
    H.add_edges_from((u, v) for u, v, w in G.edges(data="weight", default=1) if w)
    H.remove_edges_from(list(nx.selfloop_edges(H)))
    for community in map(set, communities):
        for v in community:
            if len(community & set(H[v])) < min(min_neighbors, len(H[v])):
                return False
        for component in nx.connected_components(H) if connected else ():
            piece = H.subgraph(community & component)
            if piece and not nx.is_connected(piece):
                return False
    return True


def keeps_policy(G, communities, slack=0, shares=None, pinned=None, **sets):
    """Return whether the partition keeps `shares` of "group" and rules on nodes."""
    label = {v: i for i, community in enumerate(communities) for v in community}
    pairs = itertools.combinations((pinned or {}).items(), 2)
    kept = [(label[u] == label[v]) == (a == b) for (u, a), (v, b) in pairs]
    kept += [len({label[v] for v in s}) == 1 for s in sets.get("together", ())]
    kept += [len({label[v] for v in s}) == len(s) for s in sets.get("apart", ())]

    def values(name, nodes):
        return [G.nodes[v][name] for v in nodes if G.nodes[v][name] is not None]

    for community in communities:
        groups = values("group", community)
        for group, (low, high) in (shares or {}).items():
            count, size = groups.count(group), len(groups)
            kept.append(low is None or count + slack >= Fraction(str(low)) * size)
            kept.append(high is None or count - slack <= Fraction(str(high)) * size)
        for name, value in sets.get("never_alone", ()):
            kept.append(values(name, community).count(value) != 1)
        for name, tolerance in sets.get("means", ()):
            overall = Fraction(sum(values(name, G)), len(values(name, G)))
            own = values(name, community)
            kept.append(abs(sum(own) - overall * len(own)) <= tolerance * len(own))
    return all(kept)
