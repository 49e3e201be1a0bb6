"""The objects of a board that falls into lanes. Each is one object of every lane, woven together."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from automata.objects.listing import BYTES_PER_TICK, NOTHING_TO_DRAW
from automata.objects.tiling import Tiling, spelt
from automata.problems.lanes import Bundle
from automata.problems.tilings import Tilings
from automata.support.errors import InputError
from automata.support.limits import Limits, require
from automata.tiles.placements import Placement, in_first_gaps
from automata.tiles.words import separator

# For a bundle, objects of one of its lanes.
OfOneLane = Callable[[Bundle], Iterator[Tiling]]


def tilings(problem: Tilings, n: int, bundles: Sequence[Bundle], each: OfOneLane, limits: Limits) -> Iterator[Tiling]:
    """Every object of size n, given every object of ``each`` lane."""
    weaver = _Weaver(problem, n, bundles, limits)
    firsts: list[Tiling] = []
    for bundle in bundles:
        if (first := next(each(bundle), None)) is None:
            return iter(())
        firsts += [first] * bundle.copies
    return map(weaver.woven, _choices(firsts, lambda lane: islice(each(weaver.lanes[lane][0]), 1, None)))


def _choices(firsts: Sequence[Tiling], others: Callable[[int], Iterator[Tiling]]) -> Iterator[list[Tiling]]:
    """Turn the lanes like the wheels of an odometer, with the last the fastest."""
    chosen = list(firsts)
    turning: dict[int, Iterator[Tiling]] = {}
    while True:
        yield chosen
        for lane in reversed(range(len(chosen))):
            if lane not in turning:
                turning[lane] = others(lane)
            if (following := next(turning[lane], None)) is not None:
                chosen[lane] = following
                break
            chosen[lane] = firsts[lane]
            del turning[lane]
        else:
            return


def samples(
    problem: Tilings, n: int, bundles: Sequence[Bundle] | None, drawn: OfOneLane, draws: int, limits: Limits
) -> Iterator[Tiling]:
    """Uniform draws of size n, given enough independent uniform draws for all the copies in each bundle."""
    if bundles is None:
        raise InputError(NOTHING_TO_DRAW)
    weaver = _Weaver(problem, n, bundles, limits)
    streams = [(drawn(bundle), bundle.copies) for bundle in bundles]
    return (weaver.woven([next(stream) for stream, copies in streams for _ in range(copies)]) for _ in range(draws))


class _Weaver:
    def __init__(self, problem: Tilings, n: int, bundles: Sequence[Bundle], limits: Limits) -> None:
        self._problem, self._n = problem, n
        self._slots = (n + problem.margin) * problem.tile_set.slots
        require(limits, "max_memory", self._slots * BYTES_PER_TICK, "A word of this length")
        self.lanes = [(bundle, copy) for bundle in bundles for copy in range(bundle.copies)]
        self._between = separator([tile.name for tile in problem.tile_set.tiles])

    def woven(self, of_each_lane: Sequence[Tiling]) -> Tiling:
        """The board's word has the tiles of all the lanes, in the order of their starting slots."""
        laid = []
        for (bundle, copy), tiling in zip(self.lanes, of_each_lane, strict=True):
            names = bundle.lane.names
            tiles = map(bundle.lane.problem.tile, tiling.tiles)
            starts = [at for _, at in in_first_gaps(tiles)] if tiling.at is None else tiling.at
            for name, at, colour in zip(tiling.tiles, starts, tiling.colours, strict=True):
                laid.append((bundle.board_slot(copy, at) % self._slots, names[name], colour))
        laid.sort()
        placements = [Placement(self._problem.tile(name), at) for at, name, _ in laid]
        return spelt(
            [name for _, name, _ in laid],
            [colour for _, _, colour in laid],
            [placement.tile.colours for placement in placements],
            self._between,
            self._problem.meaning_at(placements, self._n),
        )
