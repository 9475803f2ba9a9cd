"""Group keys and item ids, and how they match across tables."""
