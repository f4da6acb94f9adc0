"""What headers, units and cells are called, as data. The rules that use it are elsewhere."""
