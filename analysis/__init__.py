"""Summaries, figures and reports of finished runs."""
