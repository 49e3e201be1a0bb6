"""Tiles and tile sets, the pieces of strips, and the notation for them all.

A board is a row of *cells*, and each cell is split into p *slots*. The paper has p = 2, a left slot and a right one.
"""
