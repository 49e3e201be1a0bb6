"""Lemmas 3.3 and 4.3, which match the mixed metatiles of two combs with restricted permutations."""
