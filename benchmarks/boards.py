"""Turned boards and rings: beside the plain digraph, and as the board grows wider."""

from harness import checksum, job, load_kernels, race, side_by_side, slower
from lanes import one_count

DOMINOES = {"tiles": "domino"}
TORUS = DOMINOES | {"wrap": "both"}


def from_every_seam(options, n, marks):
    """A ring's count by copies of its digraph. With ``marks`` None, no symmetry is used and each seam has a copy."""
    from automata.api.digraph import whole_graph
    from automata.api.posing import pose
    from automata.problems.tilings import objects_as_walks
    from automata.questions import plain_counts
    from automata.questions.plain import plain_parts
    from automata.support.workers import ALONE

    def work():
        walks = objects_as_walks(whole_graph(pose(options).digraph), n)
        return sum(plain_counts.count(part, n, None, ALONE) for part in plain_parts(walks, marks))

    load_kernels()
    work()
    return work, lambda count: checksum([count])


def turning():
    """From the text of the problem to the answer, with the kernels loaded. The answers must agree."""
    for title, options, n in (
        ("Dominoes on 18 × 10", DOMINOES | {"rows": 18}, 10),
        ("Trominoes on 11 × 6", {"tiles": "trominoes", "rows": 11}, 6),
        ("Dominoes on a 12 × 6 torus", TORUS | {"rows": 12}, 6),
    ):
        ours, plain = side_by_side(job(one_count, options, n, True), job(one_count, options, n, False), rounds=1)
        yield race(title, ours, "the board as it lies", plain)


def rings():
    """The same for rings, first by the symmetries alone, and then as `count` does it, with the traces too."""
    for title, options, n in (
        ("Dominoes on a 10 × 10 torus", TORUS | {"rows": 10}, 10),
        ("W = −5..5 on a ring of 30", {"W": "-5..5", "ring": True}, 30),
    ):
        copies = (job(from_every_seam, options, n, marks) for marks in (None, []))
        plain, symmetric, ours = side_by_side(*copies, job(one_count, options, n, True), rounds=1)
        yield race(f"{title}, by symmetries", symmetric, "a copy for every seam", plain)
        yield race("The same, with traces", ours, "a copy for every seam", plain)


def wider_boards():
    """The same work on a wider board. The last cell is how many times as long that takes."""
    for title, narrow, wide, n in (
        ("Dominoes on 400 × 8 and 40 × 8", DOMINOES | {"rows": 40}, DOMINOES | {"rows": 400}, 8),
        ("Dominoes on tori of 12 × 14 and 10 × 14", TORUS | {"rows": 10}, TORUS | {"rows": 12}, 14),
        ("Dominoes on tori of 14 × 14 and 12 × 14", TORUS | {"rows": 12}, TORUS | {"rows": 14}, 14),
        ("W = −6..6 and −5..5 on a ring of 30", {"W": "-5..5", "ring": True}, {"W": "-6..6", "ring": True}, 30),
    ):
        wider, narrower = side_by_side(job(one_count, wide, n, True), job(one_count, narrow, n, True), rounds=1)
        yield slower(title, wider, "the narrower", narrower)


ROWS = (turning, rings, wider_boards)
