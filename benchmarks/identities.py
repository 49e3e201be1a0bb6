"""Deciding an identity from its text, as m grows."""

from harness import agree, job, side_by_side, slower


def _sequences(m):
    from automata.api import TileSet, build

    parts, moves = TileSet.from_parts([1, m + 2]), TileSet.from_displacements([-2, -1, m])
    return {"s": build(parts).gf(), "P": build(moves).gf()}


def from_its_text(m):
    from automata.api import prove
    from automata.paper.identities import IDENTITIES

    sequences = _sequences(m)
    return lambda: prove(IDENTITIES["3.7"].claim, sequences, m=m), bool


def as_bare_algebra(m):
    """The same algebra on series, with no reading and no check against the terms."""
    from automata.series.algebra import Series

    s, p = (Series.of(gf.numerator, gf.denominator) for gf in _sequences(m).values())

    def work():
        squares, mixed = s.termwise_power(2), p.delayed(-m - 1).delayed(m + 2)
        return squares - (s + 2 * mixed * s * squares)

    return work, lambda difference: difference.is_zero


def identities():
    for m in (10, 20, 40, 80):
        ours, plain = side_by_side(job(from_its_text, m), job(as_bare_algebra, m), rounds=1)
        agree(ours, plain.answer)
        yield slower(f"Identity 3.7 from its text, m = {m}", ours, "the bare algebra", plain)


ROWS = (identities,)
