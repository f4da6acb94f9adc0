"""Step 3, the question: what the user's `y`, `stat`, `by` and `where` mean in a run."""
