"""A laboratory for reverse auctions with quantity discounts.

This folder installs as `tierbid` itself, and the code folders beside it as its subpackages.
"""
