"""Ordinary edits, made in LibreOffice itself. docs/editing.md describes the method."""
