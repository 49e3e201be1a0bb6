"""The digraph type, its builder and its views."""
