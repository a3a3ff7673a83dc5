"""Edits planted through LibreOffice in workbooks that have no record, for `diff` to find."""
