"""The published studies. Every figure in their text is computed from their runs."""
