"""The proof of an identity for every m, told so that a mathematician can follow it: the facts, then the algebra."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from automata.claims.claim import Equation, GivenSeries, Span
from automata.claims.identities.findings import typeset
from automata.every_m.certificates.goal import Goal
from automata.every_m.certificates.identity_facts import IdentityCertificate
from automata.every_m.certificates.method import InnerProof
from automata.every_m.certificates.walk_systems import FormProof
from automata.every_m.checker.fractions_in_m import FractionInM
from automata.every_m.checker.identities.known_facts import Fact, FormFact, HeadFact, LanesFact, RowFact
from automata.every_m.checker.identities.unknown_series import Rational, SeriesPolynomial, Source, Termwise, Unknown
from automata.every_m.checker.identities.whole_identity import Comparing
from automata.every_m.prose.closed_form_proof import form_blocks
from automata.every_m.prose.lane_proof import grouped, inner_blocks, layout_sentences, superscript
from automata.every_m.prose.typesetting import counted, math, proportion, running, word
from automata.every_m.sides import Side
from automata.language.affine import ONE, Affine, index_text, literal
from automata.language.printing import as_tex, as_text
from automata.language.tree import Constraint, Name, constant
from automata.support.document import Block, Heading, Items, Rich, formula, joined, prose
from automata.support.limits import Limits

_SPARE_LETTERS = "BCDEGHKLRTUVYZ"
_ORDER = (FormFact, LanesFact, RowFact, Goal, HeadFact)


class Workings(NamedTuple):
    """What the checker did: the ``facts`` that it used, what the claim calls each sequence, and the algebra.

    ``same`` has, for a side, the source that stands for it in the algebra. ``letter`` is the claim's main letter.
    """

    facts: tuple[Fact, ...]
    names: Mapping[Side | Rational, str]
    same: Mapping[Side, Source]
    comparisons: tuple[Comparing, ...]
    letter: str


def _is_a_letter(name: str) -> bool:
    return len(name) == 1 and name.isascii() and name.isalpha()


def _range(span: Span) -> Rich:
    first = span.first or constant(0)
    if span.last is not None:
        text = f"{span.letter} = {as_text(first)}..{as_text(span.last)}"
        return formula(text, rf"{as_tex(Constraint(Name(span.letter), '=', first))},\dots,{as_tex(span.last)}")
    if span.integers and span.first is None:
        return prose("every integer %s", typeset(Name(span.letter)))
    return prose("every %s", typeset(Constraint(Name(span.letter), ">=", first)))


def stated(equation: Equation, open_letter: str | None, valid_from: Affine | None) -> Rich:
    """An equation with its ranges. A letter that was given none is large, or else at least ``valid_from``."""
    ranges = [*map(_range, equation.spans), *map(typeset, equation.conditions)]
    if open_letter:
        letter = typeset(Name(open_letter))
        bound = formula(f"{letter.text} >= {valid_from}", rf"{letter.tex[1:-1]} \ge {valid_from}")
        ranges.insert(0, prose("all large %s", letter) if valid_from is None else prose("every %s", bound))
    statement = typeset(Constraint(equation.left, "=", equation.right))
    if ranges:
        statement = prose("%s for %s", statement, joined(ranges, " and "))
    for definition in equation.definitions:
        if isinstance(definition.meaning, GivenSeries):
            statement = prose("%s, where %s is %s", statement, definition.name, typeset(definition.meaning.formula))
    return statement


def ragged(paragraph: Rich) -> Rich:
    """A paragraph with a long formula, whose lines TeX may leave short."""
    return paragraph._replace(tex=rf"{{\raggedright {paragraph.tex}\par}}")


class _Lettering:
    """One letter for each sequence: the claim's own if it is short, and otherwise one that is not taken."""

    def __init__(self, workings: Workings) -> None:
        self._same = workings.same
        self._letters: dict[Source, str] = {}
        self.legend: list[Rich] = []
        for source, name in workings.names.items():
            self._enter(source, "μ" if name == "mu" else name)

    def _enter(self, source: Source, wanted: str) -> None:
        key = self._same.get(source, source) if isinstance(source, Side) else source
        if key in self._letters:
            return
        taken = {*self._letters.values(), *"mnjx"}
        is_fit = wanted == "μ" or _is_a_letter(wanted)
        choices = [wanted, f"{wanted}′"] if is_fit else []
        spares = (letter + "′" * primes for primes in range(len(taken)) for letter in _SPARE_LETTERS)
        letter = next((each for each in choices if each not in taken), None) or next(
            s for s in spares if s not in taken
        )
        self._letters[key] = letter
        if isinstance(source, Side):
            self.legend.append(prose("%s counts %s", math(letter), counted(source)))
        elif isinstance(source, Termwise):
            self.legend.append(math(f"{letter}(n) = {self.product(source)}"))
        elif wanted and letter != wanted:
            self.legend.append(prose("%s is %s", math(letter), wanted))

    def __call__(self, source: Source) -> str:
        if isinstance(source, Side):
            self._enter(source, "c" if source.kind == "parts" and source.of == "tilings" else source.symbol)
            return self._letters[self._same.get(source, source)]
        sides = [side for side, same in self._same.items() if same == source]
        if sides:
            return self(sides[0])
        self._enter(source, "")
        return self._letters[source]

    def product(self, source: Termwise) -> str:
        terms = []
        for factor, offset, power in source.factors:
            terms.append(f"{self(factor)}({index_text('n', -offset)}){superscript(power)}")
        return " ".join(sorted(terms))

    def series(self, unknown: Unknown) -> str:
        return f"{self(unknown.source)}(x)" if unknown.end is None else f"{self(unknown.source)}(x; {unknown.end})"

    def polynomial(self, polynomial: SeriesPolynomial) -> str:
        terms = []
        for monomial, coefficient in polynomial.terms.items():
            letters = sorted(self.series(unknown) + ("" if power == 1 else f"^{power}") for unknown, power in monomial)
            terms.append(_multiple(coefficient, " ".join(letters)))
        return " + ".join(terms).replace("+ -", "- ") or "0"


