"""Arrays that grow, for kernels that fill them a batch at a time."""

import numpy as np

from automata.digraph.arrays import Ints

# An array of this many bytes gets pages of its own, which go back to the system when it is freed.
_OWN_PAGES = 1 << 25


def with_room(array: Ints, used: int, more: int) -> Ints:
    """An array that begins with the same ``used`` entries and has room for ``more``. Unused room costs no memory."""
    if used + more <= len(array):
        return array
    least = _OWN_PAGES // array.itemsize
    longer = np.empty(max(least, 2 * (used + more) + min(2 * used, 2 * least)), array.dtype)
    longer[:used] = array[:used]
    return longer


def without_room(array: Ints, used: int) -> Ints:
    """The entries in use. If they are few, they are copied so that the room can go."""
    return array[:used].copy() if 4 * used * array.itemsize < _OWN_PAGES else array[:used]
