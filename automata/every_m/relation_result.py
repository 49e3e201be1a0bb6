"""The result of checking a relation, in words and as JSON."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

from automata.every_m.certificates.json_form import certificate_data, claim_data, side_data
from automata.every_m.certificates.tables import Proportion
from automata.every_m.prose.table_proof import proof_blocks
from automata.every_m.prose.typesetting import Block, Heading, Rich, Table, math, prose, typed
from automata.every_m.series_at_one_m import Counterexample
from automata.every_m.sides import Side
from automata.every_m.verdict_in_m import VerdictInM, values_text
from automata.language.affine import ZERO, Affine
from automata.support.integers import brief, decimal


def _index(shift: Affine, n: str) -> str:
    if shift == ZERO:
        return n
    text = str(-shift.slope() * Affine.of(0, 1)) if shift.slope() else ""
    pieces = [piece for piece in (text, decimal(-shift.constant) if shift.constant else "") if piece]
    return n + "".join(f" − {piece[1:]}" if piece[0] == "-" else f" + {piece}" for piece in pieces)


def _counted(side: Side) -> Rich:
    return prose(f"{side.objects} %s", side.subject)


@dataclass(frozen=True, kw_only=True, repr=False)
class RelationResult(VerdictInM):
    """left(n) = ``factor``·right(n − ``shift``) for every n ≥ ``valid_from``, at the values ``m``.

    The ``outcome`` is proved, false with a ``counterexample``, or undecided with a ``reason``. For every m,
    formulas prove it from the ``threshold`` on, and the values before that are proved ``singly``.
    """

    left: Side
    right: Side
    counterexample: Counterexample | None = None
    # One claim for all the values of m, or else one for each of those done singly.
    _claims: tuple[Proportion, ...] = ()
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
    def statement(self) -> str:
        """The relation in words."""
        return "; ".join(self._stated(claim).text for claim in self._claims).replace("\u00a0", " ")

    def __repr__(self) -> str:
        return f"<{self.outcome.capitalize()}{f' for m = {self.m}' * bool(self.m)}: {self.statement or self.reason}>"

    @property
    def _symbols(self) -> tuple[str, str]:
        return self.left.symbol, self.right.symbol + "′" * (self.left.symbol == self.right.symbol)

    def _stated(self, claim: Proportion) -> Rich:
        n = self._INDEX
        factor = "" if claim.factor == 1 else f"{decimal(claim.factor)} "
        equation = f"{self._symbols[0]}({n}) = {factor}{self._symbols[1]}({_index(claim.shift, n)})"
        return prose("%s for every %s", math(equation), math(f"{n} ≥ {claim.valid_from}"))

    def _title(self) -> Rich:
        return prose("%s against %s", typed(self.left.subject), typed(self.right.subject))

    def _conclusion(self) -> Rich:
        return prose("Proved for %s: %s.", self._scope(), self._stated(self._claims[0]))

    def _small(self) -> Rich:
        return prose(
            "At %s both sides are proved rational series, and the relation is exact algebra.", values_text(self.singly)
        )

    def _blocks(self) -> Iterator[Block]:
        yield Heading(self._title())
        ours, theirs = map(math, self._symbols)
        legend = prose("Here %s counts %s, and %s counts %s.", ours, _counted(self.left), theirs, _counted(self.right))
        if self._certificate is None:
            yield legend
            yield from self._verdict()
            return
        yield prose(
            "%s The claim is that %s. In the tables, %s.",
            legend,
            self._stated(self._claims[0]),
            math(f"m ≥ {self.threshold}"),
        )
        yield from proof_blocks(self._certificate, self._symbols, self._limits)
        yield Heading(prose("Conclusion"))
        checked = prose("The solver z3 has checked every table above, with $m$ left free.")
        yield prose("%s %s", checked, self._small()) if self.singly else checked
        yield from self._skipped()
        yield self._conclusion()

    def _verdict(self) -> Iterator[Block]:
        at = prose(" at %s", values_text(self.singly)) if self.singly else Rich()
        other = " Nothing is claimed for another $m$." * bool(self.singly)
        if self.holds and len(self._claims) > 1:
            yield prose("No one relation that is affine in $m$ was found, but each of these is proved:")
            yield Table(
                ("$m$", "relation"),
                [(math(str(m)), self._stated(c)) for m, c in zip(self.singly, self._claims, strict=True)],
            )
        elif self.holds:
            yield prose(f"Proved%s: %s.{other}", at, self._stated(self._claims[0]))
        elif found := self.counterexample:
            yield prose(
                "FALSE: it is not so that %s. At %s the left side is %s and the right side is %s.%s",
                self._stated(self._claims[0]),
                math(f"m = {found.m}, " * (found.m is not None) + f"n = {found.n}"),
                *(brief(found.left), brief(found.right), f" {self.reason}" * bool(self.reason)),
            )
        elif self.outcome == "false":
            yield prose("FALSE: the certificate is no proof. %s", self.reason or "")
        else:
            yield prose("UNDECIDED. %s", self.reason or "")
        if not self.holds and self.singly:
            yield prose(f"Proved singly%s: %s.{other}", at, self._stated(self._claims[0]))

    def to_dict(self) -> dict[str, Any]:
        """JSON data. If the relation is proved, this is a certificate, which `check_certificate` reads."""
        data = {"holds": self.holds, "outcome": self.outcome, "m": self.m}
        data |= {"left": side_data(self.left), "right": side_data(self.right)}  # type: ignore[dict-item]
        more: dict[str, Any] = {"claims": list(map(claim_data, self._claims)), "singly": list(self.singly)}
        if not self.holds:
            found = self.counterexample
            values = found and found._asdict() | {"left": decimal(found.left), "right": decimal(found.right)}
            more |= {"reason": self.reason, "counterexample": values}
        return data | more | (certificate_data(self._certificate) if self._certificate else {})
