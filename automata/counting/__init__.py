"""Exact counts of walks, by stepping a sparse matrix."""
