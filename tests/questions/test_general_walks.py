"""Several starts, closed walks, fractions, lengths of 0 and long decimals, against walks that are followed by hand."""

import math
import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
import sympy

from automata.api import Digraph, InputError, LimitError, TileSet, build, compare
from automata.digraph.graph import Label, assemble
from automata.digraph.names import ListedNames
from automata.questions import plain, plain_counts

HALF, THIRD = Fraction(1, 2), Fraction(1, 3)


def made(arcs, starts, exits, closed=False, size=5):
    """From arcs (source, target, length, weight), of which the loops carry the tile "loop"."""
    labelled = [(u, v, Label(("loop",) * (u == v), Fraction(length), weight)) for u, v, length, weight in arcs]
    return Digraph(assemble(ListedNames(range(size)), labelled, [0], [0])).between(starts, exits, closed=closed)


def followed(arcs, starts, exits, closed, longest):
    """Each walk as its length, its weight and its nodes."""

    def onward(nodes, length, weight):
        if nodes[-1] in exits and (not closed or nodes[-1] == nodes[0]):
            yield length, weight, nodes
        for u, v, step, factor in arcs:
            if u == nodes[-1] and length + step <= longest and factor:
                yield from onward((*nodes, v), length + step, weight * factor)

    return [walk for start in starts for walk in onward((start,), 0, 1)]


def case(seed, weights=(1, 1, 2, -1, 0, HALF, -THIRD)):
    generator = random.Random(seed)
    lengths = generator.choice([(1,), (1, 2, 0), (2, 4), (1, HALF, 0, 3 * HALF)])
    weights = weights[: generator.choice([2, 3, 5, 7])]
    ends = [(generator.randrange(5), generator.randrange(5)) for _ in range(8)]
    arcs = [(u, v, generator.choice(lengths) or int(u >= v), generator.choice(weights)) for u, v in ends]
    starts, exits = (generator.sample(range(5), generator.choice([1, 2, 5])) for _ in "ab")
    closed = generator.random() < 0.35
    return arcs, starts, starts if closed else exits, closed


def totals(walks):
    sums = Counter()
    for length, weight, _ in walks:
        sums[length] += weight
    return sums


@pytest.mark.parametrize("seed", range(80))
def test_every_answer_agrees_with_the_walks(seed, monkeypatch):
    monkeypatch.setattr(plain, "_ARCS_IN_A_PART", [4, 1000][seed % 2])
    if seed % 3 == 0:
        monkeypatch.setattr(plain_counts, "_FEW_TICKS", 0)
    graph, walks = made(*case(seed)), followed(*case(seed), 4)
    sums = totals(walks)
    assert graph.counts(4) == [sums[n] for n in range(5)]
    assert [graph.count(n * HALF) for n in range(9)] == [sums[n * HALF] for n in range(9)]
    assert graph.gf().terms(40) == graph.counts(40) == graph.quotient().condense().counts(40)
    assert graph.count(4, mod=101) == sums[4].numerator * pow(sums[4].denominator, -1, 101) % 101
    for k, entry in enumerate([*graph.triangle(4, "loop")[4], 0] if any(u == v for u, v, *_ in case(seed)[0]) else []):
        loops = (w for length, w, nodes in walks if length == 4 and sum(map(int.__eq__, nodes, nodes[1:])) == k)
        assert entry == sum(loops)


@pytest.mark.parametrize("seed", range(30))
def test_a_step_and_an_offset(seed):
    graph, step, offset = made(*case(seed)), 1 + seed % 4, seed % 11 - 5
    every = graph.counts(60)
    expected = [every[step * n + offset] if step * n + offset >= 0 else 0 for n in range(13)]
    asked = {"step": step, "offset": offset}
    assert graph.counts(12, **asked) == graph.gf(**asked).terms(12) == expected
    assert [graph.count(n, **asked) for n in range(13)] == expected


