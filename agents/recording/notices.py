"""Counts the rounds whose result may mislead, and says so in words."""

from collections import Counter
from collections.abc import Mapping

from tierbid.agents.buyer import Buyer
from tierbid.agents.drawing.tally import drawing_notices
from tierbid.agents.playing.bidding import Bidding
from tierbid.agents.playing.bids import Allocation
from tierbid.solver import OUTSIDE, Offer
from tierbid.wording import counted

# Run folders store the keys of a tally, so these must not change.
_NOTICES = {
    "ties": "In {rounds}, a tie between groups of sellers went to the seller that is listed first. "
    'That favours the earlier group. To compare groups fairly, set buyer.ties = "random".',
    "cycles": "In {rounds}, the offers ran in a cycle, and never settled. Such a round was closed "
    "when earlier offers came back, and its payment is no equilibrium.",
    "out_of_stages": "In {rounds}, offers were still changing in the last stage. With more "
    "buyer.stages they may settle, but sellers that answer each other need not.",
}


def notices_of(tally: Mapping[str, float]) -> list[str]:
    """A sentence for each thing that a tally has counted."""
    notices = drawing_notices(tally)
    for key, notice in _NOTICES.items():
        if count := int(tally.get(key, 0)):
            notices.append(notice.format(rounds=counted(count, "round")))
    return notices


def count_doubts(tally: Counter[str], bidding: Bidding, buyer: Buyer) -> None:
    if bidding.stages and bidding.period != 1:
        tally["cycles" if bidding.period else "out_of_stages"] += 1
    if bidding.settings.ties == "first" and _listing_favoured_a_group(bidding, buyer):
        tally["ties"] += 1


def _listing_favoured_a_group(bidding: Bidding, buyer: Buyer) -> bool:
    """Whether the sellers in reverse order give the same cost, but the groups other orders."""
    if len({seller.group for seller in bidding.sellers}) < 2:
        return False
    group_of = {seller.name: seller.group for seller in bidding.sellers}
    bids, allocation = bidding.bids, buyer.allocation
    by_item = [[offer for offer in item.offers if offer.seller in group_of] for item in bids.items]
    if not any(map(_shares_a_price, by_item, allocation.by_item, [group_of] * len(by_item))):
        return False  # which spares nearly all rounds of drawn prices a second clearing
    reverse = bids.with_offers(
        own[::-1] + item.offers[len(own) :] for own, item in zip(by_item, bids.items, strict=True)
    ).clear(buyer.clearer)
    is_tie = reverse.award.cost == allocation.award.cost
    return is_tie and _by_group(reverse, group_of) != _by_group(allocation, group_of)


def _shares_a_price(offers: list[Offer], won: Mapping[str, int], group_of: dict[str, str]) -> bool:
    """Whether a winner has a unit price that a seller of another group has too."""
    groups_at: dict[float, set[str]] = {}
    for offer in offers:
        if offer.seller in won:
            for price in _prices(offer):
                groups_at.setdefault(price, set()).add(group_of[offer.seller])
    return any(
        groups_at[price] != {group_of[offer.seller]}
        for offer in offers
        for price in groups_at.keys() & _prices(offer)
    )


def _prices(offer: Offer) -> list[float]:
    _, prices, digits, _ = offer.scaled()
    scale = 10**digits
    return [price / scale for price in prices]


def _by_group(allocation: Allocation, group_of: dict[str, str]) -> Counter[tuple[int, str]]:
    units: Counter[tuple[int, str]] = Counter()
    for item, won in enumerate(allocation.by_item):
        for name in won.keys() - {OUTSIDE}:
            units[item, group_of[name]] += won[name]
    return units
