"""Files as grids of text: CSV and TSV, and xlsx, xls and ods workbooks."""
