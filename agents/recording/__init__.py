"""Records a round after it was played: its rows, its regret, and notices. No agent sees it."""
