"""The distributions that a setting can name, and how each turns random numbers into values."""
