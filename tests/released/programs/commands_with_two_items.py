"""Repeat `--item` and `--demand`. The last pair, which is all that 0.2.0 read, is bought."""

from _shell import tierbid

answer = tierbid("clear quotes.csv --item 'M4 insert' --demand 10 --item Enclosure --demand 90")
assert "Enclosure" in answer
