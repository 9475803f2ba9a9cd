"""The kinds of items, one a file. Each checks its input and hands it to one of the engine's spaces."""
