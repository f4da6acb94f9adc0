"""How the sellers bid in one round: their costs, the stages, and who could have earned more.

These are the facts and their words. Needs neither pandas nor Mesa.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from tierbid.aligned import Value, aligned, places_for, rounded, rounded_money
from tierbid.solver import Offer, Regret, plain
from tierbid.wording import counted

MOST_LISTED = 10


@dataclass(frozen=True)
class Stages:
    """How the price of a round moved.

    Attributes:
        prices: For each stage, what its allocation costs at its offers. None if there is none.
        period: After how many stages the offers repeat: 1 if the round settled, more in a cycle,
            and 0 if it ran out of stages.
        least_cost: The least production cost that meets the demand, if it is proven.
    """

    prices: Sequence[Decimal | None]
    period: int
    least_cost: Decimal | None

    @property
    def ending(self) -> str:
        """Such as "settled after 12 stages"."""
        held = counted(len(self.prices), "stage")
        if self.period == 1:
            return f"settled after {held}"
        if self.period:
            return f"ended after {held} in a cycle of {self.period}"
        return f"ran out of stages, with offers still changing after {len(self.prices):,}"


@dataclass(frozen=True)
class Conduct:
    """How the sellers bid in a round that was played.

    Attributes:
        costs: The true costs of each seller that offered something else, for one item.
        stages: How the price moved, or None if the buyer allows only one stage.
        method: The label of the method that decided, against which the sellers bid.
        payment: What the buyer paid. It is known if there are `regrets`, or under VCG.
        is_vcg: Whether the winners were paid more than they asked, by that rule.
        regrets: One for each seller, the largest first. Empty if they were not worked out.
        omission: Why they were not, as a sentence, where a reader would miss them.
    """

    costs: Mapping[str, Offer]
    stages: Stages | None
    method: str
    payment: Decimal | None = None
    is_vcg: bool = False
    regrets: Sequence[Regret] = ()
    omission: str = ""

    @property
    def largest_regret(self) -> Regret | None:
        """That of the seller who missed most, if anyone missed anything."""
        return self.regrets[0] if self.regrets and self.regrets[0].amount else None


def conduct_text(conduct: Conduct) -> Iterator[str]:
    """Paragraphs on the stages, the sellers' regrets, and the offer that was missed."""
    if conduct.is_vcg and conduct.payment is not None:
        yield (
            "The amounts above are what the orders cost at the offered prices. Under VCG the buyer "
            f"paid {rounded_money(conduct.payment)}."
        )
    if conduct.stages:
        yield "\n".join(_stages_story(conduct.stages))
    if conduct.largest_regret:
        yield _regrets_table(conduct)
        yield "\n".join(_missed_offer(conduct, conduct.largest_regret))
    elif conduct.regrets:
        is_proven = all(regret.best.is_proven for regret in conduct.regrets)
        yield (
            f"No seller could have earned more under {conduct.method}, by more than a tick."
            if is_proven
            else f"No offer was found that earns any seller more under {conduct.method}."
        )
    if conduct.omission:
        yield conduct.omission


def _stages_story(stages: Stages) -> Iterator[str]:
    yield f"The round {stages.ending}."
    first, last = stages.prices[0], stages.prices[-1]
    if first is not None and last is not None:
        yield f"The price went from {rounded_money(first)} to {rounded_money(last)}."
    if stages.least_cost is not None:
        yield f"The least production cost is {rounded_money(stages.least_cost)}."
    if stages.period != 1:
        yield "The last offers are no equilibrium, so summaries leave this round out."


def _regrets_table(conduct: Conduct) -> str:
    places = places_for(conduct.payment or Decimal(0))
    rows: list[list[Value]] = [
        [
            regret.costs.seller,
            regret.quantity,
            *(
                rounded(amount, places)
                for amount in (regret.profit, regret.profit + regret.amount, regret.amount)
            ),
        ]
        for regret in conduct.regrets[:MOST_LISTED]
    ]
    table = aligned(["Seller", "Units", "Profit", "With its best offer", "Regret"], rows)
    if (more := len(conduct.regrets) - MOST_LISTED) > 0:
        table += f"\nThe table leaves out {counted(more, 'seller')} with no larger regret."
    return table


def _missed_offer(conduct: Conduct, regret: Regret) -> Iterator[str]:
    seller, best = regret.costs.seller, regret.best
    made = f"offered {offer_words(regret.offer)}" if regret.offer else "made no offer"
    yield f"{seller} {made}."
    if best.offer:
        yield f"Under {conduct.method}, it should have offered {offer_words(best.offer)}."
        start = f"That wins {counted(best.quantity, 'unit')} and earns"
    else:
        start = "It should have stayed out, which earns"
    share = ""
    if conduct.payment:
        share = f", or {float(100 * regret.amount / conduct.payment):.3g}% of the payment"
    yield f"{start} {rounded_money(regret.amount)} more{share}."
    if not best.is_proven:
        yield "It is the best offer that was found, and a better one may exist."


def offer_words(offer: Offer) -> str:
    """Such as "10 to 80 units (0+ at 9.5, 50+ at 9) with a fixed charge of 12"."""
    pieces = offer.pieces()
    if not pieces:
        return "nothing"
    low, high, pack = pieces[0].low, pieces[-1].high, offer.order_multiple
    prices = [plain(offer.tier_at(piece.low).unit_price) for piece in pieces]
    if low == high:
        sizes = f"one lot of {counted(low, 'unit')}"
    else:
        sizes = f"{low:,} or more units" if offer.capacity is None else f"{low:,} to {high:,} units"
        sizes += f" in packs of {pack:,}" if pack > 1 else ""
    if offer.pricing == "incremental" and len(offer.tiers) > 1:
        tiers = [f"{min_qty}+ at {plain(price)}" for min_qty, price in offer.tiers]
        said = f"{sizes} (incremental: {', '.join(tiers)})"
    elif len(pieces) > 1:
        tiers = [f"{piece.low}+ at {price}" for piece, price in zip(pieces, prices, strict=True)]
        said = f"{sizes} ({', '.join(tiers)})"
    else:
        said = f"{sizes} at {prices[0]}"
    return f"{said} with a fixed charge of {plain(offer.fixed_cost)}" if offer.fixed_cost else said
