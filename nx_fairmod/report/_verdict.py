"""Hold a partition to promises, as a search holds its own result."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from .._convert import Groups, read_network, wrap
from .._convert.messages import Message, show_count
from .._display import captions, show_percent
from .._kernels.structures.arrays import Bools
from .._promises.base import Candidate, Promise, Violation
from .._promises.registry import KINDS, Promises, read_promises
from .._promises.words import Words
from . import _sentences as say
from ._findings import Findings

#: Who is left out of each of `Ties.members`.
_LEFT_OUT = "no neighbour", "no neighbour in their community"
#: A rule lists at most this many breaches, or places where it is met only by padding.
_MOST_BREACHES, _MOST_PADDED = 50, 3


class Ruling(NamedTuple):
    """Whether a rule is met, the rule in words, and where it fails."""

    status: str
    rule: str
    details: list[str]


class Verdict(NamedTuple):
    """A partition, the promises that it was held to, and the violations of each."""

    report: Findings
    promises: Promises
    candidate: Candidate
    found: list[tuple[Promise, list[Violation]]]
    #: The verdicts on any nested levels below, finest first.
    finer: Sequence["Verdict"] = ()

    @property
    def violations(self) -> list[Violation]:
        """All violations, with communities and nodes by number."""
        return [violation for _, some in self.found for violation in some]

    @property
    def broken(self) -> list[Promise]:
        """The promises that are not kept."""
        return [promise for promise, some in self.found if some]

    @property
    def has_least_fair(self) -> bool:
        """Whether the community of the lowest ratio can be named without misleading."""
        if self.violations:
            ratios = self.report._ratios
            return bool(self._mask(self.violations)[ratios == ratios.min()].all())
        on_groups = any(promise.needs_groups for promise in self.promises)
        exact = not self.through_slack().any()
        return exact and bool(self.promises.ratio or not on_groups)

    def named(self, nodes: Sequence[Hashable]) -> list[Violation]:
        """Return all violations, with the communities' labels and these `nodes`."""
        names = self.report._census.communities
        return [
            violation._replace(
                communities=tuple(names[c] for c in violation.communities),
                nodes=tuple(nodes[v] for v in violation.nodes),
            )
            for violation in self.violations
        ]

    def kept(self) -> dict[str, bool]:
        """Return each promise as its arguments, and whether it is kept."""
        return {str(promise.describe()): not some for promise, some in self.found}

    def at_fault(self, attribute: Hashable) -> Bools:
        """Return which communities break a rule, other than on another attribute."""
        return self._mask(
            v for v in self.violations if v.attribute in (None, attribute)
        )

    def through_slack(self, *promises: Promise) -> Bools:
        """Return which communities keep these promises, or any, only through slack."""
        exact, saved = self.promises.with_limits(slack=0), self._mask([])
        for promise in promises or self.promises:
            if getattr(promise, "slack", 0):
                without = exact.by_kind[type(promise)].violations(self.candidate)
                broken = promise.violations(self.candidate)
                saved |= self._mask(without) & ~self._mask(broken)
        return saved

    def rulings(self) -> list[Ruling]:
        """Say of each promise whether it is kept, level by level from the top."""
        if not self.finer:
            return self._own_rulings()
        found: list[Ruling] = []
        for i, level in enumerate([*self.finer, self], 1):
            count = show_count(len(level.report._ratios), "community", "communities")
            own = level._own_rulings()
            found[:0] = [
                x._replace(status=f"Level {i} ({count}). {x.status}") for x in own
            ]
        return found

    def _own_rulings(self) -> list[Ruling]:
        """Return those of this level, the worst first."""
        # With one group or one community, a promise on the mix says nothing.
        hollow = not any(say.is_divided(part._census) for part in self.report._parts)
        found = [
            self._broken(promise, some) if some else self._kept(promise)
            for promise, some in self.found
            if some or not (hollow and promise.needs_groups)
        ]
        return sorted(found, key=lambda x: (x.status[:3] == "Met", x.status == "Met"))

    def lines(self) -> list[str]:
        """Return the rulings as plain text."""
        return [
            line
            for status, rule, details in self.rulings()
            for line in (f"{status}: {rule}", *(f"- {text}" for text in details))
        ]

    def _broken(self, promise: Promise, violations: list[Violation]) -> Ruling:
        rules = list(promise.in_words(self.candidate.words))
        texts = [violation.text for violation in self._largest_first(violations)]
        if len(texts) > _MOST_BREACHES:
            texts[_MOST_BREACHES:] = [f"And {len(texts) - _MOST_BREACHES:,} more."]
        whole = self._mask(v for v in violations if not v.nodes)
        where = self._where(whole) if whole.any() else ""
        status = "Not met in full" if len(rules) > 1 else f"Not met{where}"
        return Ruling(status, " ".join(rules), texts)

    def _kept(self, promise: Promise) -> Ruling:
        """Add any sense in which the promise is weaker than it sounds."""
        report, saved = self.report, self.through_slack(promise)
        # Slack leaves nodes alone, so they need no proviso of their own.
        members = report._ties.members[: 2 - saved.any()] if report._ties else ()
        provisos, details = self._padding(promise, members)
        if saved.any():
            where = "" if saved.all() else self._where(saved)
            provisos.append(f"only through the slack{where}")
        if promise.needs_groups and not report._judged.all():
            provisos.append("only where there is a mix")
        if promise.connects and (report._pieces > 1).any():
            provisos.append("only within each component of the network")
        status = f"Met, but {', and '.join(provisos)}" if provisos else "Met"
        return Ruling(status, " ".join(promise.in_words(self.candidate.words)), details)

    def _padding(
        self, promise: Promise, members: Sequence[Bools]
    ) -> tuple[list[str], list[str]]:
        """Say if loosely tied nodes keep a promise, and how it fails without them."""
        for counted, lack in zip(members, _LEFT_OUT, strict=False):
            if found := promise.padding(self.candidate, counted):
                nodes = show_count((~counted).sum(), "node that has", "nodes that have")
                texts = [v.text for v in self._largest_first(found)[:_MOST_PADDED]]
                return [f"only by counting {nodes} {lack}"], [
                    f"Without them, {text[0].lower()}{text[1:]}" for text in texts
                ]
        return [], []

    def _where(self, mask: Bools) -> str:
        sizes, noun = self.report._census.sizes, self.report._census.noun
        share = f"{show_percent(sizes[mask].sum() / sizes.sum())} of the {noun}"
        return f" in {mask.sum():,} of {len(mask):,} communities ({share})"

    def _largest_first(self, violations: list[Violation]) -> list[Violation]:
        sizes = self.report._census.sizes
        return sorted(violations, key=lambda v: -sum(sizes[c] for c in v.communities))

    def _mask(self, violations: Iterable[Violation]) -> Bools:
        at_fault = [c for violation in violations for c in violation.communities]
        return np.isin(np.arange(len(self.report._ratios)), at_fault)


def judge(
    report: Findings, given: Mapping[str, Any], anonymous: bool = False
) -> Verdict:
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

    def node(v: int) -> str:  # a bare number would read as a count
        return "#" * (name := report._node_names[v]).isdigit() + name

    names = captions(report._census.communities)
    words = Words(node, names.__getitem__, groups=promises.groups, anonymous=anonymous)
    if report._census.of_people:
        words = words._replace(member=("person", "people"))
    candidate = Candidate(network, promises.groups, labels, words)
    found = [(p, list(p.violations(candidate))) for p in promises if len(labels)]
    finer = [judge(r, {**given, "max_size": s}, anonymous) for r, s in report._finer]
    return Verdict(report, promises, candidate, found, finer)
