"""What a seller can earn against given offers. docs/best-offer.md has the proofs."""

from tierbid.solver.offering.best import (
    OUTSIDE,
    BestOffer,
    best_offer,
    best_offer_under,
    outside_offer,
)

__all__ = ["OUTSIDE", "BestOffer", "best_offer", "best_offer_under", "outside_offer"]
