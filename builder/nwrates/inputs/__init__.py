"""Reading and validating users' tables. Nothing here knows about any one model."""
