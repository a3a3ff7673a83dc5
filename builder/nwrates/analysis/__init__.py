"""Tools that work on any built workbook, through its own formulas."""
