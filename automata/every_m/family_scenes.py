"""A digraph for every m as a picture, in one of two ways.

With *dots*, as the paper draws it: the nodes at the ends of each range are shown, and dots stand for those between.
That is done only if every arc that enters the dots can be seen to come out again.

Otherwise by *ranges*: one node stands for a whole family, such as 0^{2p}1 with 1 ≤ p ≤ m. An arc then says for which
parameters it exists, and what they are at its head, as in "if p ≥ 2, p′ = p − 1".
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, combinations, product
from typing import NamedTuple

import numpy as np

from automata.drawing.digraph_scenes import laid_out
from automata.drawing.layout.symmetry import distances
from automata.drawing.render import placed
from automata.drawing.scene import DOTS, Edge, Node, Pen, Scene, arranged, require_picture, tile_pen
from automata.drawing.style import Style
from automata.drawing.text import THIN_SPACE, Glyph, Text, formula_text, power, slot_label, stacked, tile_text, words
from automata.every_m.certificates.chart_cases import Cases, ChartCase, range_text
from automata.every_m.certificates.tables import Certificate, Chart, Description, Rule
from automata.language.affine import Affine, Condition, Guard, M, Runs, letter, substituted
from automata.support.errors import InputError
from automata.support.limits import Limits
from automata.tiles.slot_strings import exponent_text
from automata.tiles.tile_formulas import Formulas

# At an m so large, a number near a multiple of m/12 can be read back as a formula.
_LARGE = 720_720_000
_MOST_NODES = 14
# With more arcs into some dots, a reader cannot tell which comes out where.
_MOST_ARCS_INTO_DOTS = 2
_LONGEST_LINE = 16
_PRIMES = words(". A prime marks a value at the head of an arc.")

# A family, and its parameters as formulas in m; or None, for the dots of that family.
Shown = tuple[int, tuple[Affine, ...] | None]


class ShownArc(NamedTuple):
    source: Shown
    target: Shown
    first_tile: str
    word: Runs


def family_scene(certificate: Certificate, style: Style, limits: Limits) -> Scene:
    """With dots, in a panel for each residue of m that the table tells apart; or else by ranges."""
    if style.legend:
        raise InputError("A legend draws each tile at one m, and this picture is for every m. Leave the legend out.")
    if style.labels == "cells":
        raise InputError("The cells of a node depend on m, and this picture is for every m. Use names, or give one m.")
    sketches = family_sketches(certificate, limits)
    require_picture(limits, sum(len(sketch.nodes) for _, sketch in sketches))
    scenes = [(title, laid_out(sketch, style).warned()) for title, sketch in sketches]
    if len(scenes) == 1 and not scenes[0][0]:
        return scenes[0][1]
    return arranged(placed(scene).titled(title) for title, scene in scenes)


def family_sketches(certificate: Certificate, limits: Limits) -> list[tuple[Text, Scene]]:
    """The title of each panel, and its nodes and arcs with no positions yet."""
    (description,) = certificate.descriptions
    formulas = description.side.formulas(limits)
    cases = Cases(_LARGE)
    sketches = []
    for residue in range(_period(description)):
        sketch = _with_dots(description, formulas, _LARGE + residue, cases)
        if sketch is None:
            title = (*words("For "), *formula_text(f"m ≥ {certificate.threshold}"), *_PRIMES)
            return [(title, _by_ranges(description, formulas, Cases(certificate.threshold)))]
        sketches.append(sketch)
    period = next(p for p in range(1, len(sketches) + 1) if sketches == sketches[:p] * (len(sketches) // p))
    if period == 1:
        return [((), sketches[0])]
    residues = (Condition(M + -residue % period, period) for residue in range(period))
    return [(formula_text(range_text((residue,))), sketch) for residue, sketch in zip(residues, sketches, strict=False)]


def _period(description: Description) -> int:
    """A number such that the nodes near the ends of the ranges depend only on m modulo it."""
    view = description.view
    guards = [rule.guard for chart in (view.kept, view.start, *view.arcs.values()) for rule in chart]
    guards += [description.families[rule.family].domain for rule in view.kept]
    periods = []
    for form, modulus in chain(*guards):
        if form.slope():
            periods.append(modulus or max((abs(int(term)) for term in form.terms[2:]), default=1))
    return math.lcm(*periods)


def _word(runs: Runs, formulas: Formulas) -> Text:
    tiles = {tile.name: tile for tile in formulas.tiles}

    def name(tile: str) -> Text:
        if found := re.fullmatch(r"F(bar)?\{([-+0-9m]+)\}", tile):
            return (Glyph("F", bar=bool(found[1]), below=found[2]),)
        is_spelt = "^" in tile and not tiles[tile].named
        return (*words("~" * tile.count("~")), *slot_label(tiles[tile].runs)) if is_spelt else tile_text(tile)

    def spaced(parts: list[Text]) -> Text:
        return tuple(glyph for part in parts for glyph in (THIN_SPACE, *part))[1:]

    def coloured(tile: str) -> Text:
        colours = str(tiles[tile].colours).replace(" ", "")
        factor = Glyph(f"({colours})" if re.search("[-+]", colours) else colours)
        return name(tile) if colours == "1" else (factor, Glyph("×"), *name(tile))

    return spaced([power(spaced(list(map(coloured, block))), exponent_text(times)) for block, times in runs])


def _pens(formulas: Formulas) -> dict[str, Pen]:
    return {tile.name: tile_pen(number) for number, tile in enumerate(formulas.tiles)}


def _name(description: Description, family: int, at: Sequence[Affine]) -> Text:
    pattern = description.families[family]
    return slot_label(substituted(pattern.runs, at), pattern.bars)


def _with_dots(description: Description, formulas: Formulas, m: int, cases: Cases) -> Scene | None:
    """The picture at one large m, unless its dots would hide how the walks go on."""
    view = description.view
    opening = _rule(view.start, (0, ()), m) or Rule(0)
    nodes = list(dict.fromkeys([_shown(opening.to or 0, opening.at, m), *_chosen(description, m)]))
    arcs = list(dict.fromkeys(_arcs(description, nodes, m, cases)))
    for node in reversed(nodes[1:]):
        # A node joins the dots of its family if fewer arcs then end there.
        fewer = _renamed(arcs, {node: (node[0], None)})
        if _dotted(fewer) < _dotted(arcs) and not _rule(view.exits, node, m):
            nodes.remove(node)
            arcs = fewer
    dots = list(dict.fromkeys(end for arc in arcs for end in (arc.source, arc.target) if end[1] is None))
    if not all(_is_passage(description, arcs, one) for one in dots):
        # The walks cross unseen from one family to another, so the same dots must stand for all.
        arcs = _renamed(arcs, dict.fromkeys(dots, dots[0]))
        if not _is_balanced(description, arcs, dots):
            return None
        dots = dots[:1]
    number = {node: place for place, node in enumerate([*nodes, *dots])}
    drawn = [Node(_name(description, node[0], node[1] or ()), bool(_rule(view.exits, node, m))) for node in nodes]
    pens = _pens(formulas)
    edges = [
        Edge(number[arc.source], number[arc.target], _word(arc.word, formulas), pens[arc.first_tile]) for arc in arcs
    ]
    scene = Scene((*drawn, *[DOTS] * len(dots)), (*edges, Edge(None, 0)), placed=False)
    return scene if _hangs_together(scene, view.dead_ends) else None


def _formula(value: int, m: int) -> Affine:
    slope = Fraction(value, m).limit_denominator(12)
    return Affine.of(value - slope * m, slope)


def _corners(guard: Guard, parameters: int, m: int, radius: int) -> Iterator[tuple[Affine, ...]]:
    """The points of a range that lie near its vertices, at one large m."""
    for sides in combinations([form for form, modulus in guard if not modulus], parameters):
        slopes = [float(form.slope(at + 1)) for form in sides for at in range(parameters)]
        matrix = np.reshape(slopes, (parameters, parameters))
        if abs(np.linalg.det(matrix)) < 0.5:
            continue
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
) -> Iterator[tuple[Rule, ChartCase]]:
    """The kept nodes from which a chart's arcs come to a node, for the large values of m that are like this one."""
    for rule in chart:
        if rule.to == target[0]:
            family = description.families[rule.family]
            gaps = (form - wanted for form, wanted in zip(rule.at, target[1] or (), strict=True))
            equations = (Condition(gap * gap.denominator * sign) for gap in gaps for sign in (1, -1))
            guard = (*family.domain, *rule.guard, *equations, Condition(M - m % 12, 12))
            whole = ChartCase(rule.family, tuple(map(letter, range(1, family.parameters + 1))), guard)
            yield from ((rule, case) for case, _ in cases.split(whole, description.view.kept))


