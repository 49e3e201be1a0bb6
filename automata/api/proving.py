"""`prove`: identities between sequences that are counted, given or defined."""

import re
from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from automata.api.digraph import Digraph
from automata.api.posing import pose
from automata.claims.claim import COUNTED_KINDS, Counted, Definition
from automata.claims.identities.definitions import Counter, Sequences
from automata.claims.identities.findings import IdentityVerdict
from automata.claims.identities.setting import NamedSequence
from automata.claims.identities.two_sided import Budget
from automata.claims.proving import Prover
from automata.claims.reading import read_definition
from automata.every_m.m_values import onwards, values_of
from automata.generating.sequence import GeneratingFunction, series_of
from automata.series.scaled import Scaled
from automata.support.clock import TIMEOUT, Clock
from automata.support.errors import InputError, OptionError
from automata.support.integers import brief
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.notes import Note, warn
from automata.support.workers import ALONE, Workers

if TYPE_CHECKING:
    from automata.every_m.identity_proofs import IdentityProof

Meaning = Digraph | GeneratingFunction | str


def prove(
    claim: str,
    let: Mapping[str, Meaning] | Iterable[str] = (),
    *,
    m: int | str | Iterable[int] | None = None,
    ranges: str = "",
    timeout: float = TIMEOUT,
    limits: Limits = DEFAULT_LIMITS,
    workers: Workers = ALONE,
) -> "IdentityVerdict | IdentityProof":
    """Decide an identity between sequences, written plainly, as in the OEIS, or in LaTeX.

    >>> print(prove("Sum_{k=0..n} F(k)^2 = F(n)*F(n+1) for n >= 0"))
    Proved: Sum_{k=0..n} F(k)^2 = F(n)*F(n+1) for every n >= 0.
    >>> prove("A(n) = s(n)^2", {"A": "tilings(h,C)", "s": "compositions(1,m+2)"}, m="all")
    <Proved for m = all: A(n) = s(n)^2 for every n >= 0>

    ``let`` maps each name to a `Digraph`, a `GeneratingFunction` or the text of a definition; or it is a list of texts
    such as ``"A = tilings(h,C)"``. The ``claim`` may also be a file of definitions and claims, or an entry of the OEIS.
    ``m`` is a value or several; with ``"all"`` or ``"3.."`` the answer is an `IdentityProof`. ``ranges`` gives the
    letters ranges that the claim does not.
    """
    if not isinstance(claim, str) or not isinstance(ranges, str):
        raise InputError("Give the claim and its ranges as text, as in prove('F(2n) = F(n)*L(n)', ranges='n >= 0').")
    budget = Budget(limits, Clock(timeout))
    if span := onwards(m):
        from automata.every_m.identity_proofs import IdentityText, identity_for_every_m

        text = IdentityText(claim, _as_texts(let, workers), ranges)
        prover = Prover(sequences_of(text.let, ["m"], budget, workers), {"m": []})
        return identity_for_every_m(text, prover, span, counter, timeout, workers).warned()
    fixed = {} if m is None else {"m": values_of(m, limits)}
    return Prover(sequences_of(let, fixed.keys(), budget, workers), fixed).on_file(claim, ranges).warned()


def check_saved_proof(data: Mapping[str, Any], timeout: float, limits: Limits, workers: Workers) -> "IdentityProof":
    """Check the certificate of an identity for every m."""
    from automata.every_m.certificates.json_form import Fields
    from automata.every_m.identity_proofs import check_saved_identity, saved_text

    fields = Fields(data, "The certificate", limits)
    sequences = sequences_of(saved_text(fields).let, ["m"], Budget(limits, Clock(timeout)), workers)
    return check_saved_identity(fields, Prover(sequences, {"m": []}), counter, timeout, workers)


def _series_meant(name: str, meaning: object, workers: Workers) -> Scaled:
    if isinstance(meaning, Digraph):
        return series_of(meaning.gf(workers=workers))
    if isinstance(meaning, GeneratingFunction):
        return series_of(meaning)
    raise InputError(f"{brief(str(name))} must be a Digraph, a GeneratingFunction or a definition as text.")


