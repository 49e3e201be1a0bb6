"""A certificate as JSON data. Nodes and formulas are written in the notation, so that a person can read it."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from automata.every_m.certificates.goal import Goal, Proportion
from automata.every_m.certificates.tables import (
    Certificate,
    Chart,
    Description,
    Family,
    Isomorphism,
    Rule,
    Unfolding,
    View,
)
from automata.every_m.checker.fractions_in_m import FractionInM, FractionReader, P
from automata.every_m.sides import Side
from automata.formats.saved.metadata import strings
from automata.language.affine import LETTERS, ZERO, Affine, Condition, Guard, M, Run, affine
from automata.language.parser import Parser
from automata.language.scanner import Scanner
from automata.matching.match import couple
from automata.support.errors import InputError
from automata.support.integers import brief, decimal, whole
from automata.support.json_fields import exact, field, typed
from automata.support.limits import Limits, require
from automata.tiles.slot_strings import slot_text
from automata.tiles.tile_formulas import read_node
from automata.tiles.words import Word

Data = dict[str, Any]
_CHARTS = ("start", "exits", "nodes", "kept", "merged", "links", "lost", "partner")
_RANKS = ("reaching", "finishing")
# Far more than any proof needs, and few enough that Python can follow a word by recursion.
_LONGEST_WORD = 100


def side_data(side: Side) -> Data:
    return {side.kind: side.text, "of": side.of} | ({"slots": side.slots} if side.slots else {})


def claim_data(claim: Proportion) -> Data:
    return {"factor": decimal(claim.factor), "shift": str(claim.shift), "valid_from": str(claim.valid_from)}


def _rule(rule: Rule) -> Data:
    data: Data = {"family": rule.family, "if": list(map(str, rule.guard))}
    if rule.to is not None:
        data["to"] = rule.to
        data["at"] = list(map(str, rule.at))
    if rule.value != ZERO:
        data["value"] = str(rule.value)
    if rule.word:
        data["word"] = [[list(block), str(times)] for block, times in rule.word]
    return data


def _chart(chart: Chart) -> list[Data]:
    return [_rule(rule) for rule in chart]


def description_data(description: Description) -> Data:
    view = description.view
    unfolding = description.unfolding
    data: Data = {
        "mirrored": description.mirrored,
        "families": [
            {"node": slot_text(f.runs, f.bars), "parameters": f.parameters, "if": list(map(str, f.domain))}
            for f in description.families
        ],
        "steps": {tile: _chart(chart) for tile, chart in description.steps.items()},
        "first": list(view.first),
        "last": list(view.last),
        "condensed": view.condensed,
        "dead_ends": view.dead_ends,
        **{name: _chart(getattr(view, name)) for name in _CHARTS},
        "arcs": {tile: _chart(chart) for tile, chart in view.arcs.items()},
        **{name: list(map(_chart, getattr(view, name))) for name in _RANKS},
    }
    if unfolding:
        words = {name: sorted(map(list, getattr(unfolding, name))) for name in ("outer", "inner")}
        data["unfolding"] = {"factor": decimal(unfolding.factor), "shift": str(unfolding.shift)} | words
    return data


def certificate_data(certificate: Certificate) -> Data:
    """All but the sides and the claim, which a result states whether or not it has a certificate."""
    data: Data = {"threshold": certificate.threshold, "digraphs": list(map(description_data, certificate.descriptions))}
    if found := certificate.isomorphism:
        mates = {tile: _chart(chart) for tile, chart in found.mates.items()}
        data["isomorphism"] = {"image": _chart(found.image), "back": _chart(found.back), "mates": mates}
    return data


class Fields:
    """A JSON object, read with errors that name the field at fault. Only the form is checked here."""

    def __init__(self, data: Any, where: str, limits: Limits) -> None:
        self.data: Data = typed(data, dict, where)
        self._where = where
        self._limits = limits

    def _raw(self, key: str) -> Any:
        return field(self.data, key, self._where)

    def part(self, key: str) -> "Fields":
        return Fields(self._raw(key), f'"{key}"', self._limits)

    def items(self, key: str) -> list[Any]:
        return typed(self._raw(key), list, f'"{key}"')

    def parts(self, key: str) -> list["Fields"]:
        return [Fields(entry, f'An entry of "{key}"', self._limits) for entry in self.items(key)]

    def text(self, key: str) -> str:
        return typed(self._raw(key), str, f'"{key}"')

    def number(self, key: str) -> Fraction:
        return exact(self._raw(key), f'"{key}"')

    def integer(self, key: str) -> int:
        return whole(self.number(key), f'"{key}"', 0)

    def flag(self, key: str) -> bool:
        if (text := str(self._raw(key)).lower()) not in ("true", "false"):
            raise InputError(f'"{key}" must be true or false.')
        return text == "true"

    def agrees(self, computed: Data, key: str) -> bool:
        """Whether a field that follows from the others is as it should be, with or without quotes on its numbers."""

        def texts(value: Any) -> Any:
            if isinstance(value, dict):
                return {name: texts(entry) for name, entry in value.items()}
            return list(map(texts, value)) if isinstance(value, list) else str(value)

        return bool(texts(self._raw(key)) == texts(computed[key]))

    def _formula(self, value: Any, letters: str = LETTERS) -> Affine:
        scanner = Scanner(value if isinstance(value, str) else decimal(exact(value, "A formula")), limits=self._limits)
        tree = Parser(scanner, letters).formula()
        scanner.finish(f"A formula here is affine in {', '.join(letters)}.")
        return affine(tree, scanner)

    def formula(self, key: str) -> Affine:
        form = self._formula(self._raw(key))
        require(self._limits, "max_order", int(max(map(abs, form.terms), default=0)), f'"{key}"')
        return form

    def formulas(self, key: str) -> tuple[Affine, ...]:
        return tuple(map(self._formula, self.items(key)))

    def fraction(self, key: str) -> FractionInM:
        scanner = Scanner(self.text(key), limits=self._limits)
        tree = Parser(scanner, "xmp").formula()
        scanner.finish("A series here is a fraction in x, m and p.")
        return FractionReader(self._limits, letters={"m": M, "p": P}).fraction(tree)

    def _in_m(self, key: str) -> Affine:
        if (form := self._formula(self._raw(key), "m")).denominator > 1:
            raise InputError(f'"{key}" must be whole at every m.')
        require(self._limits, "max_order", int(max(map(abs, form.terms), default=0)), f'"{key}"')
        return form

    def _guard(self) -> Guard:
        conditions = []
        for text in strings(self._raw("if"), '"if"'):
            if not (found := re.fullmatch(r"([1-9][0-9]{0,8}) ?\|(.*)|(.*)>= ?0", text)):
                raise InputError(f"{brief(text)} is no condition. Write one as 'm - p >= 0' or as '2 | m + 1'.")
            conditions.append(Condition(self._formula(found[2] or found[3] or ""), int(found[1] or 0)))
        return tuple(conditions)

    def _word(self, value: Any) -> Word:
        if len(word := tuple(strings(value, "A word"))) > _LONGEST_WORD:
            raise InputError(f"A word in a certificate may have at most {_LONGEST_WORD} tiles.")
        return word

    def _rule(self) -> Rule:
        runs = (couple(run, '"word"') for run in (self.items("word") if "word" in self.data else ()))
        rule = Rule(
            self.integer("family"),
            self._guard(),
            value=self._formula(self.data.get("value", 0)),
            word=tuple(Run(self._word(block), self._formula(times)) for block, times in runs),
        )
        if "to" not in self.data:
            return rule
        return rule._replace(to=self.integer("to"), at=self.formulas("at"))

    def _chart(self, key: str) -> Chart:
        return tuple(rule._rule() for rule in self.parts(key))

    def _charts(self, key: str) -> dict[str, Chart]:
        return {tile: self.part(key)._chart(tile) for tile in self.part(key).data}

    def _family(self) -> Family:
        if (parameters := self.integer("parameters")) >= len(LETTERS):
            raise InputError(f"A family may have at most {len(LETTERS) - 1} parameters.")
        return Family(*read_node(self.text("node"), LETTERS, self._limits), parameters, self._guard())

    def _unfolding(self) -> Unfolding:
        outer, inner = (frozenset(map(self._word, self.items(key))) for key in ("outer", "inner"))
        return Unfolding(self.number("factor"), self._in_m("shift"), outer, inner)

    def description(self, side: Side) -> Description:
        first, last = (self._word(self._raw(key)) for key in ("first", "last"))
        charts: Data = {name: self._chart(name) for name in _CHARTS}
        for name in _RANKS:
            charts[name] = tuple(Fields({name: chart}, "", self._limits)._chart(name) for chart in self.items(name))
        return Description(
            side,
            tuple(family._family() for family in self.parts("families")),
            self._charts("steps"),
            View(first, last, self.flag("condensed"), self.flag("dead_ends"), arcs=self._charts("arcs"), **charts),
            self.part("unfolding")._unfolding() if "unfolding" in self.data else None,
            self.flag("mirrored"),
        )

    def side(self) -> Side:
        kinds = [kind for kind in ("tiles", "parts", "W", "Q") if kind in self.data]
        if len(kinds) != 1:
            raise InputError(f'{self._where} must have just one of "tiles", "parts", "W" and "Q".')
        slots = self.integer("slots") if "slots" in self.data else None
        return Side(self.text(kinds[0]), kinds[0], self.text("of"), slots)  # type: ignore[arg-type]

    def claim(self) -> Proportion:
        return Proportion(self.number("factor"), self._in_m("shift"), self._in_m("valid_from"))

    def descriptions(self, sides: Sequence[Side]) -> tuple[Description, ...]:
        digraphs = self.parts("digraphs")
        if len(digraphs) != len(sides):
            raise InputError(f'"digraphs" must have {len(sides)} entries, one for each side.')
        return tuple(digraph.description(side) for digraph, side in zip(digraphs, sides, strict=True))

    def isomorphism(self) -> Isomorphism:
        return Isomorphism(self._chart("image"), self._chart("back"), self._charts("mates"))


def read_isomorphism(fields: Fields, goal: Goal) -> Certificate:
    descriptions = fields.descriptions(goal.sides)
    return Certificate(fields.integer("threshold"), descriptions, fields.part("isomorphism").isomorphism())
