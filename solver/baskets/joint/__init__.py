"""The joint optimum of a basket: floating point guides the search, and integers prove it."""
