"""A real purchase: bills, the orders that fill them, advice, and how all that is written out."""
