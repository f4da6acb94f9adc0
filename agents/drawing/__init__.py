"""Draws what is random in a round: ladders, terms, demands and price levels."""
