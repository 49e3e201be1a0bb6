"""Deciding claims about a triangle T(n,k), against its proved series in several variables."""
