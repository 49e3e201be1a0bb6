"""Guessing a certificate from the digraphs at a few values of m. Nothing here needs to be right."""
