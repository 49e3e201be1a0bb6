"""Matches between digraphs and pairings of their nodes: the search, and the separate check of what it finds."""
