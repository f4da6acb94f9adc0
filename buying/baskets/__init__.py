"""Many items at once: the problem, its exact pricing, and the ways to clear it."""
