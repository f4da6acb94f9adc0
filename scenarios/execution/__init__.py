"""Where and how a scenario runs: this process, several, or a cluster, and the journal."""
