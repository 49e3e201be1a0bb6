"""Graphs and matrices of networkx, igraph, numpy, scipy and pandas."""
