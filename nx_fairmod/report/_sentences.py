"""What a report says in words. A sentence that does not apply is empty."""

import numpy as np

from .._convert.messages import show_count
from .._display import captions, show_percent
from .._kernels.structures.arrays import Bools
from ..measures import _scores as scores
from ._composition import Composition
from ._findings import Findings

#: The customary level at which a p-value counts against chance.
_LEVEL = 0.05


def size(report: Findings) -> str:
    """Count what was audited."""
    composition = report._census
    nodes = show_count(len(composition.labels), "node")
    if composition.of_people:
        nodes += f" of {composition.show_size(composition.sizes.sum())}"
    return (
        f"{nodes}, {show_count(report._edges, 'edge')}, "
        f"{show_count(*_how_many_groups(report))}, "
        f"{show_count(len(composition.communities), 'community', 'communities')}"
    )


def _how_many_groups(report: Findings) -> tuple[int, str]:
    if len(report._parts) > 1:
        return len(report._parts), "attribute"
    return len(report._census.groups), "group"


def heading(section: Findings) -> str:
    """Name the attribute of one of several sections."""
    return f"By {captions([section._census.label])[0]}"


def least_fair_attribute(report: Findings) -> str:
    """Name the attribute, community and group furthest out of proportion."""
    worst = min(report._parts, key=lambda section: section.fairness_ratio)
    if worst.fairness_ratio == 1:
        return "Every community has exactly the mix of the whole network."
    sentence = least_fair(worst._census)
    return f"{heading(worst)}, {sentence[0].lower()}{sentence[1:]}"


def verdict(
    composition: Composition, short: Bools, min_ratio: float, slack: float
) -> str:
    """Say how many communities are `short` of the ratio."""
    bar = f"a fairness ratio of {min_ratio:g}"
    if slack:
        bar += f" with a slack of {slack:g}"
    if not short.any():
        return f"Every community reaches {bar}."
    if short.all():
        return f"No community reaches {bar}."
    count, sizes = int(short.sum()), composition.sizes
    return (
        f"{count:,} of {len(short):,} communities {'falls' if count == 1 else 'fall'} "
        f"short of {bar}. {'It holds' if count == 1 else 'They hold'} "
        f"{show_percent(sizes[short].sum() / sizes.sum())} of the {composition.noun}."
    )


def meaning(min_ratio: float, slack: float) -> str:
    """Explain the ratio to someone who has not met it."""
    if min_ratio == 0:
        return "That ratio allows any mix of groups."
    return (
        "That ratio asks that each group's share of a community be from "
        f"{min_ratio:g} to {round(1 / min_ratio, 3):g} times its share of the network."
    ) + f" The slack lets each group's count miss that by {slack:g}." * bool(slack)


def least_fair(composition: Composition) -> str:
    """Name the community and group furthest out of proportion."""
    if len(composition.groups) < 2:
        return "With fewer than two groups, every partition is fair."
    if scores.fairness_ratio(composition.table) == 1:
        return "Every community has exactly the mix of the whole network."
    row, group = composition.worst()
    count = int(composition.counts(np.array([row]))[0, group])
    counted = int(composition.table.community_sizes[row])
    which = "" if counted == composition.sizes[row] else " with a group"
    return (
        f"Least fair is community {captions(composition.communities)[row]}: group "
        f"{captions(composition.groups)[group]} has {count:,} of its "
        f"{composition.show_size(counted)}{which} ({show_percent(count / counted)}), "
        f"against {show_percent(composition.overall_shares[group])} of the whole "
        "network."
    )


def chance(report: Findings) -> str:
    """Say whether shuffled groups would be as far out of proportion."""
    if report.fairness_ratio == 1 or report.chance is None:
        return ""
    pvalue = report.chance.pvalue
    # Near the level, two digits could show 0.05 for a value that is above it.
    digits = 4 if _LEVEL < pvalue < 1.1 * _LEVEL else 2
    evidence = f"(p = {pvalue:.{digits}g}, from {report._shuffles:,} shuffles)"
    if pvalue <= _LEVEL:
        return f"The overall imbalance is more than chance {evidence}."
    return f"Chance could explain the overall imbalance {evidence}."


def who_pays(report: Findings, plain: Findings | None) -> str:
    """Name the groups at both ends, in ties lost or, without `plain`, in ties kept."""
    names = dict(zip(report.ties_kept, captions(report._census.groups), strict=True))
    kept, before = _known_ties(report), _known_ties(plain) if plain else {}
    if len(kept) < 2:
        return ""
    change = {group: share - before.get(group, 0) for group, share in kept.items()}
    worst, *_, best = sorted(change, key=change.__getitem__)
    low, high = show_percent(kept[worst]), show_percent(kept[best])
    if not before:
        if low == high:
            return f"Every group keeps {low} of its ties inside its communities."
        return (
            f"Group {names[worst]} keeps the smallest share of its ties inside its "
            f"communities, {low}, and group {names[best]} the largest, {high}."
        )
    were_low, were_high = show_percent(before[worst]), show_percent(before[best])
    if change[worst] >= 0 or (low, high) == (were_low, were_high):
        return "No group keeps fewer of its ties than in the plain communities."
    alike = round(change[best] - change[worst], 3) == 0
    lead = "The groups give up alike:" if alike else f"Group {names[worst]} pays most:"
    subject = f"group {names[worst]}" if alike else "it"
    return (
        f"{lead} {subject} keeps {low} of its ties, against {were_low} in the plain "
        f"communities. Group {names[best]} keeps {high}, against {were_high}."
    )


def _known_ties(report: Findings) -> dict[object, float]:
    return {group: x for group, x in report.ties_kept.items() if x is not None}


def alone(report: Findings) -> str:
    """Count the nodes that are cut off from all their neighbours."""
    if not report.alone:
        return ""
    subject = show_count(report.alone, "node has", "nodes have")
    if report._census.of_people:
        subject = f"The nodes of {report._census.show_size(report.alone)} have"
    return (
        f"{subject} neighbours, but none in the same community. A search with "
        "min_neighbors or connected prevents that."
    )


def pieces(report: Findings) -> str:
    """Count the communities that are not connected."""
    split = int((report._pieces > 1).sum())
    subject = show_count(split, "community is", "communities are")
    return f"{subject} in several pieces, with no edge between them." if split else ""


def ignored(composition: Composition) -> str:
    """Count the nodes without a group."""
    count = int(composition.ignored.sum())
    subject = show_count(count, "node has", "nodes have")
    return f"{subject} no group: counted in sizes, but not in shares." if count else ""


def shown(count: int, total: int, which: str) -> str:
    """Say that a table leaves something out."""
    return f"Shown: {count} of {total:,} {which}." if count < total else ""
