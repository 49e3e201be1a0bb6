"""Digraphs, generating functions and relations for every m at once.

`search` guesses one of the `certificates`, `checker` proves it or not, and `prose` tells the proof. `methods` lists
the ways in which a relation can be proved.
"""
