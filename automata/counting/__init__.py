"""Exact counts of walks, by stepping a sparse matrix.

Read `matrix` first, for the words, and then `terms`, which is the way in. `totals` serves lengths that have no useful
common step, and `traces` serves closed walks. The rest is arithmetic: `engines` chooses, by the estimates in `cost`,
among `arithmetic`, `limbs` and the compiled `program`, `planes` and `kernel`.
"""
