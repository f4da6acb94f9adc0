"""From a table to offers: which column is what, whose row is whose, and what each costs."""
