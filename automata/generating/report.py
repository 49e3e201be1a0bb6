"""The lines that ``automata gf`` prints for a generating function, or for a claim about one."""

from typing import Any

from automata.claims.recurrences import Recurrence, read_linear
from automata.generating.base import RationalFunction
from automata.generating.sequence import GeneratingFunction, signature_text
from automata.series.printing import INDICES, Style, polynomial
from automata.support.integers import brief, decimal, in_words
from automata.support.limits import Limits

_LABEL_WIDTH = 21
# A longer result than this many characters would flood a terminal.
_LONGEST_ON_A_TERMINAL = 20_000
_WIDEST_FIRST_TERMS = 68
_WIDEST_CUT_LINE = 200
_WIDEST_TRUTH = 400
_FOR_THE_WHOLE = "For the whole, add > FILE or | less to the command."


def report(gf: RationalFunction, style: Style, digits: int) -> list[str]:
    """In the style ``text``, the fraction and all that follows from it. In any other, what there is to paste."""
    if style == "latex":
        return [gf.format("latex"), gf.recurrence("latex")]
    if style != "text":
        return [gf.format(style)]
    lines = _labelled(gf._facts(digits))
    if gf._proved:
        lines.append(f"All of this is proved for every {in_words(INDICES[: len(gf.variables)])}.")
    return lines


def short_report(gf: RationalFunction, style: Style, digits: int) -> list[str]:
    """The same, unless it would flood a terminal."""
    if isinstance(gf, GeneratingFunction):
        # Its initial terms are as dear as the fraction, so the size is estimated before they are found.
        size = sum(6 + c.numerator.bit_length() * 3 // 10 for c in gf.numerator + gf.denominator if c)
        return report(gf, style, digits) if size <= _LONGEST_ON_A_TERMINAL else _summary(gf, size, digits)
    lines = report(gf, style, digits)
    size = sum(map(len, lines))
    if size <= _LONGEST_ON_A_TERMINAL:
        return lines
    cut = [brief(line, _WIDEST_CUT_LINE) for text in lines for line in text.splitlines()]
    return [
        *cut,
        f"The result has about {round(size, -3):,} characters, so its long lines are cut here.",
        _FOR_THE_WHOLE,
    ]


def read_claim(text: str, variables: int, limits: Limits, m: int | None = None) -> list[Any] | None:
    """The claims in a text, about a generating function in this many variables; or None if they are identities."""
    if variables == 1:
        linear = read_linear(text, limits, m)
        return None if linear is None else linear.warned()
    from automata.claims.reading import read_claims
    from automata.claims.triangles.equations import triangle_claims

    return triangle_claims(read_claims(text, limits, marks=variables - 1).warned(), variables, limits)


def ruling(gf: RationalFunction, claimed: list[Any]) -> tuple[Any, list[str]]:
    """The verdict on the claims, and its lines. For a sequence they go on to the true or the shortest form."""
    verdict = gf._decide(claimed)
    lines = [str(verdict)]
    if isinstance(gf, GeneratingFunction):
        orders = [len(claim.signature) for claim in claimed if isinstance(claim, Recurrence)]
        if verdict and min(orders, default=0) > gf.order:
            lines.append(f"It is not the shortest, which has the signature {brief(signature_text(gf), _WIDEST_TRUTH)}.")
        elif not verdict and orders:
            lines.append(f"The true signature is {brief(signature_text(gf), _WIDEST_TRUTH)}.")
        elif not verdict:
            lines.append(f"The true generating function is {brief(str(gf), _WIDEST_TRUTH)}.")
    return verdict, lines


def _summary(gf: GeneratingFunction, size: int, digits: int) -> list[str]:
    facts = {
        "Numerator": f"{polynomial(gf.numerator[:4])} + ... (degree {len(gf.numerator) - 1:,})",
        "Denominator": f"{polynomial(gf.denominator[:4])} + ... (degree {gf.order:,})",
        "First terms": f"{brief(', '.join(map(decimal, gf.terms(7))), _WIDEST_FIRST_TERMS)}, ...",
    }
    return [
        *_labelled(facts | gf._rate_fact(digits)),
        f"The fraction is proved for every n. It has about {round(size, -3):,} characters, so this is",
        f"a summary. {_FOR_THE_WHOLE}",
    ]


def _labelled(facts: dict[str, str]) -> list[str]:
    return [f"{label:<{_LABEL_WIDTH}}{text}" for label, text in facts.items()]
