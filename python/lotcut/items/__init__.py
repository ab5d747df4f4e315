"""An item, its variables, its cuts, and the table of families."""
