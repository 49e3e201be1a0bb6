"""Digraphs, generating functions, relations and identities for every m at once.

Each question has a file, which holds its verdict and the way to it: `digraph_family` for ``build``, `closed_form` for
``gf``, `relations` for ``check``, `identity_proofs` for ``prove`` and `family_discovery` for ``discover``. What is
asked is given as `sides` and `m_values`.

`search` guesses one of the `certificates`, `checker` proves it or not, and `prose` tells the proof. `methods` lists
the ways in which a relation can be proved.
"""
