"""Tilings of strips, beside the broken-profile count that one would write for the occasion."""

from collections import defaultdict

from harness import checksum, job, race, side_by_side

# Each piece as (column, row) squares.
PIECES = {
    "domino": [[(0, 0), (1, 0)]],
    "tetrominoes": [
        [(0, 0), (1, 0), (2, 0), (3, 0)],
        [(0, 0), (1, 0), (0, 1), (1, 1)],
        [(0, 0), (1, 0), (2, 0), (1, 1)],
        [(0, 0), (1, 0), (1, 1), (2, 1)],
        [(0, 0), (1, 0), (2, 0), (0, 1)],
    ],
}


def our_count(pieces, rows, n):
    import automata.counting.planes  # noqa: F401
    from automata.api import build

    def work():
        return build(pieces, rows=rows).count(n)

    work()
    return work, lambda count: checksum([count])


def _orientations(pieces):
    """Each turn and flip, with its first square at (0, 0)."""
    shapes = set()
    for squares in PIECES[pieces]:
        for turn in range(8):
            squares = [(-y, x) for x, y in squares] if turn != 4 else [(-x, y) for x, y in squares]
            left, top = min(squares)
            shapes.add(frozenset((x - left, y - top) for x, y in squares))
    return shapes


def broken_profile(pieces, rows, n):
    """Square by square, a dict from the covered squares ahead to the number of ways."""
    shapes = _orientations(pieces)
    masks = [
        [sum(1 << x * rows + y for x, y in shape) for shape in shapes if all(0 <= row + y < rows for _, y in shape)]
        for row in range(rows)
    ]
    ways = {0: 1}
    for square in range(rows * n):
        following = defaultdict(int)
        here = masks[square % rows]
        for profile, count in ways.items():
            if profile & 1:
                following[profile >> 1] += count
            else:
                for mask in here:
                    if not profile & mask:
                        following[(profile | mask) >> 1] += count
        ways = following
    return ways.get(0, 0)


def dict_count(pieces, rows, n):
    return lambda: broken_profile(pieces, rows, n), lambda count: checksum([count])


def strips():
    """From the name of the pieces to the exact count, build included and kernels loaded. The counts must agree."""
    for pieces, title, rows, n in (("domino", "Dominoes", 16, 100), ("tetrominoes", "Tetrominoes", 6, 60)):
        ours, theirs = side_by_side(job(our_count, pieces, rows, n), job(dict_count, pieces, rows, n))
        yield race(f"{title} on {rows} × {n}", ours, "broken profile in a dict", theirs)


ROWS = (strips,)
