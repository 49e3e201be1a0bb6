"""One module for each command: its own options, and what it prints."""
