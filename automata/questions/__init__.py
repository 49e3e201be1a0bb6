"""What is asked of a digraph, and the plain walks that answer it."""
