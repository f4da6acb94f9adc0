"""The study of many items at once."""
