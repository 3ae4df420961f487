"""The promise in exact fractions, and every partition of a small graph."""

from collections import Counter
from fractions import Fraction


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
