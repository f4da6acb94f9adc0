"""The parts of a round: the bidding, the bids, the payment rules and the outcomes."""
