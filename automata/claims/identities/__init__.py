"""Deciding identities between sequences whose generating functions are rational.

`decision` is the way in. It has `translation` turn each side into a sum of `products` of `two_sided` sequences, in
which `summation` has removed every Σ, and then `comparison` finds where the sides differ. `evaluation` computes the
same sides term by term, as a check on all that. The argument is in docs/proofs.md.
"""
