"""Boards that fall into lanes: beside the digraph of the whole board, and at ten times the width."""

from harness import checksum, job, load_kernels, race, side_by_side, slower

PLAIN = "the whole digraph"


def _asking(options, by_lanes):
    """A function that poses the problem afresh, so that building is timed too."""
    from automata.api import Digraph
    from automata.api.digraph import whole_graph
    from automata.api.posing import pose

    def posed():
        digraph = pose(options, lazy=True).digraph
        return digraph if by_lanes else Digraph(whole_graph(digraph))

    load_kernels()
    return posed


def one_count(options, n, by_lanes):
    posed = _asking(options, by_lanes)
    return lambda: posed().count(n), lambda count: checksum([count])


def one_row(options, n, by_lanes):
    posed = _asking(options, by_lanes)
    return lambda: posed().triangle(n, "C", first=n)[0], checksum


def fraction(options, by_lanes):
    posed = _asking(options, by_lanes)
    return lambda: posed().gf(), lambda gf: checksum([*gf.numerator, *gf.denominator])


def lanes():
    """From the text of the problem to the answer, with the kernels loaded. The answers must agree."""
    for title, function, *arguments in (
        ("Squares and (1,15)-fences, n = 300", one_count, {"tiles": "square,fence(1,15)"}, 300),
        ("Q = {16}, n = 1000", one_count, {"Q": "16"}, 1000),
        ("W = {−14,0,14}, n = 200", one_count, {"W": "-14,0,14"}, 200),
        ("Q = {10} on a ring, n = 100", one_count, {"Q": "10", "ring": True}, 100),
        ("Q = {12} by the size of the subset, n = 100", one_row, {"Q": "12"}, 100),
        ("The generating function for Q = {14}", fraction, {"Q": "14"}),
    ):
        ours, plain = side_by_side(job(function, *arguments, True), job(function, *arguments, False), rounds=1)
        yield race(title, ours, PLAIN, plain)


def widths():
    """The same work on a board with ten times the lanes. The last cell is how many times as long that takes."""
    for title, function, narrow, wide in (
        ("Q = {1000} and {100}, n = 10⁶", one_count, [{"Q": "100"}, 10**6], [{"Q": "1000"}, 10**6]),
        (
            "W = {−d,0,d} for d = 400 and 40, n = 10⁴",
            one_count,
            [{"W": "-40,0,40"}, 10**4],
            [{"W": "-400,0,400"}, 10**4],
        ),
        ("The generating function for Q = {100} and {10}", fraction, [{"Q": "10"}], [{"Q": "100"}]),
    ):
        wider, narrower = side_by_side(job(function, *wide, True), job(function, *narrow, True), rounds=1)
        yield slower(title, wider, "a tenth of the width", narrower)


ROWS = (lanes, widths)