def _multiple(coefficient: FractionInM, letters: str) -> str:
    if not letters or not coefficient:
        return str(coefficient)
    if coefficient.numerator[0].coefficient < 0:
        return f"-{_multiple(-coefficient, letters)}"
    if coefficient == 1:
        return letters
    return f"({coefficient}) {letters}" if coefficient.size > 2 else f"{coefficient} {letters}"


def _form_sentence(fact: FormFact, name: _Lettering) -> Rich:
    subject = fact.subject
    equation = running(f"{name(subject if isinstance(subject, Side) else fact.series)}(x) = {fact.series.fraction}")
    if isinstance(subject, str):
        return prose("%s. This is from its definition.", equation)
    if fact.premise:
        return prose("%s. This closed form is proved below.", equation)
    if fact.has_m:
        return prose("%s. Each part is a metatile, and a composition is a row of them.", equation)
    return prose("%s. There is no $m$ in it, so this is the proved series of its digraph.", equation)


def _row_sentence(fact: RowFact, name: _Lettering) -> Rich:
    whole, rest = name(fact.tilings), name(fact.rest)
    equation = running(f"{whole}(x) ({1 - FractionInM.of(fact.unmixed or 0)} - {rest}(x)) = 1")
    if fact.unmixed is None:
        return prose("%s. A tiling is a row of metatiles.", equation)
    return prose(
        "%s. A tiling is a row of metatiles, and one that is not mixed has the same tile once in each lane.", equation
    )


def _head_sentence(fact: HeadFact, name: _Lettering) -> Rich:
    equation = running(f"{name.series(Unknown(fact.source, fact.end))} = {fact.value}")
    if isinstance(fact.source, Termwise):
        return prose("%s. These are the products of the first terms of its factors.", equation)
    if fact.fit is None:
        return prose("%s. This follows from the first terms of the tilings, which are rows of metatiles.", equation)
    if fact.end == ONE:
        return prose("%s. That is the empty board.", equation)
    board = prose("on a board of fewer than %s cells", math(str(fact.end)))
    if not fact.fit:
        return prose("%s. No tile fits %s.", equation, board)
    return prose(
        "%s. The only tiles that fit %s are: %s.", equation, board, joined((word(literal([t])) for t in fact.fit), ", ")
    )


def _sentence(fact: Fact, name: _Lettering) -> Rich:
    if isinstance(fact, FormFact):
        return _form_sentence(fact, name)
    if isinstance(fact, LanesFact):
        lanes = [name(bundle.lane) for bundle in fact.layout.bundles]
        return layout_sentences(fact.side, fact.layout, name(fact.side), lanes)
    if isinstance(fact, RowFact):
        return _row_sentence(fact, name)
    if isinstance(fact, HeadFact):
        return _head_sentence(fact, name)
    return prose("%s. This relation is proved below.", proportion(fact.claim, (name(fact.left), name(fact.right))))


