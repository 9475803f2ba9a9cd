"""Ranking under rules: against brute force, against a filter, and at scale."""
