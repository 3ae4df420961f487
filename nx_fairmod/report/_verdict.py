"""Hold a partition to promises, as a search holds its own result."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import scipy.sparse

from .._convert import Groups, read_network, wrap
from .._convert.messages import Message
from .._optimiser.constraints.promise import Promise
from .._optimiser.promises import KINDS, Promises, read_promises
from .._optimiser.verify import broken_promises
from ._findings import Findings


class Verdict(NamedTuple):
    """The promises that a partition was held to, and those that it breaks."""

    promises: Promises
    broken: list[Promise]

    def kept(self) -> dict[str, bool]:
        """Return each promise as its arguments, and whether it is kept."""
        return {str(p.describe()): p not in self.broken for p in self.promises}

    def sentences(self, with_ratio: bool = True) -> list[str]:
        """Say of each promise whether it is kept."""
        return [
            f"The partition {'breaks' if p in self.broken else 'keeps'} {p.describe()}."
            for p in self.promises
            if with_ratio or p is not self.promises.ratio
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
    broken = broken_promises(network, promises, labels) if len(labels) else ()
    return Verdict(promises, list(broken))
