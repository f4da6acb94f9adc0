"""The former home of this name."""

from tierbid.analysis.names import in_words

__all__ = ["in_words"]
