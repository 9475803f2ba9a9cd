"""The ranking methods, one a file, and the kernels that they share."""
