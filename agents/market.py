"""The Mesa model: one buyer, groups of sellers, and a reverse auction in every step."""

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal

import mesa
import numpy as np

from tierbid.agents import records
from tierbid.agents.buyer import Buyer
from tierbid.agents.drawing.seeds import Seeds
from tierbid.agents.groups import Group
from tierbid.agents.payments import OUTSIDE
from tierbid.agents.records import COLUMNS, SELLER_COLUMNS, Row
from tierbid.agents.settings import BuyerSettings, SellerGroup
from tierbid.solver import InputError, Offer
from tierbid.solver.money import whole


class Market(mesa.Model):
    """A run of rounds. `listed` has the offers of each group that names a file, by its index.

    What is drawn depends on the seed, the replication, the round and the sellers' settings alone.
    """

    def __init__(
        self,
        sellers: Sequence[SellerGroup],
        buyer: BuyerSettings,
        *,
        seed: int,
        replication: int = 0,
        record_sellers: bool = False,
        listed: Mapping[int, Sequence[Offer]] | None = None,
    ) -> None:
        seeds = Seeds(whole(seed, "seed", 0, 2**128 - 1), whole(replication, "replication"))
        super().__init__(rng=seeds.seed)
        self.round = 0
        """The round that the next step plays."""
        self.notices: set[str] = set()
        """What the user should hear once, however many markets say it."""
        self.record_sellers = record_sellers
        self._opened: int | None = None
        self._supply: int | None = None
        self.datacollector = mesa.DataCollector(
            tables={"rounds": COLUMNS, "sellers": SELLER_COLUMNS}
        )
        try:
            self.buyer = Buyer(self, buyer, seeds)
            self._groups = [
                Group(self, settings, index, seeds, (listed or {}).get(index))
                for index, settings in enumerate(sellers)
            ]
        finally:
            # Mesa 3.3 numbers agents in a class-level table, which would keep every market alive.
            getattr(mesa.Agent, "_ids", {}).pop(self, None)
        self.sellers = [seller for group in self._groups for seller in group.sellers]
        _check_names([seller.name for seller in self.sellers])

    @property
    def offers(self) -> list[Offer]:
        """The offers that the last step cleared, with the outside source if there is one."""
        return list(self.buyer.offers.values())

    def step(self) -> None:
        """Play one round: the sellers offer, the buyer clears and pays, and the sellers learn."""
        self.buyer.clear(self.collect_offers())
        true_offers = self.buyer.with_outside([seller.costs for seller in self.sellers])
        costs = {offer.seller: offer for offer in true_offers}
        outcomes = self.buyer.outcomes(costs)
        for seller in self.sellers:
            seller.settle(outcomes)
        self._record(costs)
        self.round += 1

    def collect_offers(self) -> list[Offer]:
        """Open the next round and return its offers, without clearing them.

        The sellers bid once: a second call, or the step that follows, gets the same offers.
        """
        if self._opened != self.round:
            for group in self._groups:
                group.prepare(self.round)
                self.notices |= group.ladders.notices
            capacities = [seller.costs.capacity for seller in self.sellers]
            self._supply = None if None in capacities else sum(filter(None, capacities))
            tender = self.buyer.announce(self.round, self._supply)
            for seller in self.sellers:
                seller.make_offer(tender)
            self._opened = self.round
        return self.buyer.with_outside([seller.offer for seller in self.sellers])

    def advance_to(self, round_: int) -> None:
        """Make `round_` the next one. Earlier rounds are played only if sellers have strategies."""
        whole(round_, "the round", self.round)
        while self.round < round_ and any(group.strategic for group in self._groups):
            self.step()
        self.round = round_

    def rows(self) -> list[Row]:
        """One row for each round and method so far, with the keys of `COLUMNS`."""
        return self._table("rounds")

    def seller_rows(self) -> list[Row]:
        """With `record_sellers`, one row for each round and seller: `SELLER_COLUMNS`."""
        return self._table("sellers")

    def forget(self) -> None:
        """Drop the rows so far, so that a long run that stores them needs no more memory."""
        for table in self.datacollector.tables.values():
            for column in table.values():
                column.clear()

    def _table(self, name: str) -> list[Row]:
        table = self.datacollector.tables[name]
        return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]

    def _record(self, costs: dict[str, Offer]) -> None:
        buyer, add_row = self.buyer, self.datacollector.add_table_row
        margins = np.array([seller.margin for seller in self.sellers])
        profile = np.concatenate([group.ladders.profile for group in self._groups])
        shared = records.offer_statistics(profile, margins)
        shared |= {"round": self.round, "demand": buyer.tender.demand, "supply": self._supply}
        at_cost = buyer.solve_exactly(list(costs.values())) if margins.any() else buyer.optimum

        for name, award in buyer.awards.items():
            decides = name == buyer.settings.method
            payment = award.cost
            if buyer.settings.payment == "vcg":
                payment = sum(buyer.payments.values(), Decimal(0)) if decides else None
            row = records.result(award, buyer.optimum)
            row |= records.economics(award, payment, costs, records.proven_cost(at_cost))
            add_row("rounds", shared | row | {"decides": int(decides)}, ignore_missing=True)
        if self.record_sellers:
            for seller in self.sellers:
                add_row("sellers", {"round": self.round} | records.seller_row(seller))


def _check_names(names: list[str]) -> None:
    if not names:
        raise InputError("a market needs at least one group of sellers")
    if OUTSIDE in names:
        raise InputError(f"no seller may be called {OUTSIDE!r}: that is the reserve price's name")
    name, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise InputError(f"{times} sellers are called {name!r}; names must differ across groups")
