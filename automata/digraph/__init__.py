"""The metatile digraph. Read `graph` first, then `names`, `building.breadth_first` and the `views`.

A board has n *cells* of p *slots* each, and a *tile* is a string of filled and empty slots. Always filling the first
empty slot gives each tiling one *word*. A *node* is what the tiles so far have filled beyond the last full cell, and
an *arc* places one more tile. So the tilings of an n-board are the walks of length n from the empty board back to it.
"""
