"""`rerank`: from the dicts and objects that a program has, to a page of the same ones. Needs NumPy alone."""
