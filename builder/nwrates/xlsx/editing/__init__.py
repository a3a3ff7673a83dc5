"""Edits a saved workbook's XML, leaving alone whatever it is not asked to change.

openpyxl would drop the stored results and parts of charts, and does not adjust references.
"""
