"""Files and other libraries: reading and writing digraphs and sequences."""

# The "comment" of a graph that we drew. Graphviz keeps it when it writes the graph again.
PICTURE_MARK = "A picture by automata"
