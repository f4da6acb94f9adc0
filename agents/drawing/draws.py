"""What chance decides in each round: the sellers' costs and terms, and the buyer's needs.

All of it follows from the settings, the seed and the round. Nothing here knows an agent.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from tierbid.agents import plugins
from tierbid.agents.drawing.ladders import BLOCK, LadderMaker, names_in, numbered
from tierbid.agents.drawing.profile import Ladders, joined, measure, measured
from tierbid.agents.drawing.samplers import DemandMaker, KeySampler, TermsMaker
from tierbid.agents.drawing.seeds import Purpose, Seeds
from tierbid.agents.drawing.sources import Listing, Sources, Stock, read_sources, sources_of
from tierbid.agents.drawing.tally import Tally
from tierbid.agents.settings import BuyerSettings, SellerGroup, named_distributions
from tierbid.errors import InputError
from tierbid.solver import ONE, Offer, Quoting
from tierbid.solver.baskets import Terms
from tierbid.wording import counted

Listed = Mapping[int, Sequence[Offer] | Mapping[str, Sequence[Offer]]]
"""Offers that replace a group's own, by the group's index. Those for several items go by item."""

_BEFORE_A_MARGIN = Quoting(tick=Decimal("0.000001"))
"""A price level and a margin each add four decimal places, so a cost is rounded between them."""


class GroupDraw(NamedTuple):
    """What one group of sellers has in one round."""

    costs: list[Ladders]
    """For each item, in the order of the group's sellers."""
    terms: Mapping[str, Terms]
    """By seller."""
    terms_tally: Tally


class Draw(NamedTuple):
    """What was drawn for one round, but for the demand, which may depend on who takes part."""

    round: int
    groups: list[GroupDraw]
    levels: list[int]
    """The factor on each item's prices, over `ONE`."""
    levels_tally: Tally

    def costs_of(self, item: int) -> Ladders:
        return joined([group.costs[item] for group in self.groups])


class Need(NamedTuple):
    item: str
    demand: int
    reserve_price: Decimal | None


class Draws:
    """Draws the rounds of one replication.

    Attributes:
        items: The names of the items.
        names: The names of the sellers of each group.
        tally: How often the rounds that were announced are not what was asked for.
    """

    def __init__(
        self,
        groups: Sequence[SellerGroup],
        buyer: BuyerSettings,
        seeds: Seeds,
        listed: Listed,
        sources: Sources | None,
    ) -> None:
        if sources is None:
            unread = [group for index, group in enumerate(groups) if index not in listed]
            sources = read_sources(sources_of(unread, buyer))
        stocks = stocks_of(groups, buyer, listed, sources)
        self.items = _listed_items(stocks, buyer.items) or numbered("item ", buyer.items)
        self._groups = [
            _ListedGroup(group, stocks[index], self.items)
            if index in stocks
            else _DrawnGroup(group, index, len(self.items), seeds, sources)
            for index, group in enumerate(groups)
        ]
        self.names = [group.names for group in self._groups]
        self.tally: Counter[str] = Counter()
        self._settings, self._buyer, self._seeds = groups, buyer, seeds
        self._demands = DemandMaker(buyer, sources)
        self._levels = KeySampler(buyer, "price_level", sources)
        self._latest: Draw | None = None

    def of(self, round_: int) -> Draw:
        """The costs, terms and price levels of a round."""
        if self._latest is None or self._latest.round != round_:
            levels, tally = self._price_levels(round_)
            groups = [group.of(round_) for group in self._groups]
            if self._buyer.price_level != 1:
                groups = list(map(partial(_at_levels, levels), self._settings, groups))
            self._latest = Draw(round_, groups, levels, tally)
        return self._latest

    def needs(self, round_: int, supply: Sequence[int | None]) -> list[Need]:
        """What the buyer needs in a round, which is thereby announced and counts in the tally."""
        draw, stream = self.of(round_), partial(self._seeds.stream, Purpose.DEMAND, 0, round_)
        demands, demands_tally = self._demands.draw(stream, supply)
        tallies = [draw.levels_tally]
        for group, drawn in zip(self._groups, draw.groups, strict=True):
            if group.is_fresh or round_ == 0:
                tallies += [drawn.terms_tally, *[costs.tally for costs in drawn.costs]]
        for tally in (*tallies, demands_tally):
            for key, count in tally.items():
                self.tally[key] += count  # type: ignore[assignment]  # typed for integers
        reserve = self._buyer.reserve_price
        return [
            Need(item, demand, None if reserve is None else Decimal(str(reserve)) * level / ONE)
            for item, demand, level in zip(self.items, demands, draw.levels, strict=True)
        ]

    def draw_ahead(self, round_: int, end: float) -> None:
        """Say that the rounds up to `end` will follow. NumPy draws many in the time of one."""
        for group in self._groups:
            if isinstance(group, _DrawnGroup) and group.is_fresh:
                group.draw_ahead(round_, end)

    def preview(self, rounds: int) -> Ladders:
        """All the costs that are new in each of the first `rounds`."""
        parts = []
        for round_ in range(rounds):
            self.draw_ahead(round_, rounds)
            draw = self.of(round_)
            pairs = zip(self._groups, draw.groups, strict=True)
            new = [drawn.costs for group, drawn in pairs if group.is_fresh or round_ == 0]
            parts += [costs for of_item in zip(*new, strict=True) for costs in of_item]
            parts.append(measured([])._replace(tally=draw.levels_tally))
        return joined(parts)

    def _price_levels(self, round_: int) -> tuple[list[int], Tally]:
        if self._buyer.price_level == 1:
            return [ONE] * len(self.items), {}
        stream = partial(self._seeds.stream, Purpose.PRICE_LEVELS, 0, round_)
        levels, tally = self._levels.draw(len(self.items), stream, "items")
        return [round(level * ONE) for level in levels], tally


