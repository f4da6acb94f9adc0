"""Single markets: why a method lost money in one, and the one in which it loses most."""