def _algebra(comparison: Comparing, name: _Lettering, index: str) -> Iterator[Block]:
    case = ", ".join(f"{letter} = {value}" for letter, value in comparison.fixed.items())
    opening = prose("Let %s. ", math(case)) if case else Rich()
    if comparison.by_induction:
        yield prose(
            "%sThe two sides agree at the first %s. Going from one %s to the next adds a term to each sum, and these "
            "facts give linear relations between all the terms. Once those are put in, both sides grow by the same.",
            *(opening, math(index), math(index)),
        )
        return
    if comparison.difference is None or comparison.remainder is None:
        yield prose(
            "%sFrom the first %s on, these facts give linear relations between the terms in the claim. "
            "Once those are put in, its two sides are the same polynomial.",
            *(opening, math(index)),
        )
        return
    power = math(f"x^{index}")
    if stride := comparison.stride:
        power = math(f"x^{{{grouped(stride.step)}{index}+j}}".replace(" ", ""))
        last = stride.first + stride.step - 1
        opening = prose("%sLet $j$ run from %s to %s. ", opening, math(str(stride.first)), math(str(last)))
    yield prose(
        "%sMultiply the left side less the right by %s, and add up. A shift becomes a power of $x$, and a "
        "convolution a product. With the closed forms and first terms put in, that gives",
        *(opening, power),
    )
    yield ragged(running(f"D(x) = {name.polynomial(comparison.difference)}."))
    terms = (
        _multiple(value, "" if head is None else name.series(head)) for head, value in comparison.remainder.items()
    )
    remainder = " + ".join(term for term in terms if term != "0")
    by_facts = prose("By the other facts, ") if comparison.difference.letters else prose("So ")
    if remainder:
        yield prose(
            "%sthe powers of $x$ that matter add up to %s. These all come before the claim begins.",
            by_facts,
            running(remainder),
        )
    else:
        yield prose("%severy coefficient of $D(x)$ that the claim speaks of is $0$.", by_facts)


def identity_blocks(
    workings: Workings, certificate: IdentityCertificate, told: list[object], limits: Limits
) -> Iterator[Block]:
    """The facts, the algebra, and the proof of each fact that needs one and has not been ``told`` yet."""
    name = _Lettering(workings)
    index = workings.letter if _is_a_letter(workings.letter) else "n"
    facts = sorted(workings.facts, key=lambda fact: _ORDER.index(type(fact)))
    sentences = [_sentence(fact, name) for fact in facts]
    algebra = [block for each in workings.comparisons for block in _algebra(each, name, index)]
    if name.legend:
        yield from ("The sequences are these:", Items([prose("%s.", entry) for entry in name.legend]))
    yield Heading("The facts")
    yield prose(
        "These hold for %s. For a sequence $u$, write $u(x)$ for its series, and $u(x; t)$ for the terms of that "
        "before $x^t$.",
        math(f"m ≥ {certificate.threshold}"),
    )
    yield from (ragged(prose("(%s) %s", number, sentence)) for number, sentence in enumerate(sentences, 1))
    yield Heading("The algebra")
    yield from algebra
    proofs: list[FormProof | InnerProof] = [*certificate.forms, *certificate.relations]
    for number, fact in enumerate(facts, 1):
        for proof in proofs:
            blocks = _proof_blocks(fact, proof, name, certificate.threshold, limits)
            if (opening := next(blocks, None)) is not None:
                yield Heading(prose("The proof of (%s)", number))
                yield from [prose("It is given above.")] if proof in told else (opening, *blocks)
                told.append(proof)


def _proof_blocks(
    fact: Fact, proof: FormProof | InnerProof, name: _Lettering, threshold: int, limits: Limits
) -> Iterator[Block]:
    """Nothing, unless this is the proof of that fact."""
    if isinstance(proof, InnerProof):
        if isinstance(fact, Goal) and fact == proof.goal:
            yield from inner_blocks(proof, (name(fact.left), name(fact.right)), limits)
    elif isinstance(fact, FormFact) and fact.premise == proof.side:
        yield from form_blocks(proof, threshold, name(fact.series), limits)
