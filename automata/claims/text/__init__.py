"""From a line to its claims: remarks are removed, clauses are read, and sentences are made of them."""
