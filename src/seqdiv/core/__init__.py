"""Check input, call the engine and build the result."""
