"""One cell at a time: numbers, units, dates, stock and whole ladders, as people type them."""
