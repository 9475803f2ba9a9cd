"""The three kinds of items, and the one distance interface that every method uses."""
