"""Default inputs, one folder of CSV files per model. Installed as `nwrates.templates`."""
