"""The obligations that relate two sides: the isomorphism, and the step from an interior to the metatiles."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from automata.every_m.certificates.goal import Proportion
from automata.every_m.certificates.tables import Isomorphism, Unfolding
from automata.every_m.checker.smt import (
    Script,
    Term,
    count,
    equal,
    every,
    no,
    number,
    passes,
    scaled,
    some,
    total,
    value,
)
from automata.every_m.checker.steps import Function, Node, NodeTerms, exists, is_empty, same
from automata.every_m.checker.views import Viewed
from automata.language.affine import ZERO, Affine, Condition, literal
from automata.matching.verify import demand
from automata.tiles.words import Word, format_word

# Every word as long as the last word is an obligation.
MOST_WORDS = 2000


def _factors(colours: Affine) -> dict[Affine, int]:
    """A number of colours as a product of powers. It need not be of primes: equal exponents give equal products."""
    if not colours.fixed or colours.constant > 10**18:
        return {colours: 1}
    from flint import fmpz

    return {Affine.of(int(prime)): int(power) for prime, power in fmpz(int(colours.constant)).factor()}


def _exponent(table: NodeTerms, arc: Function, node: Node, base: Affine) -> Term:
    powers = ((name, _factors(tile.colours).get(base, 0)) for name, tile in table.tiles.items())
    return total(*(scaled(power, arc.uses(node, name)) for name, power in powers if power))


def isomorphism_obligations(left: Viewed, right: Viewed, isomorphism: Isomorphism) -> None:
    """Kept nodes and their arcs correspond one to one, with equal weights, and lengths equal up to the potential."""
    ours = left.table
    theirs = right.table
    ask = ours.script.demand
    demand(isomorphism.mates.keys() == ours.tiles.keys(), "The mates are not given for just the tiles of the set.")
    single = [literal([tile]) for tile in theirs.tiles]
    demand(
        all(rule.word in single for chart in isomorphism.mates.values() for rule in chart), "A mate is not one tile."
    )
    image = Function(ours, "image", isomorphism.image, ours.slots * theirs.slots, theirs)
    back = Function(theirs, "back", isomorphism.back, target=ours)
    for side, other, there, home in ((left, right, image, back), (right, left, back, image)):
        v = side.table.any
        kept = every(side.table.has(*v), side.kept.has(v))
        w = there.to(v)
        comment = f"Each kept node on the {side.table.name} maps to a kept node, which maps back to it."
        ask(comment, kept, other.table.has(*w), other.kept.has(w), same(home.to(w), v))
    v = ours.any
    kept = every(ours.has(*v), left.kept.has(v))
    w = image.to(v)
    ask("The map is given at just the kept nodes.", ours.has(*v), equal(image.has(v), left.kept.has(v)))
    ask("The start maps to the start.", "true", same(image.to(left.start), right.start))
    ask("Just the exits map to exits.", kept, equal(left.is_exit(v), right.is_exit(w)))
    ends = some(same(v, left.start), left.is_exit(v))
    ask("The potential is 0 at the start and the exits.", every(kept, ends), equal(image.value(v), "0"))
    mates = {tile: Function(ours, f"mate of {tile}", chart) for tile, chart in isomorphism.mates.items()}
    bases = dict.fromkeys(base for t in (*ours.tiles.values(), *theirs.tiles.values()) for base in _factors(t.colours))

    def mated(tile: str, mate: str) -> Term:
        return every(left.arcs[tile].has(v), mates[tile].spells(v, mate, "0"))

    for tile, arc in left.arcs.items():
        ask(
            f"An arc by {tile} has a mate.",
            every(kept, arc.has(v)),
            some(*(mated(tile, mate) for mate in theirs.tiles)),
        )
        for mate, other_arc in right.arcs.items():
            gain = f"(- {scaled(ours.slots, other_arc.value(w))} {scaled(theirs.slots, arc.value(v))})"
            ask(
                f"Mates by {tile} and {mate} end at matched nodes, weigh the same, and differ as the potential does.",
                every(kept, mated(tile, mate)),
                same(other_arc.to(w), image.to(arc.to(v))),
                equal(gain, f"(- {image.value(arc.to(v))} {image.value(v)})"),
                *(equal(_exponent(ours, arc, v, base), _exponent(theirs, other_arc, w, base)) for base in bases),
            )
    for mate, other_arc in right.arcs.items():
        sources = count(*(mated(tile, mate) for tile in ours.tiles))
        comment = f"An arc by {mate} is the mate of just one arc, and no mate is missing."
        ask(comment, kept, equal(sources, count(other_arc.has(w))))


def tail_obligations(viewed: Viewed) -> None:
    """Every walk from the interior's start to the empty board is a walk to an exit, and then the last word."""
    table = viewed.table
    last = viewed.view.last
    v = viewed.table.any
    demand(len(last) < 12 and len(table.tiles) ** len(last) <= MOST_WORDS, "The last word is too long to check.")
    others = (word for word in product(table.tiles, repeat=len(last)) if word != last)
    comment = f"no word as long as {format_word(last)} completes a metatile, except that one."
    table.demand(comment, viewed.met(v), *(no(viewed.completes(v, word)) for word in others))
    shorter = (word for tiles in range(1, len(last)) for word in product(table.tiles, repeat=tiles))
    table.demand(
        "no shorter word does so from the start.", "true", *(no(viewed.completes(viewed.start, w)) for w in shorter)
    )
    for tile, step in table.step.items() if viewed.view.partner else ():
        one = step.to(v)
        other = step.to(viewed.partner.to(v))
        table.demand(f"{tile} takes partners to one node or to partners.", viewed.inside(v), _alike(viewed, one, other))


