"""Digraphs and relations for every m at once. `search` guesses a certificate, and `checker` proves it or not."""

# How long a search may take, in seconds, and then the check of what it found.
TIMEOUT = 120
