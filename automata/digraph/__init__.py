"""The digraph type, its builder, its views and its file formats."""
