"""Methods side by side on any lists, and the report."""
