"""From the cells of a column to numbers, vectors and sets of labels."""
