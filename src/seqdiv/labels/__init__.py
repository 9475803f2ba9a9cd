"""Held-out judgements of the items, the measures of an order against them, and how sure a gain is."""
