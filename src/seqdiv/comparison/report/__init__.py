"""The results of a study as tables, records and a web page."""