def _alike(viewed: Viewed, one: Node, other: Node) -> Term:
    """The two nodes have the same walks to the empty board."""
    return some(same(one, other), every(exists(other), viewed.inside(one), same(viewed.partner.to(one), other)))


def leaves(tiles: list[str], opened: frozenset[Word], word: Word = ()) -> Iterator[Word]:
    """The words that are left when each opened word is replaced by its continuations."""
    if word not in opened:
        yield word
    else:
        for tile in tiles:
            yield from leaves(tiles, opened, (*word, tile))


class Remainder(NamedTuple):
    """The term coefficient·x^power, which is there if the ``condition`` holds."""

    coefficient: Fraction
    power: Affine
    condition: Term


def _cancels(terms: Sequence[tuple[Fraction, Affine, Term]], power: Affine) -> Term:
    """The coefficients of one power add up to 0, among the terms whose conditions hold."""
    scale = math.lcm(*(coefficient.denominator for coefficient, _, _ in terms))
    gaps = ((int(c * scale), value((e - power) * (e - power).denominator), holds) for c, e, holds in terms)
    return equal(total(*(f"(ite {every(equal(gap, '0'), holds)} {number(c)} 0)" for c, gap, holds in gaps)), "0")


def unfolding_obligations(viewed: Viewed, unfolding: Unfolding, mixed: bool) -> list[Remainder]:
    """Write T(v) for the series of the walks from v until they first reach the empty board.

    The metatiles are a sum of terms weight·x^length·T(v), one for each leaf of the outer words. So is
    factor·x^shift times the interior's series, by the tail. In the difference each T(v) must cancel.
    The plain powers of x that are left are returned.
    """
    table = viewed.table
    last = viewed.view.last
    demand(() in unfolding.outer, "The unfolding does not begin at the empty board.")
    demand(all(tile.colours.fixed for tile in table.tiles.values()), "The colours of a metatile depend on m.")

    def weight(word: Word) -> Fraction:
        return math.prod((table.tiles[tile].colours.constant for tile in word), start=Fraction(1))

    def length(word: Word) -> Affine:
        return table.length(word) * Fraction(1, table.slots)

    terms: list[tuple[Fraction, Affine, Node]] = []
    for root, opened, factor, delay in (
        (table.empty, unfolding.outer, Fraction(1), ZERO),
        (viewed.start, unfolding.inner, -unfolding.factor / weight(last), unfolding.shift - length(last)),
    ):
        demand(all(set(word) <= table.tiles.keys() for word in opened), "An unfolded word has an unknown tile.")
        unfinished = (no(is_empty(table.follow(root, word)[-1])) for word in sorted(opened) if word)
        table.demand("no word is continued past the end of its metatile.", "true", *unfinished)
        for word in leaves(list(table.tiles), opened):
            node = table.follow(root, word)[-1]
            if mixed and root is table.empty and len(set(word)) == 1:
                comment = f"{format_word(word)} is a whole metatile, which is not mixed, or does not fit."
                table.demand(comment, "true", some(is_empty(node), no(exists(node))))
            else:
                terms.append((factor * weight(word), delay + length(word), node))
    for _, power, node in terms:
        like = [(coefficient, other, _alike(viewed, node, v)) for coefficient, other, v in terms]
        table.demand("a term of the unfolding cancels.", every(exists(node), no(is_empty(node))), _cancels(like, power))
    return [Remainder(coefficient, power, is_empty(node)) for coefficient, power, node in terms]


def remainder_obligations(script: Script, claim: Proportion, ours: list[Remainder], theirs: list[Remainder]) -> None:
    """The left side less factor·x^shift times the right has no term from x^valid_from on."""
    terms = ours + [Remainder(-claim.factor * c, power + claim.shift, holds) for c, power, holds in theirs]
    for _, power, holds in terms:
        claimed = every(holds, passes((Condition(power - claim.valid_from),)))
        script.demand(
            "A plain power of x cancels, or comes before the first n of the claim.", claimed, _cancels(terms, power)
        )
