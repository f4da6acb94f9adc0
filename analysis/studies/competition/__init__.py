"""The study of sellers that learn."""
