"""The former home of these names."""

from tierbid.analysis.figures.curves import Series, split
from tierbid.analysis.names import case_name, label_name, setting_name

__all__ = ["Series", "case_name", "label_name", "setting_name", "split"]
