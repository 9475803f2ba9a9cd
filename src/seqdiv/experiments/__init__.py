"""Data sets, the paper's protocol, and reports that compare the methods."""
