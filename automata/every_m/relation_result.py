"""The verdict on a relation, in words and as JSON."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

from automata.every_m.certificates.goal import Goal, Proportion
from automata.every_m.certificates.json_form import claim_data, side_data
from automata.every_m.certificates.method import Proof
from automata.every_m.checker.smt import Script
from automata.every_m.prose.typesetting import counted, math, proportion, typed
from automata.every_m.series_at_one_m import Counterexample
from automata.every_m.sides import Side
from automata.every_m.verdict_in_m import VerdictInM, values_text
from automata.support.document import TIE, Block, Heading, Rich, Table, joined, prose
from automata.support.integers import brief


@dataclass(frozen=True, kw_only=True, repr=False)
class RelationResult(VerdictInM):
    """left(n) = ``factor``·right(n − ``shift``) for every n ≥ ``valid_from``, at the values ``m``.

    The ``outcome`` is proved, false with a ``counterexample``, or undecided with a ``reason``. For every m,
    a ``method`` proves it from the ``threshold`` on, and the values before that are proved ``singly``.
    """

    left: Side
    right: Side
    counterexample: Counterexample | None = None
    # One claim for all the values of m, or else one for each of those done singly.
    _claims: tuple[Proportion, ...] = ()
    _proof: Proof | None = None
    # Whether at each of the values done singly the claim begins only after the last term that is not 0.
    _ended: bool = False
    _INDEX: ClassVar[str] = "n"

    @property
    def factor(self) -> Fraction | None:
        """The factor, if one relation covers all the values of m."""
        return self._claims[0].factor if len(self._claims) == 1 else None

    @property
    def shift(self) -> str | None:
        """The shift, as a formula in m."""
        return str(self._claims[0].shift) if len(self._claims) == 1 else None

    @property
    def valid_from(self) -> str | None:
        """The n from which the relation is claimed, as a formula in m."""
        return str(self._claims[0].valid_from) if len(self._claims) == 1 else None

    @property
    def method(self) -> str | None:
        """How it is proved for every m, if it is."""
        return self._proof.method.name if self._proof else None

    @property
    def statement(self) -> str:
        """The relation in words."""
        return "; ".join(self._stated(claim).text for claim in self._claims).replace(TIE, " ")

    def __repr__(self) -> str:
        values = f" for m = {self.m}" if self.m else ""
        return f"<{self.outcome.capitalize()}{values}: {self.statement or self.reason}>"

    @property
    def _goal(self) -> Goal:
        return Goal(self.left, self.right, self._claims[0])

    @property
    def _symbols(self) -> tuple[str, str]:
        ours, theirs = self.left.symbol, self.right.symbol
        return ours, f"{theirs}′" if ours == theirs else theirs

    def _stated(self, claim: Proportion) -> Rich:
        return proportion(claim, self._symbols, self._INDEX)

    def _title(self) -> Rich:
        return prose("%s against %s", typed(self.left.subject), typed(self.right.subject))

    def _conclusion(self, scope: Rich) -> Rich:
        return prose("Proved for %s: %s.", scope, self._stated(self._claims[0]))

    def _small(self) -> Rich:
        return prose(
            "At %s both sides are proved rational series, and the relation is exact algebra.", values_text(self.singly)
        )

    def _obligations(self) -> Script:
        assert self._proof is not None
        return self._proof.method.check(self._goal, self._proof.certificate, self._limits)

    def _blocks(self) -> Iterator[Block]:
        yield Heading(self._title())
        ours, theirs = map(math, self._symbols)
        legend = prose("Here %s counts %s, and %s counts %s.", ours, counted(self.left), theirs, counted(self.right))
        if self._proof is None:
            yield legend
            yield from self._without_proof()
            return
        method, certificate = self._proof
        opening = [legend, prose("The claim is that %s.", self._stated(self._claims[0]))]
        closing = []
        if method.has_tables:
            opening.append(prose("In the tables, %s.", math(f"m ≥ {self.threshold}")))
            closing.append(prose("The solver z3 has checked every table above, with $m$ left free."))
        if self.singly:
            closing.append(self._small())
        yield joined(opening, " ")
        yield from method.explain(self._goal, certificate, self._symbols, self._limits)
        if method.has_tables:
            yield Heading("Conclusion")
        if closing:
            yield joined(closing, " ")
        yield from self._skipped()
        if method.shows_sense:
            yield self._conclusion(self._scope())
        else:
            yield self._conclusion(prose("%s at which the input makes sense", self._scope()))

    def _proved_singly(self, opening: str) -> Rich:
        stated = self._stated(self._claims[0])
        if self.singly:
            sentence = prose("%s at %s: %s.", opening, values_text(self.singly), stated)
        else:
            sentence = prose("%s: %s.", opening, stated)
        if self._ended:
            sentence = prose("%s That says little, since both sides are $0$ from there on.", sentence)
        if self.singly:
            sentence = prose("%s Nothing is claimed for another $m$.", sentence)
        return sentence

    def _refutation(self, found: Counterexample) -> Rich:
        place = f"n = {found.n}" if found.m is None else f"m = {found.m}, n = {found.n}"
        sentence = prose(
            "FALSE: it is not so that %s. At %s the left side is %s and the right side is %s.",
            *(self._stated(self._claims[0]), math(place), brief(found.left), brief(found.right)),
        )
        return prose("%s %s", sentence, self.reason) if self.reason else sentence

    def _without_proof(self) -> Iterator[Block]:
        if self.holds and len(self._claims) > 1:
            yield prose("No one relation that is affine in $m$ was found, but each of these is proved:")
            rows = [(math(str(m)), self._stated(claim)) for m, claim in zip(self.singly, self._claims, strict=True)]
            yield Table((math("m"), "relation"), rows)
        elif self.holds:
            yield self._proved_singly("Proved")
        else:
            yield self._refutation(self.counterexample) if self.counterexample else self._failure()
            if self.singly:
                yield self._proved_singly("Proved singly")

    def to_dict(self) -> dict[str, Any]:
        """JSON data. If the relation is proved, this is a certificate, which `check_certificate` reads."""
        data: dict[str, Any] = {
            "holds": self.holds,
            "outcome": self.outcome,
            "m": self.m,
            "left": side_data(self.left),
            "right": side_data(self.right),
            "claims": [claim_data(claim) for claim in self._claims],
            "singly": list(self.singly),
        }
        if not self.holds:
            data["reason"] = self.reason
            data["counterexample"] = self.counterexample and self.counterexample.to_dict()
        if self._proof:
            data["method"] = self.method
            data |= self._proof.method.write(self._proof.certificate)
        return data


def claim_of(result: RelationResult) -> Proportion:
    """The claim of a result that has one for all its values of m."""
    (claim,) = result._claims
    return claim
