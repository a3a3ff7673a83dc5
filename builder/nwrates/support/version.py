VERSION = "0.3.0"
# Raise this when older releases could misread a workbook, and keep reading every earlier format.
FORMAT_VERSION = 7
