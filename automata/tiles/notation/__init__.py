"""From what a user types to tiles, sets and pieces.

A text is first brought to its strict spelling (`tile_spellings`). It is then parsed into a tree that has no value of m
in it (`tile_reader`, `set_reader`). A `TextReading` evaluates that tree, at a given m or with m left free. The pieces
of a strip (`piece_reader`) are made of the same parts, and are read at a given m alone.
"""
