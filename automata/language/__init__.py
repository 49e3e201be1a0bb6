"""The one notation for arithmetic: its scanner, its syntax tree, and the ways to evaluate that tree."""
