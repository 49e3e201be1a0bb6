"""From a tile set to its metatile digraph."""
