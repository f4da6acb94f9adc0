"""Summary statistics of one round's offers."""

import math

import numpy as np

from tierbid.agents.drawing.profile import Ladders, Moments, measured, moments_of
from tierbid.agents.playing.bidding import Bidding
from tierbid.agents.recording.columns import Row
from tierbid.solver import Offer


class OfferStatistics:
    """The columns that describe a round's offers. Offers are measured only when they are new."""

    def __init__(self) -> None:
        self._offers: list[list[Offer]] | None = None
        self._row: Row = {}

    def of(self, bidding: Bidding) -> Row:
        offers = [list(filter(None, answers.offers)) for answers in bidding.answers]
        if offers != self._offers:
            drawn = map(bidding.draw.costs_of, range(len(offers)))
            ladders = [
                d if d.offers == own else measured(own)
                for d, own in zip(drawn, offers, strict=True)
            ]
            self._offers, self._row = (
                offers,
                _offer_statistics(_moments_of(ladders, bidding.bids.is_basket)),
            )
        return self._row


def _moments_of(ladders: list[Ladders], is_basket: bool) -> Moments:
    if not is_basket:
        return ladders[0].moments
    profile = np.hstack([each.profile for each in ladders])
    return moments_of(np.ascontiguousarray(profile)[:, None])[0]


def _offer_statistics(moments: Moments) -> Row:
    row: Row = {"offer_count": moments.offers, "supply": moments.supply}
    if not (count := moments.priced):
        return row
    capacity, price, tiers, discount = moments.means
    (capacity_squares, products), (_, price_squares) = moments.squares
    row |= {
        "offer_tiers": tidy(tiers),
        "offer_discount": tidy(discount),
        "offer_price_mean": tidy(price),
        "offer_price_cv": tidy(math.sqrt(price_squares / count) / (price or 1)),
        "offer_capacity_cv": tidy(math.sqrt(capacity_squares / count) / (capacity or 1)),
    }
    if row["offer_price_cv"] and row["offer_capacity_cv"]:
        row["offer_correlation"] = tidy(products / math.sqrt(price_squares * capacity_squares))
    return row


def tidy(value: float | None) -> float | None:
    """Round off the last bits of a sum, which differ between processors."""
    if value is None or math.isnan(value):
        return None
    return round(value, 9) + 0.0 if value else 0.0
