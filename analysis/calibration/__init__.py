"""Before a run: see what a scenario's sellers offer, or fit a scenario to a real price list."""
