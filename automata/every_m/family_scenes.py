"""A digraph for every m as the paper draws it: the nodes at the ends of each range, and dots for those between."""

import math
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import combinations, product

import numpy as np

from automata.drawing.digraph_scenes import laid_out
from automata.drawing.render import placed
from automata.drawing.scene import DOTS, Edge, Node, Scene, arranged, require_picture, tile_pen
from automata.drawing.style import Style
from automata.drawing.text import Glyph, Text, power, slot_label, tile_text, words
from automata.every_m.certificates.tables import Certificate, Chart, Description, Rule
from automata.every_m.prose.cases import Case, Cases, range_text
from automata.language.affine import Affine, Condition, Guard, M, Runs, letter, substituted
from automata.support.errors import InputError
from automata.support.limits import Limits
from automata.tiles.slot_strings import exponent_text
from automata.tiles.tile_formulas import Formulas

# At an m so large, a number near a multiple of m/12 can be read back as a formula.
_LARGE = 720_720_000
_MOST_NODES = 14

# A family, and its parameters as formulas in m; or None, for the dots of that family.
Shown = tuple[int, tuple[Affine, ...] | None]


def _word(runs: Runs, formulas: Formulas) -> Text:
    tiles = {tile.name: tile for tile in formulas.tiles}

    def name(tile: str) -> Text:
        if found := re.fullmatch(r"F(bar)?\{([-+0-9m]+)\}", tile):
            return (Glyph("F", bar=bool(found[1]), below=found[2]),)
        spelt = "^" in tile and not tiles[tile].named
        return (*words("~" * tile.count("~")), *slot_label(tiles[tile].runs)) if spelt else tile_text(tile)

    def spaced(parts: list[Text]) -> Text:
        return tuple(glyph for part in parts for glyph in (Glyph("\u2009"), *part))[1:]

    def coloured(tile: str) -> Text:
        colours = str(tiles[tile].colours).replace(" ", "")
        factor = Glyph(f"({colours})" if re.search("[-+]", colours) else colours)
        return name(tile) if colours == "1" else (factor, Glyph("×"), *name(tile))

    return spaced([power(spaced(list(map(coloured, block))), exponent_text(times)) for block, times in runs])


def _formula(value: int, m: int) -> Affine:
    slope = Fraction(value, m).limit_denominator(12)
    return Affine.of(value - slope * m, slope)


def _corners(guard: Guard, parameters: int, m: int, radius: int) -> Iterator[tuple[Affine, ...]]:
    """The points of a range that lie near its vertices, at one large m."""
    for sides in combinations([form for form, modulus in guard if not modulus], parameters):
        matrix = np.array([[float(form.slope(at + 1)) for at in range(parameters)] for form in sides]).reshape(
            parameters, parameters
        )
        if abs(np.linalg.det(matrix)) > 0.5:
            vertex = np.linalg.solve(matrix, np.array([-float(form.constant + form.slope() * m) for form in sides]))
            for moves in product(range(-radius, radius + 1), repeat=parameters):
                point = [round(x) + move for x, move in zip(vertex.tolist(), moves, strict=True)]
                if sum(map(abs, moves)) <= radius and all(condition.holds([m, *point]) for condition in guard):
                    yield tuple(_formula(x, m) for x in point)


def _rule(chart: Chart, node: Shown, m: int) -> Rule | None:
    point = [m, *(int(form([m])) for form in node[1] or ())]
    return next((r for r in chart if r.family == node[0] and all(c.holds(point) for c in r.guard)), None)


def _shown(family: int, at: Iterable[Affine], m: int) -> Shown:
    """A node whose parameters are in the one form that `_corners` gives them."""
    return family, tuple(_formula(int(form([m])), m) for form in at)


def _chosen(description: Description, m: int) -> list[Shown]:
    """The kept nodes near the ends of their ranges: two at each end if there is room, and otherwise one."""
    for radius in (1, 0):
        chosen: list[Shown] = []
        for rule in description.view.kept:
            family = description.families[rule.family]
            chosen += ((rule.family, at) for at in _corners(family.domain + rule.guard, family.parameters, m, radius))
        if len(set(chosen)) <= _MOST_NODES:
            break
    return chosen