def _arcs(description: Description, nodes: list[Shown], m: int, cases: Cases) -> Iterator[ShownArc]:
    """Each arc that leaves or enters one of the nodes. Any other node is dots."""
    for node, (tile, chart) in product(nodes, description.view.arcs.items()):
        at = node[1] or ()
        if rule := _rule(chart, node, m):
            target = _shown(rule.to or 0, (form.at(at) for form in rule.at), m)
            yield ShownArc(node, target if target in nodes else (target[0], None), tile, substituted(rule.word, at))
        for entry, case in _entering(description, chart, node, m, cases):
            if any(len(form.terms) > 2 for form in case.at) or _shown(case.family, case.at, m) not in nodes:
                yield ShownArc((case.family, None), node, tile, substituted(entry.word, case.at))


def _dotted(arcs: list[ShownArc]) -> int:
    return sum(None in (arc.source[1], arc.target[1]) for arc in arcs)


def _renamed(arcs: list[ShownArc], dots: dict[Shown, Shown]) -> list[ShownArc]:
    """The arcs that are still seen once some nodes have become these dots."""
    moved = (
        arc._replace(source=dots.get(arc.source, arc.source), target=dots.get(arc.target, arc.target)) for arc in arcs
    )
    return [arc for arc in dict.fromkeys(moved) if arc.source[1] is not None or arc.target[1] is not None]


