"""The former home of these names."""

from tierbid.analysis.names import axis_label, name

__all__ = ["axis_label", "name"]
