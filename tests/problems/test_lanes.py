"""The rule that finds lanes, and the product that it writes out."""

import math
import re
from dataclasses import replace
from itertools import product

import networkx
import pytest

from automata.api import Digraph, TileSet, build
from automata.problems.kinds import build_graph, problem_of
from automata.problems.lane_product import lane_product
from automata.problems.lanes import Uneven, find_lanes, lanes_of
from automata.tiles.board_set import ring_of
from tests.helpers.lanes import joined, laned
from tests.helpers.oracles import random_tiles

CELLS = 60
WITH_LANES = [tile_set for tile_set in map(laned, range(30)) if find_lanes(problem_of(tile_set))]


def placements(tile_set, cells, ring):
    """The slots of each placement on a board."""
    size = cells * tile_set.slots
    for tile, at in product(tile_set.tiles, range(size)):
        slots = [at + offset for offset, slot in enumerate(tile.string) if slot == "1"]
        if tile.start in (None, at % tile_set.slots) and (ring or slots[-1] < size):
            yield [slot % size for slot in slots]


def slots_of_each_lane(lanes, n):
    size = (n + lanes.problem.margin) * lanes.problem.tile_set.slots
    for bundle in lanes.at(n):
        problem = bundle.lane.problem
        beyond = problem.extra if isinstance(problem, Uneven) else problem.margin
        for copy in range(bundle.copies):
            own = range(bundle.size * problem.tile_set.slots + beyond)
            yield [bundle.board_slot(copy, slot) % size for slot in own]


@pytest.mark.parametrize("seed", range(45))
def test_lanes_part_the_board_and_no_placement_straddles_two(seed):
    straight = laned(seed) if seed < 30 else random_tiles(seed)
    for tile_set, n in product((straight, joined(straight)), (1, 5, 6, 8)):
        problem = problem_of(tile_set)
        lanes = lanes_of(problem)
        if not all(band.has_tiles for band in lanes.bands):
            assert find_lanes(problem) is None
            continue
        listed = list(slots_of_each_lane(lanes, n))
        assert sorted(slot for slots in listed for slot in slots) == list(range((n + problem.margin) * tile_set.slots))
        lane_of = {slot: number for number, slots in enumerate(listed) for slot in slots}
        for slots in placements(tile_set, n + problem.margin, problem.ring):
            assert len({lane_of[slot] for slot in slots}) == 1


@pytest.mark.parametrize("seed", range(40))
def test_no_lane_is_missed(seed):
    """On a long ring, each class of slots that goes right round is a lane, and short ones repeat in every block."""
    tile_set = laned(seed)
    joins = networkx.empty_graph(CELLS * tile_set.slots)
    for slots in placements(tile_set, CELLS, ring=True):
        networkx.add_path(joins, slots)
    sizes = list(map(len, networkx.connected_components(joins)))
    short = sum(size <= tile_set.slots for size in sizes)
    lanes = lanes_of(problem_of(tile_set))
    assert lanes.number == len(sizes) - short + short / (CELLS * lanes.blocks)


@pytest.mark.parametrize("tile_set", WITH_LANES)
def test_the_search_meets_at_least_the_nodes_that_the_lanes_promise(tile_set):
    assert find_lanes(problem_of(tile_set)).least_nodes() <= build_graph(tile_set, keep_dead_ends=True).size


def counting(meaning):
    """The sequence that a line such as "f(k) counts the tilings by 1, 11, on k cells" describes."""
    form = r"\w+\(k\) counts (the .*? (?:by|for|in)) (.*?)(?: in tiles of (.*) colours)?, on (a ring of )?(.*)"
    what, subject, colours, ring, board = re.fullmatch(form, meaning).groups()
    slots = int(re.search(r"of (\d+) slots|$", board)[1] or 1)
    extra = int(re.search(r"and (\d+) more|$", board)[1] or 0)
    if what == "the tilings by":
        named = ",".join(f"t{number}={tile}" for number, tile in enumerate(subject.split(", ")))
        tile_set = TileSet.parse(named, slots=slots)
    else:
        tile_set = (TileSet.from_displacements if subject[0] == "W" else TileSet.from_differences)(subject)
    if colours:
        tiles = zip(tile_set.tiles, map(int, colours.split(",")), strict=True)
        tile_set = replace(tile_set, tiles=tuple(replace(tile, colours=number) for tile, number in tiles))
    graph = build(tile_set, ring=bool(ring), keep_dead_ends=True)
    if not extra:
        return graph.count
    end = "~" * extra + "0"
    return lambda k: graph.between("0", end).count(k * slots + extra, size="slots") if end in graph.nodes else 0


def evaluated(equations, functions, name, n):
    """The value that the first equation which applies to n gives."""
    for equation in equations:
        left, right, condition = re.fullmatch(r"(.*?) = (\S+)(.*)", equation).groups()
        if not left.startswith(f"{name}("):
            continue
        if right.startswith("A1"):
            return math.prod(evaluated(equations, functions, part[:2], n) for part in right.split("·"))
        letters = {"n": n}
        if found := re.search(r"gcd\((\d*)n, (\d+)\)", condition):
            letters["d"] = math.gcd(int(found[1] or 1) * n, int(found[2]))
        if found := re.search(r"(?:(\d+)n = |\()(\d+)i(?: \+ (\w+))?", left + condition):
            letters["i"], letters["r"] = divmod(int(found[1] or 1) * n, int(found[2]))
            bounds = re.search(r"(\d+) ≤ r < (\d+)", condition)
            if letters["r"] not in (range(*map(int, bounds.groups())) if bounds else [int(found[3] or 0)]):
                continue
        python = re.sub(r"(\d)([nrd])", r"\1*\2", right).translate(str.maketrans("{}−·", "()-*"))
        return eval(python.replace("^", "**").replace("/", "//"), functions | letters)
    raise AssertionError(f"No equation gives {name}({n}).")


WIDER = [
    TileSet.from_displacements([-10, -3, 4]),
    TileSet.parse("1,100001", slots=2),
    TileSet.parse("1,100001@0,1000000001@1", slots=2),
    TileSet.parse("1,1001@0,1000000000001@1,1000000000000001@0", slots=3),
    TileSet.parse("1,1000001@0,100000001@1", slots=2),
    ring_of(TileSet.parse("1,1000001@0,100000001@1", slots=2)),
]


RINGS = [joined(tile_set) for tile_set in WITH_LANES if not tile_set.displacements][:6]


@pytest.mark.parametrize("tile_set", [*WITH_LANES, *RINGS, *WIDER])
def test_the_written_product_reads_back_as_the_counts(tile_set):
    written = lane_product(find_lanes(problem_of(tile_set)))
    functions = {meaning.partition("(")[0]: counting(meaning) for meaning in written.meanings}
    expected = Digraph(build_graph(tile_set)).counts(14)
    assert [evaluated(written.equations, functions, "A", n) for n in range(15)] == expected
