"""Bytes to a table and back: formats, encodings and limits."""
