"""The study's numbered tables."""
