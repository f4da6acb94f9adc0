"""Bills of materials: which column names the item, how many are needed, and which are left off."""
