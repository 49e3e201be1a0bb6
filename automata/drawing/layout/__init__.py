"""Where the nodes, arcs and labels of a small digraph go. `choice` tries several layouts and keeps the best."""
