"""``automata gf``."""

import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import click

from automata.cli import graph_files, options
from automata.cli.commands import marked
from automata.cli.job import Job
from automata.cli.output import document
from automata.support.files import read_text
from automata.support.integers import brief, decimal

if TYPE_CHECKING:
    from automata.api import GeneratingFunction, SignatureVerdict
    from automata.series.claims import Claim

# A longer result than this many characters is only summarised on a terminal.
_LONGEST_ON_A_TERMINAL = 20_000
_WIDEST_IN_A_SUMMARY = 68


@click.command("gf", cls=options.Command)
@options.tiles
@options.board
@graph_files.reading
@click.option(
    "--format",
    "style",
    type=click.Choice(["text", "latex", "sympy", "pari", "mathematica", "oeis"]),
    default="text",
    help="A report [text], or a form to paste.",
)
@click.option(
    "--prove", metavar="CLAIM", help="Decide a signature, recurrence or fraction; @PATH reads it from a file."
)
@click.option("--digits", type=options.Number(), default=15, metavar="N", help="Decimals of the rates [15].")
@marked.gf_options
@options.objects
@options.steps
@options.views
@options.workers
@options.checkpoint
@options.as_json
@options.limits(*options.NOTATION_LIMITS, "max_digits", "max_order", "max_terms")
def command(style: Any, prove: str | None, digits: int, total: bool, as_json: bool, **settings: Any) -> int:
    """Find and prove the generating function and the recurrence.

    With --prove, the status is 1 if the claim is false.

    \b
    Examples:
      automata gf --W -2,-1,2
      automata gf --tiles h,C --m 0..3 --of mixed --format latex
      automata gf --tiles square,domino --by domino
      automata gf --W -2,-1,1 --prove 'a(n) = a(n-2) + a(n-3) for n > 2.'
    """
    options.apart("prove", "style", "digits")
    if style != "text":
        options.apart("style", "digits", "as_json")
    whole_job, by = Job(settings), settings["by"]
    if prove is not None and (prove == "-" or prove.startswith("@")):
        prove = read_text(prove.removeprefix("@"), whole_job.limits)

    def work(job: Job) -> int:
        if by and not total:
            return marked.gf(job, by, style, prove, digits, as_json)
        from automata.series.claims import read_claims

        claims = None if prove is None else read_claims(prove)  # A mistake in it is reported before the work.
        totalled = marked.totalled(by, total)
        graph = job.digraph()
        gf = graph.gf(**job.objects, **totalled)
        if not any(gf.numerator) and not total:
            job.note_zero(graph, None)
        if claims is None:
            job.say(document(gf.to_dict(digits)) if as_json else _fitted(gf, _lines(gf, style, digits), digits))
            return 0
        verdict = gf._decide(claims)
        job.say(document(verdict.to_dict()) if as_json else _verdict(gf, claims, verdict))
        return 0 if verdict else 1

    return whole_job.for_each_m(work, as_json)


def _signature(gf: "GeneratingFunction") -> str:
    return ",".join(map(decimal, gf.signature)) or "empty"


def _lines(gf: "GeneratingFunction", style: Any, digits: int) -> Iterator[str]:
    if style != "text":
        yield gf.format(style)
        yield from [gf.recurrence("latex")] if style == "latex" else []
        return
    rate = _rate(gf, digits)
    yield f"Generating function  {gf}"
    yield f"Recurrence           {gf.recurrence()}"
    yield f"Initial terms        {', '.join(map(decimal, gf.initial_terms)) or 'none'}"
    yield f"Signature            {_signature(gf)} (order {gf.order})"
    yield rate
    yield "All of this is proved for every n."


def _rate(gf: "GeneratingFunction", digits: int) -> str:
    rate = gf.growth_rate(digits)
    return f"Growth rate          {rate:f}" if gf.order else "Growth rate          0 (the series is finite)"


def _fitted(gf: "GeneratingFunction", lines: Iterable[str], digits: int) -> Iterable[str]:
    """The lines, unless they would flood a terminal."""
    size = sum(6 + c.numerator.bit_length() * 3 // 10 for c in gf.numerator + gf.denominator if c)
    if size <= _LONGEST_ON_A_TERMINAL or not sys.stdout.isatty():
        return lines
    from automata.series.formulas import polynomial

    return [
        f"Numerator            {polynomial(gf.numerator[:4])} + ... (degree {len(gf.numerator) - 1:,})",
        f"Denominator          {polynomial(gf.denominator[:4])} + ... (degree {gf.order:,})",
        f"First terms          {brief(', '.join(map(decimal, gf.terms(7))), _WIDEST_IN_A_SUMMARY)}, ...",
        _rate(gf, digits),
        f"The fraction is proved for every n. It has about {round(size, -3):,} characters, so this is",
        "a summary. For the whole, add > FILE or | less to the command.",
    ]


def _verdict(gf: "GeneratingFunction", claims: list["Claim"], verdict: "SignatureVerdict") -> Iterator[str]:
    from automata.series.claims import Recurrence

    yield str(verdict)
    orders = [len(claim.signature) for claim in claims if isinstance(claim, Recurrence)]
    if verdict and min(orders, default=0) > gf.order:
        yield f"It is not the shortest, which has the signature {brief(_signature(gf), 400)}."
    elif not verdict and orders:
        yield f"The true signature is {brief(_signature(gf), 400)}."
    elif not verdict:
        yield f"The true generating function is {brief(str(gf), 400)}."
