"""Summaries, figures and reports of finished runs.

This file imports nothing, so that drawing one auction's ladders does not load pandas or Mesa.
"""
