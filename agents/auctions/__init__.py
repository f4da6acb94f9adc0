"""A round's bids, the methods that clear them, and what the winners are paid."""
