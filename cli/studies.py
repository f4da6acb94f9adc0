"""The former home of these names."""

from tierbid.cli.results import FigureSize, show_run

__all__ = ["FigureSize", "show_run"]
