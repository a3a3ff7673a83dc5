"""`workpaper`: a copy of a workbook without the cells that only guard it against bad edits.

The saved file itself is edited, and not built again, so the copy keeps whatever the user changed.
"""
