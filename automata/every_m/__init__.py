"""Digraphs, generating functions and relations for every m at once.

`search` guesses one of the `certificates`, `checker` proves it or not, and `prose` tells the proof. `methods` lists
the ways in which a relation can be proved.
"""

# How long a search may take, in seconds, and then the check of what it found.
TIMEOUT = 120
