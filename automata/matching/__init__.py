"""Pairings and isomorphisms: the searches, and the separate checks of what they find."""
