"""What a seller can earn against given offers. docs/best-offer.md has the proofs."""

from tierbid.solver.offering.best import (
    OUTSIDE,
    BestOffer,
    Regret,
    best_offer,
    best_offer_under,
    outside_offer,
)

__all__ = ["OUTSIDE", "BestOffer", "Regret", "best_offer", "best_offer_under", "outside_offer"]
