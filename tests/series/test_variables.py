"""Generating functions with marked tiles, and totals, against enumeration and published triangles."""

import math
import random
import shutil
import subprocess
from collections import Counter
from fractions import Fraction
from itertools import permutations

import pytest

from automata.api import Digraph, InputError, LimitError, Limits, TileSet, build
from automata.series.marked import guess
from automata.series.marked.proof import proved_numerator
from automata.series.marked.system import MarkedSystem
from automata.support.workers import ALONE
from tests.helpers import oracles
from tests.helpers.published import published
from tests.helpers.triangles import expanded, marked_digraph, nonzero

CASES = published("oeis.jsonl")


def tally(objects):
    """A row from pairs of a place and a weight."""
    row = Counter()
    for place, weight in objects:
        row[place] += weight
    return nonzero(row)


def walk_rows(arcs, start, exits, letters, longest):
    rows, frontier = {}, Counter({(Fraction(0), start, (0,) * len(letters)): 1})
    while frontier:
        length, node, place = key = min(frontier)
        ways = frontier.pop(key)
        rows.setdefault(length, Counter())[place] += ways * (node in exits)
        for source, target, step, weight, word in arcs:
            if source == node and length + Fraction(step) <= longest:
                moved = tuple(k + word.count(letter) for k, letter in zip(place, letters, strict=True))
                frontier[length + Fraction(step), target, moved] += ways * Fraction(weight)
    return [nonzero(rows.get(n, {})) for n in range(longest + 1)]


