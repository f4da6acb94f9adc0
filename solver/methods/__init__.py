"""The methods that clear an auction, one to a file, and the lemmas that they share."""
