"""Scenario files: their schema, presets and sweeps, and running and storing them."""
