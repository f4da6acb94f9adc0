"""Step 2, the statistics: what can be estimated from a column of the rows, with its interval.

A new statistic is a class in `estimators.py`. Every table and figure can then show it.
"""
