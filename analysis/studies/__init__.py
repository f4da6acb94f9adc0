"""The published studies, a folder each, and what runs them and writes their pages."""