class _DrawnGroup:
    """A group whose costs and terms are drawn: in every round, or once and for all in round 0."""

    def __init__(
        self, settings: SellerGroup, index: int, items: int, seeds: Seeds, sources: Sources
    ) -> None:
        self.names = names_in(settings, index)
        self.is_fresh = settings.fresh_costs or settings.is_truthful
        self._index, self._items, self._seeds = index, items, seeds
        self._ladders = LadderMaker(settings, self.names, sources)
        self._terms = TermsMaker(settings, sources) if settings.has_terms else None
        tables = named_distributions(settings)
        has_plugin = any(plugins.is_reference(table["distribution"]) for table in tables)
        self._most_ahead = 1 if has_plugin else max(BLOCK // (settings.count * items), 1)
        """A plug-in is only asked for the rounds that are played."""
        self._ahead: dict[int, list[Callable[[], Ladders]]] = {}
        """For each round that has been drawn, what makes the costs of each item."""
        self._kept = None if self.is_fresh else self._unpack(0)

    def of(self, round_: int) -> GroupDraw:
        return self._kept or self._unpack(round_)

    def draw_ahead(self, round_: int, end: float) -> None:
        """Each batch is larger than the last, so a short run draws little that it never plays."""
        if round_ in self._ahead:
            return
        count = max(int(min(16 * len(self._ahead), self._most_ahead, end - round_)), 1)
        rounds, items = range(round_, round_ + count), range(self._items)
        stream = partial(self._seeds.stream, Purpose.LADDERS, self._index)
        try:
            drawn = iter(self._ladders.draw_ahead([stream(r, i) for r in rounds for i in items]))
        except InputError:
            if count == 1:
                raise
            return self.draw_ahead(round_, round_ + 1)  # the fault may be a later round's
        self._ahead = {each: [next(drawn) for _ in items] for each in rounds}

    def _unpack(self, round_: int) -> GroupDraw:
        self.draw_ahead(round_, round_ + 1)
        costs = [unpack() for unpack in self._ahead[round_]]
        if self._terms is None:
            return GroupDraw(costs, {}, {})
        rng = self._seeds.stream(Purpose.TERMS, self._index, round_)
        terms, tally = self._terms.draw(len(self.names), rng)
        return GroupDraw(costs, dict(zip(self.names, terms, strict=True)), tally)


class _ListedGroup:
    """A group whose costs and terms come from a price list, or from the program."""

    is_fresh = False

    def __init__(self, settings: SellerGroup, stock: Stock, items: Sequence[str]) -> None:
        for offers in stock.offers.values():
            check_names([offer.seller for offer in offers])
        by_item = list(stock.offers.values())
        if len(items) > 1:
            by_item = [stock.offers.get(item, []) for item in items]
        self.names = list(dict.fromkeys(offer.seller for offers in by_item for offer in offers))
        if not self.names:
            raise InputError(f"{settings.file or 'listed'} has no offers with anything in stock")
        place = {name: at for at, name in enumerate(self.names)}
        costs = [measured(sorted(own, key=lambda offer: place[offer.seller])) for own in by_item]
        self._kept = GroupDraw(costs, stock.terms, {})

    def of(self, round_: int) -> GroupDraw:
        return self._kept


def _at_levels(levels: Sequence[int], settings: SellerGroup, drawn: GroupDraw) -> GroupDraw:
    quoting = _BEFORE_A_MARGIN if settings.has_strategy else Quoting()
    by_item = list(drawn.costs)
    for item, level in enumerate(levels):
        if level != ONE:
            offers = [quoting.marked_up(offer, level) for offer in by_item[item].offers]
            by_item[item] = Ladders(offers, measure(offers), by_item[item].tally)
    return drawn._replace(costs=by_item)


def stocks_of(
    groups: Sequence[SellerGroup], buyer: BuyerSettings, listed: Listed, sources: Sources
) -> dict[int, Stock]:
    """The offers of each group that is not drawn, by its index."""
    stocks = {}
    for index, offers in listed.items():
        if index not in range(len(groups)):
            raise InputError(f"listed has offers for group {index!r}, and there is no such group")
        if not isinstance(offers, Mapping):
            if buyer.items > 1:
                raise InputError("with several items, listed takes {group: {item: offers}}")
            offers = {"": offers}
        stocks[index] = Stock({item: list(own) for item, own in offers.items()}, {})
    for index, group in enumerate(groups):
        if group.files and index not in stocks:
            stocks[index] = sources[Listing.of(group, buyer)]
    return dict(sorted(stocks.items()))


def _listed_items(stocks: Mapping[int, Stock], wanted: int) -> list[str]:
    """The names that the listed groups give the buyer's items. There are none if all are drawn."""
    names = list(dict.fromkeys(item for stock in stocks.values() for item in stock.offers))
    if wanted == 1 and all(len(stock.offers) == 1 for stock in stocks.values()):
        return [name for name in names if name][:1]  # each list may have its own name for it
    if stocks and len(names) != wanted:
        raise InputError(
            f"the listed offers are for {counted(len(names), 'item')}, and the buyer has "
            f"items = {wanted}; make the two agree"
        )
    return names


def check_names(names: list[str]) -> None:
    if len(set(names)) < len(names):
        name, times = Counter(names).most_common(1)[0]
        raise InputError(f"{times} sellers are called {name!r}; each needs a name of its own")
