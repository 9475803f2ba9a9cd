"""The fitted ranker, always judged on queries that had no part in its fit."""
