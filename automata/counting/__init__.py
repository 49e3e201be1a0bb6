"""Counting walks: terms, triangles, generating functions, listing and sampling."""
