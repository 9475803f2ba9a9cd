"""Held-out judgements of the items, and the measures of an order against them."""