def _entering(
    description: Description, chart: Chart, target: Shown, m: int, cases: Cases
) -> Iterator[tuple[Rule, Case]]:
    """The kept nodes from which a chart's arcs come to a node, for the large values of m that are like this one."""
    for rule in chart:
        if rule.to == target[0]:
            family = description.families[rule.family]
            gaps = (form - wanted for form, wanted in zip(rule.at, target[1] or (), strict=True))
            equations = (Condition(gap * gap.denominator * sign) for gap in gaps for sign in (1, -1))
            guard = (*family.domain, *rule.guard, *equations, Condition(M - m % 12, 12))
            whole = Case(rule.family, tuple(map(letter, range(1, family.parameters + 1))), guard)
            yield from ((rule, case) for case, _ in cases.split(whole, description.view.kept))


def _arcs(
    description: Description, nodes: list[Shown], m: int, cases: Cases
) -> Iterator[tuple[Shown, Shown, str, Runs]]:
    """Each arc that leaves or enters one of the nodes, with its first tile and its word. Any other node is dots."""
    for node, (tile, chart) in product(nodes, description.view.arcs.items()):
        at = node[1] or ()
        if rule := _rule(chart, node, m):
            target = _shown(rule.to or 0, (form.at(at) for form in rule.at), m)
            yield node, target if target in nodes else (target[0], None), tile, substituted(rule.word, at)
        for entry, case in _entering(description, chart, node, m, cases):
            if any(len(form.terms) > 2 for form in case.at) or _shown(case.family, case.at, m) not in nodes:
                yield (case.family, None), node, tile, substituted(entry.word, case.at)


def _dotted(arcs: list[tuple[Shown, Shown, str, Runs]]) -> int:
    return sum(None in (source[1], target[1]) for source, target, _, _ in arcs)


def _panel(description: Description, formulas: Formulas, m: int, cases: Cases) -> Scene:
    opening = _rule(description.view.start, (0, ()), m) or Rule(0)
    nodes = list(dict.fromkeys([_shown(opening.to or 0, opening.at, m), *_chosen(description, m)]))
    arcs = list(dict.fromkeys(_arcs(description, nodes, m, cases)))
    for node in reversed(nodes[1:]):
        # A node joins the dots of its family if fewer arcs then end there.
        dots = (node[0], None)
        moved = ((dots if a == node else a, dots if b == node else b, tile, runs) for a, b, tile, runs in arcs)
        fewer = [arc for arc in dict.fromkeys(moved) if (arc[0][1], arc[1][1]) != (None, None)]
        if _dotted(fewer) < _dotted(arcs) and not _rule(description.view.exits, node, m):
            nodes, arcs = [other for other in nodes if other != node], fewer
    number = {node: at for at, node in enumerate(dict.fromkeys([*nodes, *(end for arc in arcs for end in arc[:2])]))}

    def drawn(node: Shown) -> Node:
        family, at = description.families[node[0]], node[1]
        if at is None:
            return DOTS
        return Node(slot_label(substituted(family.runs, at), family.bars), bool(_rule(description.view.exits, node, m)))

    pens = {tile.name: tile_pen(at) for at, tile in enumerate(formulas.tiles)}
    edges = (Edge(number[a], number[b], _word(runs, formulas), pens[tile]) for a, b, tile, runs in arcs)
    return Scene(tuple(map(drawn, number)), (*edges, Edge(None, 0)), placed=False)


def family_scene(certificate: Certificate, style: Style, limits: Limits) -> Scene:
    """One panel, or one for each residue of m if the table tells them apart."""
    if style.legend:
        raise InputError("A legend draws each tile at one m, and this picture is for every m. Leave the legend out.")
    (description,) = certificate.descriptions
    view, formulas, cases = description.view, description.side.formulas(limits), Cases(_LARGE)
    rules = [rule for chart in (view.kept, view.start, *view.arcs.values()) for rule in chart]
    guards = (*(rule.guard for rule in rules), *(description.families[rule.family].domain for rule in view.kept))
    period = math.lcm(
        *(
            modulus or max(map(abs, map(int, form.terms[2:])), default=1)
            for guard in guards
            for form, modulus in guard
            if form.slope()
        )
    )
    sketches = [_panel(description, formulas, _LARGE + residue, cases) for residue in range(period)]
    period = next(p for p in range(1, period + 1) if sketches == sketches[:p] * (period // p))
    require_picture(limits, sum(len(sketch.nodes) for sketch in sketches[:period]))
    if period == 1:
        return laid_out(sketches[0], style).warned()
    titles = (words(range_text((Condition(M + -residue % period, period),))) for residue in range(period))
    return arranged(
        placed(laid_out(sketch, style).warned()).titled(title) for sketch, title in zip(sketches, titles, strict=False)
    )