@pytest.mark.parametrize("seed", range(50))
def test_listing_and_drawing_by_nodes(seed):
    given = case(seed, (1, 1, 2, 0, 3, HALF, THIRD))
    graph, walks = made(*given), [walk for walk in followed(*given, 3) if walk[0] == 3]
    listed, expected = list(graph.tilings(3)), Counter()
    for _, weight, nodes in walks:
        expected[tuple(map(str, nodes))] += weight
    found = Counter()
    for walk in listed:
        found[walk.nodes] += 1 if walk.weight is None else walk.weight
    assert found == expected and len(set(map(str, listed))) == len(listed)
    assert not listed or set(graph.samples(3, 10, seed=seed)) <= set(listed)


def test_draws_follow_the_weights():
    arcs = [(0, 1, 1, THIRD), (0, 2, 1, 2 * THIRD), (1, 3, 0, 1), (4, 4, 1, 1)]
    drawn = Counter(map(str, made(arcs, [0, 4], range(5)).samples(1, 2800)))
    chances = {"0 -> 1": 400, "0 -> 1 -> 3": 400, "0 -> 2": 800, "4 -> 4": 1200}
    assert all(abs(drawn[walk] - share) < 4 * math.sqrt(share) for walk, share in chances.items())


@pytest.mark.parametrize("seed", range(50))
def test_explain_agrees_with_gf(seed):
    graph = made(*case(seed))
    found = graph.explain()
    assert all(cycle.weight for cycle in found.inner_cycles)
    if found.recurrence:
        x, gf = sympy.Symbol("x"), graph.gf()
        sides = (found.recurrence.numerator, gf.denominator, found.recurrence.denominator, gf.numerator)
        a, b, c, d = (sympy.Poly(list(side[::-1]) or [0], x, domain="QQ") for side in sides)
        assert a * b == c * d
    else:
        assert found.left_out or not (found.finite or found.common_nodes)


def test_explain_shows_nodes_and_passes_over_cycles_that_weigh_nothing():
    found = made([(0, 1, 1, 1), (1, 2, 1, 1), (2, 1, 1, 1), (2, 2, 1, 3), (2, 2, 1, -3), (1, 1, 1, 0)], 0, 2).explain()
    assert [cycle.tiles for cycle in found.inner_cycles] == [("1", "2")]
    assert (found.of, found.expression.replace(" ", "")) in (("walks", "01(21)*2"), ("walks", "012(12)*"))


def test_a_cycle_of_length_0_is_named():
    with pytest.raises(InputError, match=r"cycle (1 -> 2 -> 3 -> 1|2 -> 3 -> 1 -> 2|3 -> 1 -> 2 -> 3) has length 0"):
        made([(0, 1, 1, 1), (1, 2, 0, 1), (2, 3, 0, 1), (3, 1, 0, 1)], 0, 3).count(1)


def test_lengths_with_many_decimals():
    a, b = Fraction("2414.02"), Fraction("32.1869")
    path = made([(0, 1, a, 1), (1, 2, b, 1)], 0, 2)
    assert (path.count(a + b), path.count(2446.2069), path.count(Decimal("2446.2069")), path.count(2446)) == (
        1,
        1,
        1,
        0,
    )
    assert [str(walk) for walk in path.tilings(a + b)] == ["0 -> 1 -> 2"] and not any(path.counts(3000))
    loops = made([(0, 0, a, 1), (0, 0, b, HALF), (0, 0, Fraction("1000.0000000001"), 1)], 0, 0)
    assert loops.count(5 * a + 40 * b) == Fraction(math.comb(45, 5), 2**40)


def test_weights_that_cancel():
    graph = made([(0, 0, 1, 2), (0, 1, 1, 1), (1, 0, 1, -1)], 0, 0)
    assert graph.count(10**9) == 10**9 + 1
    assert graph.counts(60_000) == list(range(1, 60_002))
    with pytest.raises(LimitError, match="--max-digits"):
        made([(0, 0, 1, -2)], 0, 0).count(10**10)


