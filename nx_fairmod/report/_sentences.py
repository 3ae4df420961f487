"""What a report says in words. A sentence that does not apply is empty."""

import numpy as np

from .._convert.messages import show_count
from .._display import captions, show_percent, show_ratio
from .._promises.base import CLEARLY_BELOW
from ..measures import _scores as scores
from ._comparison import CommunityComparison
from ._composition import Composition
from ._findings import Findings
from ._subcommunities import FAR_LESS_FAIR, are_segregated, highest_awd
from ._ties import Subset

#: The customary level at which a p-value counts against chance.
_LEVEL = 0.05
#: Below this adjusted Rand index, two results are nearer to unrelated than to the same.
LOW_AGREEMENT = 0.5
#: A change of AWD below this is not worth a sentence.
_VISIBLE = 0.01
#: A group below this size, or below 1% of everyone, is not named as the one that pays.
_FEW = 10
#: A share of ties that changes by less than this may print as it did before.
_TENTH_OF_A_POINT = 0.001


def size(report: Findings) -> str:
    """Count what was audited."""
    composition = report._census
    nodes = show_count(len(composition.labels), "node")
    if composition.of_people:
        nodes += f" of {composition.show_size(composition.sizes.sum())}"
    groups = show_count(len(composition.groups), "group")
    if len(report._parts) > 1:
        groups = show_count(len(report._parts), "attribute")
    communities = show_count(len(composition.communities), "community", "communities")
    return f"{nodes}, {show_count(report._edges, 'edge')}, {groups}, {communities}"


def heading(section: Findings) -> str:
    """Name the attribute of one of several sections."""
    return f"By {captions([section._census.label])[0]}"


def least_fair_attribute(report: Findings) -> str:
    """Name the attribute, community and group furthest out of proportion."""
    worst = min(report._parts, key=lambda section: section.fairness_ratio)
    named = report._parts if worst.fairness_ratio == 1 else [worst]
    texts = [least_fair(section._census) for section in named]
    if len(texts) == len(report._parts) and len(set(texts)) == 1:
        return texts[0]
    pairs = zip(named, texts, strict=True)
    return " ".join(f"{heading(s)}, {text[0].lower()}{text[1:]}" for s, text in pairs)


def is_divided(composition: Composition) -> bool:
    """Return whether there are several groups, in several communities."""
    return len(composition.groups) > 1 and not undivided(composition)


def undivided(composition: Composition) -> str:
    """Say that one community holds everyone who counts."""
    if np.count_nonzero(composition.table.community_sizes) != 1:
        return ""
    everyone = composition.noun + " with a group" * bool(composition.ignored.any())
    return f"All {everyone} are in one community, so it is fair by definition."


def least_fair(composition: Composition) -> str:
    """Name the community and group furthest out of proportion."""
    if len(composition.groups) < 2:
        return "With fewer than two groups, every partition is fair."
    if scores.fairness_ratio(composition.table) == 1:
        which = "" if composition.table.community_sizes.all() else " that has a mix"
        exact = f"Every community{which} has exactly the mix of the whole network."
        return undivided(composition) or exact
    row, group = composition.worst()
    count = int(composition.counts(np.array([row]))[0, group])
    counted = int(composition.table.community_sizes[row])
    which = "" if counted == composition.sizes[row] else " with a group"
    has_ignored = composition.ignored.any()
    whole = "all nodes with a group" if has_ignored else "the whole network"
    return (
        f"Least fair is community {captions(composition.communities)[row]}: group "
        f"{captions(composition.groups)[group]} has {count:,} of its "
        f"{composition.show_size(counted)}{which} ({show_percent(count / counted)}), "
        f"against {show_percent(composition.overall_shares[group])} of {whole}."
    )


def findings(report: Findings, worst: bool = True) -> list[str]:
    """Say what the measures of one attribute hide, and name its `worst` community."""
    total, empty = len(report._judged), int((~report._judged).sum())
    nobody = "nobody" if report._census.of_people else "only nodes without a group"
    verbs = f"holds {nobody}, so it has", f"hold {nobody}, so they have"
    no_mix = f"{some(empty, total, *verbs)} no mix." if empty else ""
    said = [no_mix, _group_of_one(report._census), *_padding(report)]
    if not is_divided(report._census):
        return [least_fair(report._census), *said]
    return [*said, least_fair(report._census) * worst, chance(report)]


def _group_of_one(composition: Composition) -> str:
    """Name a group that rules out every partition but a single community."""
    sizes = composition.table.group_sizes
    if len(sizes) < 2 or sizes[-1] > 1 or not undivided(composition):
        return ""
    return (
        f"Group {captions(composition.groups)[-1]} has a single member, so any split "
        "of the groups would have a fairness ratio of 0."
    )


def some(count: int, total: int, singular: str, plural: str) -> str:
    """Return ``2 of 5 communities``, and the verb in the form that follows it."""
    return f"{count:,} of {total:,} communities {singular if count == 1 else plural}"


