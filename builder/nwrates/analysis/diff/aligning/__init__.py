"""Works out which sheet, row and column of one workbook is which in another.

This is a text diff in two dimensions. A "line" is a row or a column, since one algorithm serves
both. Cells are compared by value or, for a formula, by its pattern (its text without the
references), so that inserting a row does not make the formulas below it look different.

1. `workbooks` pairs the sheets by name and by how much content they share.
2. `grids` aligns the rows and the columns of each pair in turn, from several starting points, and
   keeps the alignment that implies the fewest edits.
3. `lines` aligns one direction. It sets aside the lines that moved (`moves`), pairs the rest in
   order (`pairing`), and takes what is left over as inserted or deleted. The result is a `LineMap`.
4. `refinement` revisits the sheets whose formulas still look changed. Among blank or identical
   rows, only the references and the results can show where a row was inserted.
5. `labels` has the last word where rows with the same label have not been paired.

A line's "shift" is its new number minus its old one. Scores and costs are counted in cells: a pair
of lines scores 1 for each cell that agrees, and each insertion, deletion or move costs almost 1.
"""
