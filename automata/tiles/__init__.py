"""Tiles, tile sets and the notation for them."""

from automata.tiles.tile import Tile
from automata.tiles.tileset import TileSet

__all__ = ["Tile", "TileSet"]
