"""Hold a partition to promises, as a search holds its own result."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from .._convert import Groups, read_network, wrap
from .._convert.messages import Message
from .._display import show_percent
from .._kernels.structures.arrays import Bools
from .._kernels.structures.membership import group_totals
from .._promises.averages import MaxAverages
from .._promises.base import CLEARLY_BELOW, Candidate, Promise
from .._promises.min_ratio import MinRatio
from .._promises.registry import KINDS, Promises, read_promises
from . import _sentences as say
from ._findings import Findings

#: Who is left out of each of `Findings._subsets`.
_LEFT_OUT = "no neighbour", "no neighbour in their community"


class Verdict(NamedTuple):
    """The promises that a partition was held to, and those that it breaks."""

    promises: Promises
    broken: list[Promise]

    def kept(self) -> dict[str, bool]:
        """Return each promise as its arguments, and whether it is kept."""
        return {str(p.describe()): p not in self.broken for p in self.promises}

    def sentences(self, report: Findings) -> list[str]:
        """Say of each promise whether it is kept, starting with any that is broken."""
        said = []
        for promise in sorted(self.promises, key=lambda p: p not in self.broken):
            if promise is self.promises.ratio:
                said += self.on_ratio(report)
            elif promise in self.broken:
                said.append(f"The partition breaks {promise.describe()}.")
            else:
                proviso = _proviso(promise, report)
                said.append(f"The partition keeps {promise.describe()}{proviso}.")
        return (said or self.on_ratio(report)) + say.unions(report)

    def meaning(self, report: Findings) -> str:
        """Explain the ratio, if the sentences give one."""
        ratio = self.promises.ratio
        given = (ratio or not any(self.promises)) and _divided(report)
        return say.meaning(ratio.min_ratio, ratio.slack) if given else ""

    def below_ratio(self, report: Findings) -> tuple[Bools, Bools]:
        """Return the communities that fall short, and those that only slack saves."""
        ratio = self.promises.ratio
        short = below = report._ratios < ratio.min_ratio
        if ratio.slack and below.any():
            labels, codes = report._census.labels, self.promises.attributes
            outside = (ratio.outside(group_totals(labels, c)) for c in codes)
            short = np.asarray(np.hstack(list(outside)).any(axis=1))
        return short, below & ~short

    def on_ratio(self, report: Findings) -> list[str]:
        """Say which communities reach the ratio, and by what means."""
        if not _divided(report):
            return [say.least_fair_attribute(report)]
        ratio, (short, saved) = self.promises.ratio, self.below_ratio(report)
        bar = f"a fairness ratio of {ratio.min_ratio:g}"
        slack = f"a slack of {ratio.slack:g}"
        which = "community" if report._judged.all() else "community that has a mix"
        if not (short | saved).any():
            return [f"Every {which} reaches {bar}{_proviso(ratio, report)}."]
        missed = f"{bar} with {slack}" if ratio.slack else bar
        if short.sum() == report._judged.sum():
            return [f"No community reaches {missed}."]
        if saved.sum() == report._judged.sum():
            return [f"No community reaches {bar}. Each passes only through {slack}."]
        return [
            *_counted(report, short, "falls", "fall", f"short of {missed}"),
            *_counted(report, saved, "reaches", "reach", f"{bar} only through {slack}"),
        ]


def _proviso(promise: Promise, report: Findings) -> str:
    """Return a clause for a promise that is kept in a weaker sense than it sounds."""
    if promise.connects and (report._pieces > 1).any():
        return " within each component of the graph"
    least = CLEARLY_BELOW * promise.min_ratio if isinstance(promise, MinRatio) else 0
    most = promise.max_awd / CLEARLY_BELOW if isinstance(promise, MaxAverages) else 1
    for subset, lack in zip(report._subsets, _LEFT_OUT, strict=False):
        if subset.fairness_ratio < least or subset.awd > most:
            return f", but only by counting nodes that have {lack}"
    return ""


def _divided(report: Findings) -> bool:
    """Return whether some attribute has several groups, in several communities."""
    each = (part._census for part in report._parts)
    return any(len(one.groups) > 1 and not say.undivided(one) for one in each)


def _counted(report: Findings, rows: Bools, one: str, many: str, end: str) -> list[str]:
    if not rows.any():
        return []
    count, sizes = int(rows.sum()), report._census.sizes
    return [
        f"{say.some(count, len(rows), one, many)} {end}. "
        f"{'It holds' if count == 1 else 'They hold'} "
        f"{show_percent(sizes[rows].sum() / sizes.sum())} of the {report._census.noun}."
    ]


def judge(report: Findings, given: Mapping[str, Any]) -> Verdict:
    """Return the verdict under the promises that these keywords of a search make."""
    labels, graph = report._census.labels, report._graph
    if graph is None:  # any graph of this size will do for the promises on counts
        for name in (n for kind in KINDS if not kind.on_counts for n in kind.keywords):
            if name in given:
                text = "a report that was pickled has no graph to judge `{}` on"
                raise ValueError(Message(text + "; call fairness_report again", name))
        source = wrap(scipy.sparse.csr_array((len(labels), len(labels))))
        graph = source, read_network(source, None).network
    source, network = graph
    censuses = (part._census for part in report._parts)
    attributes = [Groups(c.codes, c.groups, c.label) for c in censuses]
    promises = read_promises(source, attributes, **{"min_ratio": "auto", **given})
    candidate = Candidate(network, promises.groups, labels)
    broken = [p for p in promises if len(labels) and any(p.violations(candidate))]
    return Verdict(promises, broken)
