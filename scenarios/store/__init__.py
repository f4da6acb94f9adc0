"""What is kept of a run: its folder, its tables, and what it was made with."""
