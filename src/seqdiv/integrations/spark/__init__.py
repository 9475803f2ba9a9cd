"""Rank the lists in a Spark DataFrame. Executors do all the work, on Arrow batches of whole groups."""

from seqdiv.errors import needs_extra

with needs_extra("spark"):
    from seqdiv.integrations.spark.driver import rank

__all__ = ["rank"]
