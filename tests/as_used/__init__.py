"""Ordinary edits, made in LibreOffice through UNO. docs/testing.md has the counts.

The long run takes each model's example (forecast with 10 games), and each blank workbook with that
example typed in. That of utility-bill has three months of 15-minute readings, a budget and
scenarios. The run rotates through the kinds of edit in edits.py: four for every list (two in a
blank workbook), and one for every other block of inputs, though for only four of tariff's rates. CI
runs a sample, and a cut in every block of rto-west and bp18.

Each edit starts from the unedited workbook. The inputs visible after the edit are typed into a
second copy, and all results are compared. An edit is unsound if:

- the status is green and any result differs, or a sort changes a result;
- the status is red although docs/editing.md calls the edit safe, or does not name the sheet;
- `extract` and `build` give different results, and `extract` neither says what it left out nor
  rejects the file.
"""
