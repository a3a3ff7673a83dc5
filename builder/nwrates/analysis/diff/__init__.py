"""Compares two workbooks, and splits the change in a result among the edits between them.

`comparison` runs the stages. A matcher decides which cell is which and lists the `differences`:
`by_key` if both workbooks have our build record, and `by_content` otherwise. Both follow rows with
`aligning`, and add the changes to `definitions` and `presentation`. `causes` checks that the edits
reach the results. Then `attribution` measures each edit's effect, and `report` writes it all up.
"""