@pytest.mark.parametrize("seed", range(40))
def test_random_tile_sets_against_enumeration(seed):
    tile_set, generator = oracles.random_tiles(seed), random.Random(seed)
    names = [tile.name for tile in tile_set.tiles]
    by, of = generator.sample(names, min(len(names), 1 + seed % 3)), ("tilings", "metatiles", "mixed")[seed // 3 % 3]
    graph, sizes = build(tile_set), oracles.small_boards(tile_set)
    rows = [
        tally((tuple(map(oracles.word(c).count, by)), oracles.weight(c)) for c in oracles.objects(tile_set, n, of))
        for n in sizes
    ]
    gf = graph.gf(by=by, of=of)
    assert expanded(gf, sizes[-1]) == rows == gf.rows(sizes[-1])
    assert gf == graph.condense().gf(by=by, of=of) == graph.quotient().gf(by=by, of=of)
    totals = [sum(place[0] * entry for place, entry in row.items()) for row in rows]
    asked = {"by": by[0], "total": True, "of": of}
    assert graph.counts(sizes[-1], **asked) == totals == graph.gf(**asked).terms(sizes[-1])


@pytest.mark.parametrize("seed", range(60))
def test_random_digraphs_with_steps_and_offsets(seed):
    generator = random.Random(seed)
    lengths = [(1, 2, "1/2", "3/2"), (2, 4, 6), (3, "3/2"), (1,)][seed % 4]
    plain = oracles.random_arcs(seed, 3, 6, lengths, (1, 1, 2, -1, 0, 3))
    arcs = [(*arc, "".join(generator.choices("ab", k=generator.randint(0, 2)))) for arc in plain] + [(0, 0, 6, 1, "ab")]
    step, offset = generator.choice((1, 1, 2, 3, 4)), generator.randint(-5, 7)
    upto = 7 // step + 2
    rows = walk_rows(arcs, 0, (0, 2), "ab", step * upto + max(offset, 0))
    wanted = [rows[step * n + offset] if step * n + offset >= 0 else {} for n in range(upto + 1)]
    graph, asked = marked_digraph(arcs, exits=(0, 2)), {"step": step, "offset": offset}
    assert expanded(graph.gf(by=["a", "b"], **asked), upto) == wanted
    totals = [sum(place[1] * entry for place, entry in row.items()) for row in wanted]
    assert graph.counts(upto, by="b", total=True, **asked) == totals


@pytest.mark.parametrize("case", [case for case in CASES if case["kind"] == "triangle"], ids=lambda case: case["id"])
def test_published_triangles(case):
    options = dict(zip(case["options"][::2], case["options"][1::2], strict=True))
    graph = build(TileSet.parse(options["--tiles"], slots=int(options["--slots"])))
    gf = graph.gf(by=case["by"], size=options.get("--size", "length"))
    published = [nonzero({(k,): int(entry) for k, entry in enumerate(row)}) for row in case["rows"]]
    assert expanded(gf, len(published) - 1) == published


@pytest.mark.parametrize("moves", [(-2, -1, 0, 1, 2), (-2, 0, 1, 3), (-1, 2)])
def test_permutations_by_four_marks(moves):
    graph = build(TileSet.from_displacements(moves))
    first, last = (graph.tile_set.tiles[at].name for at in (0, -1))
    rows = []
    for n in range(8):
        steps = ([image - i for i, image in enumerate(images)] for images in permutations(range(n)))
        allowed = (s for s in steps if set(s) <= set(moves))
        rows.append(
            tally(((s.count(0), sum(d > 0 for d in s), *map(s.count, moves[:: len(moves) - 1])), 1) for s in allowed)
        )
    gf = graph.gf(by=["fixed-points", "excedances", first, last])
    assert gf.variables == ("x", "y", "z", "u", "v") and expanded(gf, 7) == rows


@pytest.mark.parametrize(("step", "offset"), [(1, 0), (2, 1), (3, -4), (1, -2)])
def test_subsets_by_size(step, offset):
    graph = build(TileSet.from_differences([1, 4]))
    sizes = [step * n + offset for n in range(10 // step + 1)]
    rows = [tally(((len(s),), 1) for s in oracles.subsets({1, 4}, size)) if size >= 0 else {} for size in sizes]
    assert expanded(graph.gf(by="C", step=step, offset=offset), len(sizes) - 1) == rows


def test_a_large_result_agrees_with_the_triangle_far_past_its_order():
    graph = build(TileSet.from_displacements("-4..4"))
    gf = graph.gf(by="fixed-points")
    assert gf.order == 43
    (row,) = graph.triangle(150, "fixed-points", first=150)
    assert gf.rows(150)[150] == nonzero({(k,): entry for k, entry in enumerate(row)})


def test_the_result_is_in_lowest_terms():
    """The second branch repeats the first, and the last two cancel."""
    arcs = [(0, node, 1, weight, "") for node, weight in ((1, 1), (2, 1), (3, 1), (4, -1))]
    arcs += [(1, 1, 1, 1, "a"), (2, 2, 1, 1, "a"), (3, 3, 2, 5, "aa"), (4, 4, 2, 5, "aa")]
    assert str(marked_digraph(arcs, exits=(1, 2, 3, 4)).gf(by="a")) == "2x/(1 - xy)"


def test_weights_that_the_first_primes_divide():
    weight = math.prod(prime for prime, _ in zip(guess.primes_below(1 << 30), range(3), strict=False))
    gf = marked_digraph([(0, 0, 1, 1, ""), (0, 0, 1, weight, "aaa"), (0, 0, 2, weight**2, "a")]).gf(by="a")
    assert dict(gf.denominator) == {(0, 0): 1, (1, 0): -1, (1, 3): -weight, (2, 1): -(weight**2)}


def test_the_proof_rejects_false_denominators():
    system = MarkedSystem.of(build(TileSet.from_displacements("-2..2"))._graph, [{"F0"}])
    true = next(guess.candidates(system, ALONE))
    assert proved_numerator(system, true, ALONE)[0, 0] == 1
    for powers in [*true, (1, 40), (60, 0)]:
        assert proved_numerator(system, true | {powers: true.get(powers, 0) + 1}, ALONE) is None
    # This one is right when y = 1.
    assert proved_numerator(system, true | {(2, 7): 1, (2, 8): -1}, ALONE) is None


def test_far_and_modular_totals():
    """The dominoes in all tilings of an n-board number (n·L(n) − F(n))/5."""
    graph, n, prime = build("square,domino"), 10**18, 10**9 + 7
    f, after = oracles.fibonacci(n, prime)
    assert graph.count(n, by="domino", total=True, mod=prime) * 5 % prime == (n * (2 * after - f) - f) % prime
    f, after = oracles.fibonacci(5000)
    assert graph.count(5000, by="domino", total=True) * 5 == 5000 * (2 * after - f) - f


@pytest.mark.skipif(not shutil.which("gp"), reason="needs PARI")
def test_pari_reads_the_fraction():
    graph = build(TileSet.from_displacements("-4..4"))
    script = f"f = {graph.gf(by='fixed-points').format('pari')};\nprint(polcoef(subst(f, y, 0) + O(x^7), 6))"
    assert (
        subprocess.run(["gp", "-q"], input=script, text=True, capture_output=True, check=True).stdout
        == f"{oracles.permanent((-4, -3, -2, -1, 1, 2, 3, 4), 6)}\n"
    )


def test_refusals():
    graph = build("square,domino")
    for asked, message in [
        ({"by": []}, "nothing to mark"),
        ({"by": 11}, "named by a text"),
        ({"by": "trio"}, "no tile trio"),
        ({"total": True}, "one tile"),
        ({"by": ["square", "domino"], "total": True}, "one tile"),
    ]:
        with pytest.raises(InputError, match=message):
            graph.gf(**asked)
    with pytest.raises(InputError, match="use triangle"):
        graph.count(5, by="domino")
    with pytest.raises(InputError, match=r"marks=\['toll'\]"):
        oracles.digraph([(0, 0, 1, 1)]).gf(by="toll")


def test_limits():
    with pytest.raises(LimitError, match="limit of 4"):
        build("square,domino").gf(by=["square"] * 5)
    with pytest.raises(LimitError, match="--max-terms"):
        build(TileSet.from_displacements("-7..7")).gf(by="fixed-points")
    with pytest.raises(LimitError, match="--max-terms"):
        build(TileSet.from_displacements("-3..3"), limits=Limits(max_terms=1000)).gf(by=["F0", "F1", "F2", "F3"])
    with pytest.raises(LimitError, match="--max-order"):
        build("square,domino").gf(by="domino", offset=10**9)
    with pytest.raises(LimitError, match="--max-terms"):
        build("square,domino", limits=Limits(max_terms=500)).gf(by="domino", step=1009)


def rows_one_by_one(graph, by, sizes):
    """Each row from the digraph for that size alone, which on a ring has no correcting weights."""
    rows = (graph.triangle(n, by, first=n)[0] for n in sizes)
    return [nonzero({(k,): entry for k, entry in enumerate(row)}) for row in rows]


@pytest.mark.parametrize(
    ("tiles", "board", "by"),
    [
        ("square,domino", {"rows": 3}, "square"),
        ("domino", {"rows": 4}, "11@fixed"),
        ("square,domino", {"rows": 2, "ring": True}, "domino"),
        ("domino", {"rows": 4, "wrap": "both"}, "11@fixed"),
        (TileSet.parse("1,101", slots=1), {"ring": True}, "101"),
        (TileSet.parse("h,C", m=1), {"ring": True}, "C"),
        (TileSet.from_displacements("-2..2"), {"ring": True}, "fixed-points"),
        (TileSet.from_differences("1,3"), {"ring": True}, "C"),
    ],
)
def test_strips_and_rings(tiles, board, by):
    graph = build(tiles, **board)
    gf, sizes = graph.gf(by=by), [*range(9), 100, 106]
    rows, every = rows_one_by_one(graph, by, sizes), expanded(gf, 106)
    assert [every[n] for n in sizes] == rows
    totals = [sum(k * entry for (k,), entry in row.items()) for row in rows]
    terms = graph.gf(by=by, total=True).terms(106)
    assert [graph.count(n, by=by, total=True) for n in sizes] == totals == [terms[n] for n in sizes]
    before, after = (Fraction(totals[at], sum(rows[at].values())) for at in (-2, -1))
    assert float(gf.mean_rate()) == pytest.approx((after - before) / 6, abs=1e-3)


@pytest.mark.parametrize("seed", range(16))
def test_a_graph_marked_by_attributes(seed):
    """With several starts or closed walks, fractions for weights, and arcs of length 0."""
    networkx, generator = pytest.importorskip("networkx"), random.Random(seed)
    plain = oracles.random_arcs(seed, 3, 5, (1, 2, "1/2"), (1, "1/2", "-2/3", 2))
    arcs = [(*arc, "t" * generator.randint(0, 2)) for arc in plain] + [(0, 1, 0, "3/2", "t"), (1, 2, 0, 1, "")]
    network = networkx.MultiDiGraph()
    for source, target, length, weight, word in arcs:
        network.add_edge(source, target, length=Fraction(length), weight=Fraction(weight), toll=len(word))
    closed, offset = bool(seed % 2), seed % 3
    graph = Digraph.from_networkx(network, start=[0, 1], exits=[0, 1] if closed else [2], marks=["toll"])
    graph = graph.between(closed=True) if closed else graph
    tables = [walk_rows(arcs, start, (start if closed else 2,), "t", 5) for start in (0, 1)]
    rows = [tally([*first.items(), *second.items()]) for first, second in zip(*tables, strict=True)][offset:]
    gf = graph.gf(by="toll", offset=offset)
    assert expanded(gf, 5 - offset) == rows
    totals = [sum(k * entry for (k,), entry in row.items()) for row in rows]
    assert graph.gf(by="toll", total=True, offset=offset).terms(5 - offset) == totals
    assert seed > 3 or all(gf.prove(gf.format(style)) for style in ("text", "latex", "sympy", "oeis"))


@pytest.mark.parametrize("style", ["text", "latex", "sympy", "pari", "mathematica", "oeis", None])
@pytest.mark.parametrize("line", ["--W -2..2 --by excedances --by F0", "--tiles 1,11 --slots 1 --by 1 --of metatiles"])
def test_the_command_proves_what_it_prints(cli, line, style):
    printed = cli(f"gf {line}", *(["--format", style] if style else ["--json"]))
    assert printed.status == 0 and (style != "sympy" or printed.out.count("\n") == 1)
    assert cli(f"gf {line} --prove", printed.out).status == 0
    assert cli(f"gf {line} --offset 1 --prove", printed.out).status == 1


def test_the_command(cli):
    line = "--tiles square,domino --by domino"
    fields = cli(f"gf {line} --json --digits 7").json
    assert (fields["variables"], fields["mean_rate"], fields["variance_rate"]) == (["x", "y"], "0.2763932", "0.0894427")
    assert fields["denominator"][2] == {"coefficient": "-1", "exponents": [2, 1]}
    assert cli(f"gf {line} --json --prove", "T(n,k) = T(n-1,k)").json["first_failure"] == [2, 1]
    assert cli(f"count {line} --total --n 5").out == "10\n"
    assert cli(f"count {line} --total --against 0,0,1,2,5,10").status == 0
    assert cli(f"gf {line} --total --prove 2,1,-2,-1").status == 0
    for wrong in (f"gf {line} --by square --total", "gf --tiles square --total", f"gf {line}" + " --by square" * 4):
        assert cli(wrong).status == 2
    assert cli(f"gf --by square {line} --prove", "T(n,k,l) = 0 for k < l < 2k - n").status == 3
