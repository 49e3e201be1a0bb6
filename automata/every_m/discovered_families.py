"""The families of relations that a search has found, proved or conjectured, in words and as JSON."""

import json
import shlex
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from automata.analysis.discovery import Relation, relation_text
from automata.every_m.certificates.goal import Proportion
from automata.every_m.certificates.json_form import claim_data, side_data
from automata.every_m.relation_result import RelationResult
from automata.every_m.sides import Side
from automata.every_m.verdict_in_m import kinds_of
from automata.language.numbers import ranges
from automata.support.clock import TIMEOUT
from automata.support.document import Block, Document, Heading, Items, Shown, Verbatim
from automata.support.errors import InputError
from automata.support.files import PathLike, write_files
from automata.support.integers import plural
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.verdict import PROVED, UNDECIDED, Outcome, Verdict

CERTIFICATE_KINDS = (".json",)
_WIDTH = 100
# The seconds that are typed for a timeout that is infinite.
_FOR_EVER = 10**9
# The limits that bear on a proof, and that `check` has as options.
_LIMITS_OF_CHECK = ("max_nodes", "max_memory", "max_slots", "max_tiles", "max_order", "max_candidates")


@dataclass(frozen=True, kw_only=True, repr=False)
class RelationFamily(Verdict):
    """left(n) = ``factor``·right(n − ``shift``) for every n ≥ ``valid_from``, at every m from the ``first`` on.

    It has a ``proof``, or else it is a conjecture: the outcome is then undecided for a ``reason``, and it is proved
    ``singly`` at some values of m. The ``relations`` are those of its members that the search had found.
    """

    left: Side
    right: Side
    first: int
    relations: tuple[Relation, ...]
    singly: tuple[int, ...]
    proof: RelationResult | None = None
    reason: str | None = None
    _claim: Proportion
    _symbols: tuple[str, str]
    _timeout: float = field(compare=False)
    _limits: Limits = field(compare=False)

    @property
    def outcome(self) -> Outcome:
        """Proved, or undecided for a conjecture."""
        return PROVED if self.proof else UNDECIDED

    @property
    def factor(self) -> Fraction:
        """The factor, which is the same at every m."""
        return self._claim.factor

    @property
    def shift(self) -> str:
        """The shift, as a formula in m."""
        return str(self._claim.shift)

    @property
    def valid_from(self) -> str:
        """The n from which the relation is claimed, as a formula in m."""
        return str(self._claim.valid_from)

    @property
    def statement(self) -> str:
        """The relation, with the teeth of the combs and the members of W."""
        left, right = self._symbols
        return relation_text(left, right, self.factor, self._claim.shift, self._claim.valid_from)

    @property
    def command(self) -> str:
        """The command that proves it alone: for every m, or for a conjecture at the values that are proved singly."""
        words = ["automata", "check"]
        for side in (self.left, self.right):
            words += [f"--{side.kind}", side.text]
            if side.of != "tilings":
                words += ["--of", side.of]
        words += ["--m", f"{self.first}.." if self.proof else ranges(list(self.singly))]
        if self.proof and self._timeout > TIMEOUT:
            words += ["--timeout", str(round(min(self._timeout, _FOR_EVER)))]
        for name in _LIMITS_OF_CHECK:
            if (limit := vars(self._limits)[name]) > vars(DEFAULT_LIMITS)[name]:
                words += [f"--{name.replace('_', '-')}", str(limit)]
        return shlex.join(words)

    def __repr__(self) -> str:
        return f"<{'Proved' if self.proof else 'Conjectured'} for m = {self.first}..: {self.statement}>"

    def _lines(self) -> list[str]:
        """A command must not be wrapped, so these lines are set as they are."""
        joined = f"It joins {plural(len(self.relations), 'relation')}."
        if self.proof:
            verdict = f"Proved for every m ≥ {self.first}, by {self.proof.method}. {joined}"
        else:
            verdict = f"Conjectured for m ≥ {self.first}, and proved only at m = {ranges(list(self.singly))}. {joined}"
        reason = textwrap.wrap(self.reason or "", _WIDTH, break_long_words=False, break_on_hyphens=False)
        return [self.statement, *(f"  {line}" for line in (verdict, *reason, self.command))]

    def _document(self) -> Document:
        return Document(Verbatim("\n".join(self._lines())))

    def to_dict(self) -> dict[str, Any]:
        """One entry of the ``families`` of ``automata discover --families --json``."""
        return {
            "text": self.statement,
            "outcome": self.outcome,
            "m": f"{self.first}..",
            "left": side_data(self.left),
            "right": side_data(self.right),
            **claim_data(self._claim),
            "method": self.proof.method if self.proof else None,
            "singly": list(self.singly),
            "reason": self.reason,
            "command": self.command,
            "relations": [str(relation) for relation in self.relations],
        }


@dataclass(frozen=True, kw_only=True)
class DiscoveredFamilies(Shown):
    """The ``families`` that join some ``relations``, with those that are proved first.

    So many other progressions through the relations are ``untested``, as the limits or the time allowed too few m.
    """

    families: tuple[RelationFamily, ...]
    relations: tuple[Relation, ...]
    untested: int

    @property
    def proved(self) -> tuple[RelationFamily, ...]:
        """The families that are proved for every m."""
        return tuple(family for family in self.families if family)

    @property
    def conjectures(self) -> tuple[RelationFamily, ...]:
        """The families that are proved only at some values of m."""
        return tuple(family for family in self.families if not family)

    @property
    def alone(self) -> tuple[Relation, ...]:
        """The relations that are in no family."""
        joined = {relation for family in self.families for relation in family.relations}
        return tuple(relation for relation in self.relations if relation not in joined)

    def _document(self) -> Document:
        return Document(*self._blocks(), width=_WIDTH)

    def _blocks(self) -> Iterator[Block]:
        if not self.relations:
            yield "No relation was found in these ranges."
            return
        counts = f"{len(self.proved)} proved for every m, and {len(self.conjectures)} conjectured"
        yield Heading(f"The families among {plural(len(self.relations), 'relation')}: {counts}")
        yield (
            "μ and A count the mixed metatiles and the tilings of (1/2,1/2)-combs with those teeth, and P the "
            "permutations. Each W stands for its mirror image −W too. Each command prints what is proved."
        )
        yield from _section("Proved", self.proved)
        yield from _section("Conjectures", self.conjectures)
        if self.alone:
            yield Heading("Relations in no family")
            yield Items([str(relation) for relation in self.alone])
        if self.untested:
            yield (
                f"The limits or the time left {plural(self.untested, 'other line')} through these relations with too "
                "few values of m to judge."
            )

    def to_dict(self) -> dict[str, Any]:
        """What ``automata discover --families --json`` prints."""
        return {
            "relations": [relation.to_dict() for relation in self.relations],
            "families": [family.to_dict() for family in self.families],
            "untested": self.untested,
        }

    def save(self, path: PathLike, *more: PathLike) -> None:
        """Write the certificates of the proved families as .json, which ``automata check --certificate`` verifies."""
        paths = kinds_of((path, *more), CERTIFICATE_KINDS)
        certificates = [family.proof.to_dict() for family in self.families if family.proof]
        if not certificates:
            raise InputError("No family is proved, so there is no certificate to write.")
        text = json.dumps({"holds": True, "results": certificates})
        write_files({name: [text, "\n"] for name in paths})


def _section(title: str, families: Sequence[RelationFamily]) -> Iterator[Block]:
    if families:
        yield Heading(title)
        yield Verbatim("\n\n".join(map(str, families)))
