"""The table in a sheet: its header, the role of each column, and the notes around it."""
