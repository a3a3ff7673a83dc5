"""Edits planted through LibreOffice in workbooks that have no record, for `diff` to find.

Each case has one to six seeded edits. They do not include row or column edits that overlap, cuts
through merged cells or arrays, or edits to defined names. CI runs a sample with every kind of edit,
and allows no error. docs/testing.md has the counts of a long run.
"""
