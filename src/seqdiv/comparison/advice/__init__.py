"""Whether diversifying helps on a user's own lists, and with which setting."""
