"""Seller and buyer agents, their offers and strategies, and the Mesa market."""
