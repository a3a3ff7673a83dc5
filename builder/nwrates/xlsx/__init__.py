"""The .xlsx format itself. It knows nothing of nwrates' own workbooks, and imports no engine.

Cells: addresses, values, contents, number_formats.
Formulas: references, names, tokens, formula_terms, spelling, formula_limits.
Files: package, reader, plain_cells, styles and presentation read one; engine_file writes one.
"""
