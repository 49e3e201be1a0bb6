"""Proved generating functions, as the library hands them out: in one variable, or with marked tiles."""
