"""Step 1, the rows: a run opened as a table, with its keys, its independent units and its bins."""
