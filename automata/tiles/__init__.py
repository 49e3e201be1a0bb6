"""Tiles, tile sets and the notation for them."""
