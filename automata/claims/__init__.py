"""Claims about sequences and triangles: one reader, and the deciders behind it."""