def _as_texts(let: Mapping[str, Meaning] | Iterable[str], workers: Workers) -> tuple[str, ...]:
    """The definitions as a certificate holds them. A digraph or a generating function becomes its fraction."""
    from automata.every_m.checker.identities.fraction_terms import fraction_of

    if not isinstance(let, Mapping):
        return (let,) if isinstance(let, str) else tuple(let)
    texts = []
    for name, meaning in let.items():
        if isinstance(meaning, str):
            texts.append(f"{name} = {meaning}")
        else:
            # The x tells the reader that even a constant is a series.
            texts.append(f"{name} = x^0*({fraction_of(_series_meant(name, meaning, workers))})")
    return tuple(texts)


def sequences_of(
    let: Mapping[str, Meaning] | Iterable[str], letters: Iterable[str], budget: Budget, workers: Workers
) -> Sequences:
    """The sequences that ``let`` names. Those that are counted are counted when a claim first needs them."""
    given: dict[str, NamedSequence] = {}
    texts = [let] if isinstance(let, str) else list(let)
    if isinstance(let, Mapping):
        texts = []
        for name, meaning in let.items():
            if isinstance(meaning, str):
                texts.append(f"{name} = {meaning}")
            else:
                given[name] = NamedSequence(_series_meant(name, meaning, workers))
    if not all(isinstance(text, str) for text in texts):
        raise InputError("Give let as a mapping from names, or as a list of texts such as 'A = tilings(h,C)'.")
    names = [*given, *(found[1] for text in texts if (found := re.match(r"\s*(?:let\s+)?(\w+?)[\s(_\[=:]", text)))]
    definitions: list[Definition] = []
    notes: list[Note] = []
    for text in texts:
        read = read_definition(text, budget.limits, list(letters), names)
        if read.value.name in (definition.name for definition in definitions):
            raise InputError(
                f"{read.value.name} is defined twice. Keep one definition, or give the other another name."
            )
        definitions.append(read.value)
        notes += read.notes
    warn(notes)
    return Sequences(budget, given, counter(budget.limits, workers)).defining(definitions)


def counter(limits: Limits, workers: Workers) -> Counter:
    """What counts the sequences of a claim, under these limits."""
    return partial(_count, limits=limits, workers=workers)


def _count(counted: Counted, m: int | None, limits: Limits, workers: Workers) -> Scaled:
    """The proved series of something counted."""
    way, of = COUNTED_KINDS[counted.kind]
    options = _options(counted.options)
    subject = counted.subject
    if way == "graph":
        subject = subject.strip("\"'")
    elif way == "tiles" and subject.startswith("@"):
        way, subject = "tiles_file", subject[1:]
    marks = {name: options.pop(name) for name in ("by", "total") if name in options}
    if marks and marks.keys() != {"by", "total"}:
        raise OptionError("A sequence has one index, so give by and total together, as in by=domino, total.")
    for name, value in ((way, subject), ("of", of)):
        if value is not None and options.setdefault(name, value) != value:
            raise OptionError(f"{counted.kind}(...) says what {name} is. Leave that option out.")
    if way != "graph":
        options.setdefault("m", m)
    try:
        digraph, keywords = pose(options, lazy=True, limits=limits, workers=workers, m_is_used=True)
        return series_of(digraph.gf(**keywords, **marks, workers=workers))
    except InputError as error:
        where = "" if m is None else f" at m = {m}"
        raise type(error)(f"In {counted.kind}({brief(counted.subject)}){where}: {error}") from None


def _options(text: str) -> dict[str, Any]:
    """The options after the semicolon, as in "rows=3, ring" or "--rows 3 --ring"."""
    options: dict[str, Any] = {}
    for piece in re.split(r"[,;](?![^(\[{]*[)\]}])|\s(?=--)", text):
        if found := re.fullmatch(r"\s*(?:--)?([A-Za-z][\w-]*)\s*=?\s*(.*?)\s*", piece, re.DOTALL):
            name, value = found[1].replace("-", "_"), found[2].strip("\"'")
            if name in options:
                raise OptionError(f"The option {brief(name)} is given twice. Give it once.")
            options[name] = {"": True, "true": True, "false": False}.get(value.lower(), value)
        elif piece.strip():
            raise OptionError(f"{brief(piece.strip())} is no option. Write them as in tilings(domino; rows=3, step=2).")
    return options
