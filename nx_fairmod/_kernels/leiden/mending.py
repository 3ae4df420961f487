"""Take a partition to one that keeps the rules, at little loss of modularity."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Ints
from .levels import renumber
from .moves import Terms
from .passes import Optimiser
from .quotas import fill_quotas, plan_quotas

# Prices and temperatures are in mean edge weights.

#: Moves that cost next to nothing come first.
FIRST_PRICE = 0.25
#: By this price single nodes have mostly done what they can, and what follows is
#: the merging of whole communities. Quotas may be the cheaper way out.
_STALL_PRICE = 32.0
#: Steps of the price from one full pass to the next; they quadruple it.
_STEPS = 3
_GROWTH = 4 ** (1 / _STEPS)
#: Enough for a pass whose result the next passes will rework.
ROUGH_SWEEPS = 2


@dataclass
class Mender:
    """Raises the price on breaking the rules until none is broken."""

    optimiser: Optimiser
    #: The mean edge weight.
    unit: float
    #: The price at which no loss of modularity can outweigh a violation.
    last_price: float
    #: If given, the partition to stay close to, and the fee for each node moved.
    home: Ints | None = None
    fee: float = 0.0
    #: The price that removed most of the violation, the last time there was one.
    clearing_price: float = FIRST_PRICE

    def mend(self, labels: Ints, price: float) -> Iterator[Ints]:
        """Yield one or two mended partitions, of which any may have failed."""
        optimiser, stalled, step = self.optimiser, None, 0
        most = optimiser.violation(labels)
        if not most:
            yield self.regroup(labels, _STALL_PRICE)
            yield labels  # in case that pass broke a rule
            return
        while True:
            step += 1
            if step % _STEPS and price < _STALL_PRICE:
                labels = optimiser.node_pass(labels, self._terms(price), self.home)
            else:
                labels = self.regroup(labels, price)
            left = optimiser.violation(labels)
            if left > 0.05 * most + 1:
                self.clearing_price = min(price * _GROWTH, _STALL_PRICE)
            if not left or price > self.last_price:
                break
            if stalled is None and price * _GROWTH >= _STALL_PRICE:
                stalled = labels
            price *= _GROWTH if stalled is None else 4
        yield labels
        if left or price > 8 * _STALL_PRICE:
            stalled = labels if stalled is None else stalled
            quotas = plan_quotas(self._counts(stalled), optimiser.rules)
            if quotas is not None:
                yield self.meet_quotas(stalled, quotas)

    def meet_quotas(self, labels: Ints, quotas: Ints) -> Ints:
        """Return a partition with exactly these counts, by the cheapest moves."""
        rules = self.optimiser.rules._replace(quotas=quotas)
        optimiser = replace(self.optimiser, rules=rules)
        # A move that is neutral to the quotas may open the way for one that is not.
        for price in np.geomspace(FIRST_PRICE, _STALL_PRICE, 8):
            labels = optimiser.node_pass(labels, self._terms(price), self.home)
            if not optimiser.violation(labels):
                break
        labels = fill_quotas(labels, optimiser.level.members.columns, quotas)
        return self.regroup(labels, self.last_price)

    def ease(self, labels: Ints, price: float, sweeps: int) -> Ints:
        """Bring a far from fair partition most of the way, under soft rules.

        When many nodes must move, this keeps far more modularity than `mend` alone.
        """
        rules = self.optimiser.rules._replace(soft=True)
        soft = replace(self, optimiser=replace(self.optimiser, rules=rules))
        price = max(price, 1.0)  # a soft rule pulls less than a hard one at first
        labels = soft.split(soft.regroup(labels, price), 2 * price)
        while price < _STALL_PRICE and soft.optimiser.violation(labels):
            price *= 6 if sweeps == 1 else 2
            warm = Terms(float(price * self.unit), 0.4 * self.unit)
            labels = soft.optimiser.node_pass(labels, warm, sweeps=sweeps)
            labels = soft.regroup(labels, price)
        return labels

    def anneal(
        self, labels: Ints, temperature: float, price: float, sweeps: int
    ) -> Ints:
        """Shake the partition and let it cool, while the price rises to `price`.

        Rules may be broken for a while, which lets nodes trade places.
        """
        for step in np.linspace(0, 1, 4).tolist():
            heat = self.unit * temperature * (1 - 0.75 * step)
            terms = Terms(float(self.unit * price * (0.5 + 0.5 * step)), float(heat))
            labels = self.optimiser.node_pass(labels, terms, sweeps=sweeps)
        return labels

    def split(self, labels: Ints, price: float) -> Ints:
        """Break communities along their seams, so that the parts may join anew."""
        rough = replace(self.optimiser, sweeps=ROUGH_SWEEPS)
        finer = rough.with_crowding(2 * rough.level.crowding)
        return replace(self, optimiser=finer).regroup(labels, price)

    def regroup(self, labels: Ints, price: float) -> Ints:
        """Move nodes, then ever larger blocks of them, at one price."""
        labels = self.optimiser.full_pass(labels, self._terms(price), self.home)
        return renumber(labels)[0] if self.home is None else labels

    def _terms(self, price: float) -> Terms:
        return Terms(price=float(price * self.unit), fee=self.fee)

    def _counts(self, labels: Ints) -> Ints:
        """Return the table of counts, without the empty rows at its end."""
        rows = max(labels.max() + 1, self.optimiser.rules.limits.n_communities)
        return self.optimiser.totals(labels).counts[:rows]
