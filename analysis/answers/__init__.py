"""Step 4, the answers, as numbers: summaries, paired differences, weak spots and sensitivity."""
