"""The study of how offer distributions affect BBR-2."""
