"""Live checks that cells are still where the formulas expect them. No model writes its own.

The engines constrain these formulas. formualizer's ISFORMULA is always false and IronCalc's takes
no range, so Layout counts formulas only if a probe of two cells can be counted. ROW or ROWS of a
range that holds the formula itself is circular in formualizer, so a row's number is ROW() less the
row of a cell in another column.
"""