def _is_passage(description: Description, arcs: list[ShownArc], dots: Shown) -> bool:
    """Whether one arc enters the dots of a family, arcs run on within it, and one comes out at another node."""
    sources = [arc.source for arc in arcs if arc.target == dots]
    targets = [arc.target for arc in arcs if arc.source == dots]
    runs_on = any(rule.family == rule.to == dots[0] for chart in description.view.arcs.values() for rule in chart)
    return runs_on and len(sources) == len(targets) == 1 and sources != targets


def _is_balanced(description: Description, arcs: list[ShownArc], dots: list[Shown]) -> bool:
    """Whether as many arcs leave the first of the dots, which stands for them all, as enter it, and those are few."""
    entering = sum(arc.target == dots[0] for arc in arcs)
    leaving = sum(arc.source == dots[0] for arc in arcs)
    one_parameter = all(description.families[family].parameters <= 1 for family, _ in dots)
    return entering == leaving and entering <= (_MOST_ARCS_INTO_DOTS if one_parameter else 1)


def _hangs_together(scene: Scene, dead_ends: bool) -> bool:
    """Whether the arcs that are drawn lead from the start to every node, and from every node to an exit."""
    steps = np.zeros((len(scene.nodes), len(scene.nodes)), bool)
    for edge in scene.edges:
        if edge.source is not None:
            steps[edge.source, edge.target] = True
    leads = np.isfinite(distances(steps))
    exits = [node.exit for node in scene.nodes]
    return bool(leads[0].all() and (dead_ends or leads[:, exits].any(axis=1).all()))


def _by_ranges(description: Description, formulas: Formulas, cases: Cases) -> Scene:
    """A node for each case of the kept nodes, and an arc for each way in which a tile leads from one to another."""
    view = description.view
    kept = list(cases.of(description.families, view.kept))
    nodes, edges, arrows = [], [], []
    pens = _pens(formulas)
    for source, (case, keeping) in enumerate(kept):
        lines = [_name(description, case.family, case.at), *_lines(range_text(case.guard))]
        if starts := _starts(description, keeping, cases):
            arrows.append(Edge(None, source))
            lines += _remark("start", case, starts, cases)
        if exits := [part for part, _ in cases.split(case, view.exits)]:
            lines += _remark("exit", case, exits, cases)
        nodes.append(Node(stacked(lines), bool(exits)))
        for (target, tile, word, change), parts in _moves(description, case, kept, cases).items():
            lines = [_word(word, formulas), *_remark("", case, parts, cases), *_lines(change)]
            edges.append(Edge(source, target, stacked(lines), pens[tile]))
    return Scene(tuple(nodes), (*edges, *arrows), placed=False)


def _starts(description: Description, kept: Rule, cases: Cases) -> list[ChartCase]:
    """The start, if this rule keeps it. For different residues of m they may differ."""
    found = []
    for empty, opening in cases.split(ChartCase(0, ()), description.view.start):
        found += [part.after(opening) for part in cases.where(empty, opening, (kept,))]
    return found


def _moves(
    description: Description, source: ChartCase, kept: list[tuple[ChartCase, Rule]], cases: Cases
) -> dict[tuple[int, str, Runs, str], list[ChartCase]]:
    """The parts of a case whose arcs are alike: in their head, first tile, word and change of parameters."""
    moves = defaultdict(list)
    for tile, chart in description.view.arcs.items():
        for case, rule in cases.split(source, chart):
            for number, (target, keeping) in enumerate(kept):
                for part in cases.where(case, rule, (keeping,)):
                    after = part.after(rule).at
                    change = ", ".join(f"{letter(place + 1)}′ = {after[place]}" for place in _free(target))
                    moves[number, tile, substituted(rule.word, part.at), change].append(part)
    return moves


def _free(case: ChartCase) -> list[int]:
    """The places of the parameters that are letters still."""
    return [place for place, form in enumerate(case.at) if form == letter(place + 1)]


def _remark(subject: str, whole: ChartCase, parts: list[ChartCase], cases: Cases) -> list[Text]:
    """Lines such as "exit if p = 1", which say what sets these parts of a case apart. For all of it there are none."""
    if all(part.at == whole.at for part in parts) and cases.covers(whole.guard, (part.guard for part in parts)):
        return []
    lines = []
    for number, part in enumerate(parts):
        conditions = [f"{letter(place + 1)} = {part.at[place]}" for place in _free(whole) if place not in _free(part)]
        known = tuple(condition.at(part.at) for condition in whole.guard)
        if extra := tuple(condition for condition in part.guard if not cases.covers(known, [(condition,)])):
            conditions.append(range_text(extra))
        if not conditions:
            return []
        opening = "or" if number else f"{subject} if".lstrip()
        lines += _lines(f"{opening} {', '.join(conditions)}")
    return lines


def _lines(formulas: str) -> list[Text]:
    """Formulas between commas, on as many short lines as they need."""
    lines: list[str] = []
    for formula in filter(None, formulas.split(", ")):
        if lines and len(f"{lines[-1]}, {formula}") <= _LONGEST_LINE:
            lines[-1] += f", {formula}"
        else:
            lines.append(formula)
    return [formula_text(line) for line in ",\n".join(lines).splitlines()]
