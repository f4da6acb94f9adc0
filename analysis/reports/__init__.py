"""Step 6, the reports, which gather tables and figures: the end of `run`, and `report`."""