def _padding(report: Findings) -> list[str]:
    """Give the measures without the nodes that no edge holds in their community."""
    if not report._subsets:
        return []
    whole = Subset(0, len(report._census.groups), report.fairness_ratio, report.awd)
    linked, inside = report._subsets
    isolates = show_count(linked.left_out, "node that has", "nodes that have")
    without = f"Without the {isolates} no neighbour"
    among = "Among nodes with a neighbour in their community"
    return [_if_different(without, linked, whole), _if_different(among, inside, linked)]


def _if_different(which: str, subset: Subset, larger: Subset) -> str:
    ratio, gone = show_ratio(subset.fairness_ratio, 2), larger.groups - subset.groups
    worse = subset.awd > max(larger.awd / CLEARLY_BELOW, larger.awd + _VISIBLE)
    differs = ratio != show_ratio(larger.fairness_ratio, 2)
    if not (subset.groups and (differs or worse or (gone and subset.fairness_ratio))):
        return ""
    lost = f" That leaves out {show_count(gone, 'whole group')}." * bool(gone)
    return f"{which}, the fairness ratio is {ratio} and AWD is {subset.awd:.2f}.{lost}"


def unions(report: Findings) -> list[str]:
    """Say of each attribute if its fairness comes from joining segregated parts."""
    said = []
    for i, section in enumerate(report._parts):
        whole = section._census
        # Spare the search where no subcommunities could be far less fair.
        if not (report._edges and is_divided(whole)):
            continue
        if FAR_LESS_FAIR * section.awd >= highest_awd(whole):
            continue
        finer = report.subcommunities and report.subcommunities._parts[i]
        if finer and are_segregated(finer._census, whole):
            by = f"{heading(section)}, the" if len(report._parts) > 1 else "The"
            said.append(
                f"{by} communities get their mix by joining segregated subcommunities: "
                "the groups share a community, but largely keep apart within it. In "
                f"the {len(finer._ratios):,} subcommunities, {finer.awd:.0%} of the "
                f"{whole.noun} are out of proportion (AWD), against {section.awd:.0%} "
                "in the communities."
            )
    return said


def singletons(report: Findings) -> str:
    """Count the communities of one node."""
    count, total = report._singletons, len(report._ratios)
    sentence = some(count, total, "is a single node.", "are single nodes.")
    return sentence if count and total > 1 else ""


def second_seed(change: CommunityComparison | None) -> str:
    """Say how far the same search agrees with itself."""
    if change is None:
        return ""
    if not change.moved:
        return "A second seed gives the same communities."
    share = show_percent(len(change.moved) / change._compared.sum())
    return (
        f"With a second seed, {share} of the nodes are in another community (adjusted "
        f"Rand index {show_ratio(change.ari, 2)}, where 1 is the same partition and 0 "
        "an unrelated one)."
    ) + (
        " So membership is largely arbitrary: these communities are one choice among "
        "others, and a node's place in them says little about that node."
    ) * (change.ari < LOW_AGREEMENT)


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
    return (
        "If the communities were made without the attribute, chance could explain the "
        f"overall imbalance {evidence}."
    )


def who_pays(report: Findings, plain: Findings | None) -> str:
    """Name the groups at both ends, in ties lost or, without `plain`, in ties kept."""
    names = dict(zip(report.ties_kept, captions(report._census.groups), strict=True))
    kept, before = _known_ties(report), _known_ties(plain) if plain else {}
    sizes = dict(zip(names, report._census.table.group_sizes.tolist(), strict=True))
    # The ties of a few people say little, unless there are no two larger groups.
    few = max(_FEW, sum(sizes.values()) // 100)
    least = np.clip(min([sizes[group] for group in kept][:2], default=0), 2, few)
    kept = {group: share for group, share in kept.items() if sizes[group] >= least}
    if len(kept) < 2:
        return ""
    which = "" if len(kept) == len(_known_ties(report)) else f" of {least} or more"
    aside = f"Groups of fewer than {least} are left aside. " * bool(which)
    change = {group: share - before.get(group, 0) for group, share in kept.items()}
    worst, *_, best = sorted(change, key=change.__getitem__)
    low, high = show_percent(kept[worst]), show_percent(kept[best])
    if not before:
        if low == high:
            each = f"Every group{which} with ties"
            return f"{each} keeps {low} of them inside its communities."
        return aside + (
            f"Group {names[worst]} keeps the smallest share of its ties inside its "
            f"communities, {low}, and group {names[best]} the largest, {high}."
        )
    were_low, were_high = show_percent(before[worst]), show_percent(before[best])
    if change[worst] > -_TENTH_OF_A_POINT:
        fewer = "fewer" if change[worst] >= 0 else "noticeably fewer"
        return (
            f"No group{which} keeps {fewer} of its ties than in the plain communities."
        )
    alike = round(change[best] - change[worst], 3) == 0
    lead = "The groups give up alike:" if alike else f"Group {names[worst]} pays most:"
    subject = f"group {names[worst]}" if alike else "it"
    return aside + (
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
    return f"{subject} neighbours, but none in the same community."


def pieces(report: Findings) -> str:
    """Count the communities that are not connected."""
    split = int((report._pieces > 1).sum()) if report._edges else 0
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