def test_a_markov_chain():
    chain = made([(0, 0, 1, HALF), (0, 1, 1, HALF), (1, 0, 1, THIRD), (1, 1, 1, 2 * THIRD)], 0, 0)
    assert chain.count(20) == Fraction(2, 5) + Fraction(3, 5) / 6**20
    assert (str(chain.gf()), chain.gf().growth_rate(3)) == ("(1 - (2/3)x)/(1 - (7/6)x + (1/6)x^2)", Decimal("1.000"))
    assert type(chain.between(0, [0, 1]).count(9)) is int
    with pytest.raises(InputError, match="shares a factor"):
        chain.count(3, mod=10)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_growth_rate_halfway_between_two_roundings(sign):
    assert made([(0, 0, 1, sign * Fraction(1, 4))], 0, 0).gf().growth_rate(1) == Decimal("0.3")


def test_a_trace_has_the_order_of_its_matrix():
    cycle = made([(u, (u + step) % 60, 1, 1) for u in range(60) for step in (1, 7)], range(60), None, True, 60)
    cycle = Digraph(replace(cycle._graph, limits=replace(cycle._graph.limits, max_order=100)))
    expected = [60 * sum(math.comb(n, k) for k in range(n + 1) if (n + 6 * k) % 60 == 0) for n in range(200)]
    assert cycle.gf().terms(199) == expected


def test_comparing_digraphs_with_several_starts():
    ring = [(0, 1, 1, 1), (1, 2, 1, 1), (2, 0, 1, 1)]
    every, closed = made(ring, [0, 1, 2], [0, 1, 2], size=3), made(ring, [0, 1, 2], None, True, 3)
    assert compare(every, made([(v, u, 1, 1) for u, v, *_ in ring], [0, 1, 2], [0, 1, 2], size=3)).isomorphic
    assert (compare(every, closed).isomorphic, compare(every, closed).first_difference) == (False, 1)


def test_a_view_that_changes_nothing_keeps_its_rules(cli):
    assert cli("count --Q 1,4 --n 8 --from 0 --to 0").out == "8\n"
    assert cli("list --tiles h,C --m 0 --from ~0 --to ~0 --of metatiles --n 2").status == 2
    graph = build(TileSet.parse("h,C", m=0))
    assert graph.between("0", "0").counts(5, of="metatiles") == graph.counts(5, of="metatiles")


def test_ends_on_the_command_line(cli):
    def count(ends):
        return int(cli(f"count --tiles h,C --m 0 --n 3 {ends}").out)

    nodes = build("h,C", m=0).nodes
    each = {(u, v): count(f"--from {u} --to {v}") for u in nodes for v in nodes}
    assert count("--from-any --to-any") == sum(each.values())
    assert count("--from-any --closed") == sum(each[u, u] for u in nodes)
    assert count("--from ~0 --from 01 --to 01 --to ~0") == sum(each[u, v] for u in ("~0", "01") for v in ("~0", "01"))
    assert "--from-any" in cli("count --tiles h,C --m 0 --n 3 --closed").err


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("count --tiles h,C --m 0 --to ~0 --n 3", "No walk has length 3. Those that occur are 1/2, 3/2, 5/2"),
        ("count --tiles h,C --m 0 --to ~0 --upto 3 --mod 7", "--n 1/2"),
        ("gf --tiles h,C --m 0 --to ~0", "--size slots"),
        ("list --tiles domino --n 3", "0, 2, 4"),
        ("count --tiles 111,11111 --slots 1 --n 7", "0, 3, 5, 6, 8, 9, ..."),
        ("gf --tiles domino --step 2 --offset 1", "0, 2, 4"),
        ("count --tiles square,domino --of metatiles --n 3", "are 1, 2."),
    ],
)
def test_a_count_of_0_says_which_lengths_occur(cli, line, said):
    outcome = cli(line)
    assert outcome.status == 0 and said in outcome.err


def test_a_0_that_comes_from_the_modulus_is_not_put_down_to_lengths(cli):
    assert cli("count --tiles square,domino --n 2 --mod 2") == (0, "0\n", "")
