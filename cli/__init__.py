"""The `tierbid` command."""
