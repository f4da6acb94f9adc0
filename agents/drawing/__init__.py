"""Draws what is random in a round: costs, terms, demands and price levels. Start at `draws`."""
