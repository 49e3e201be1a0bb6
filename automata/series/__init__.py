"""Rational series: guessing one, proving it, and what follows from it."""
