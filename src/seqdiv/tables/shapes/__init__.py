"""Bring a table of another shape to a row for each item."""
