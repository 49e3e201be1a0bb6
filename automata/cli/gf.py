"""``automata gf``."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from automata.cli import options
from automata.cli.job import Job
from automata.cli.output import document
from automata.support.integers import brief, decimal
from automata.tiles.numbers import parse_signature

if TYPE_CHECKING:
    from automata.api import GeneratingFunction, SignatureVerdict


@click.command("gf", cls=options.Command)
@options.tiles
@click.option(
    "--format",
    "style",
    type=click.Choice(["text", "latex", "sympy", "pari", "mathematica", "oeis"]),
    default="text",
    help="A report [text], or a form to paste.",
)
@click.option("--prove", metavar="SIGNATURE", help="Decide a conjectured recurrence; the status is 1 if it is false.")
@click.option("--digits", type=options.Number(), default=15, metavar="N", help="Decimals of the growth rate [15].")
@options.objects
@options.views
@options.workers
@options.as_json
@options.limits(*options.NOTATION_LIMITS, "max_order")
def command(style: Any, prove: str | None, digits: int, as_json: bool, **settings: Any) -> int:
    """Find and prove the generating function and the recurrence.

    \b
    Examples:
      automata gf --W -2,-1,2
      automata gf --tiles h,C --m 2 --of mixed --format latex
      automata gf --W -2,-1,2 --prove 0,1,1,1,0,-1
    """
    options.apart("prove", "style", "digits")
    if style != "text":
        options.apart("style", "digits", "as_json")
    job = Job(settings)
    signature = None if prove is None else parse_signature(prove)
    gf = job.digraph().gf(**job.objects)
    if signature is None:
        job.say(
            document(gf.to_dict(digits)) if as_json else _report(gf, digits) if style == "text" else [gf.format(style)]
        )
        return 0
    verdict = gf.prove(signature)
    job.say(document(verdict.to_dict()) if as_json else _verdict(gf, signature, verdict))
    return 0 if verdict else 1


def _signature(gf: "GeneratingFunction") -> str:
    return ",".join(map(decimal, gf.signature)) or "empty"


def _report(gf: "GeneratingFunction", digits: int) -> Iterator[str]:
    from automata.series.formulas import recurrence

    rate = gf.growth_rate(digits)
    yield f"Generating function  {gf}"
    yield f"Recurrence           {recurrence(gf.signature)} for n >= {gf.valid_from}"
    yield f"Initial terms        {', '.join(map(decimal, gf.initial_terms)) or 'none'}"
    yield f"Signature            {_signature(gf)} (order {gf.order})"
    yield f"Growth rate          {rate:f}" if gf.order else "Growth rate          0 (the series is finite)"
    yield "All of this is proved for every n."


def _verdict(gf: "GeneratingFunction", signature: list[int], verdict: "SignatureVerdict") -> Iterator[str]:
    from automata.series.formulas import recurrence

    if verdict.predicted is None or verdict.actual is None:
        yield f"Proved: {recurrence(signature)} for every n >= {verdict.valid_from}."
        if len(signature) > gf.order:
            yield f"It is not the shortest, which has the signature {_signature(gf)}."
    else:
        yield (
            f"False: at n = {verdict.first_failure} the recurrence gives {brief(verdict.predicted)}, "
            f"but a(n) = {brief(verdict.actual)}. It fails for infinitely many n."
        )
        yield f"The true signature is {_signature(gf)}."
