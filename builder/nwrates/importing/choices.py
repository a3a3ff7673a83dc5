"""What the options of an import may be."""

TABLES = ("hourly", "daily", "monthly", "monthly-load")
STAMPS = ("begin", "end")
FILLS = ("previous", "interpolate")
DUPLICATES = ("first", "last", "mean")
DATE_ORDERS = ("month-first", "day-first")
HOUR_25 = ("repeated", "last")
PEAKS = ("all", "hlh")
