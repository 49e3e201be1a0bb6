"""``automata count``."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

import click

from automata.cli import options
from automata.cli.job import Job
from automata.cli.output import document, streamed
from automata.support.integers import brief, decimal, plural, whole

if TYPE_CHECKING:
    from automata.api import BFileVerdict


@click.command("count", cls=options.Command)
@options.tiles
@click.option("--n", type=options.Number(fractional=True), metavar="N", help="Print a(N).")
@click.option("--upto", type=options.Number(), metavar="N", help="Print the lines 'n a(n)' for n = 0..N: a b-file.")
@click.option("--against", metavar="BFILE", help="Compare with an OEIS b-file; the status is 1 if it differs.")
@click.option("--by", metavar="TILE", help="Split by the number of this tile, or of fixed-points or excedances.")
@click.option("--mod", type=options.Number(1), metavar="M", help="Count modulo M.")
@options.objects
@options.views
@options.workers
@options.as_json
@options.limits(*options.NOTATION_LIMITS, "max_digits", "max_order")
def command(
    n: Fraction, upto: int, against: str, by: str | None, mod: int | None, as_json: bool, **settings: Any
) -> int:
    """Count tilings, metatiles or walks exactly.

    \b
    Examples:
      automata count --tiles h,C --m 1 --upto 100
      automata count --tiles h,C --m 1 --of mixed --n 20
      automata count --W -3..3 --n 10^18 --mod 10^9+7
      automata count --Q 1,4 --upto 10 --by C
    """
    question = options.one_of("n", "upto", "against")
    options.apart("against", "by")
    job = Job(settings)
    graph = job.digraph()
    asked: dict[str, Any] = job.objects | {"mod": mod}
    if question == "against":
        verdict = graph.check_bfile(against, **asked)
        job.say(document(verdict.to_dict()) if as_json else _comparison(verdict))
        return 0 if verdict else 1
    if by is not None:
        first, last = (0, upto) if question == "upto" else (whole(n, "With --by, n"),) * 2
        rows = [list(map(decimal, row)) for row in graph.triangle(last, by, first=first, **asked)]
        lines = (f"{index} {' '.join(row)}" for index, row in enumerate(rows, first))
        job.say(document({"by": by, "first_n": first, "rows": rows}) if as_json else lines)
    elif question == "n":
        value = decimal(graph.count(n, **asked))
        job.say(document({"n": decimal(n), "count": value}) if as_json else [value])
    elif as_json:
        job.say(streamed("terms", map(decimal, graph.iter_counts(upto, **asked)), first_n=0), end="")
    else:
        job.say(f"{index} {decimal(term)}" for index, term in enumerate(graph.iter_counts(upto, **asked)))
    return 0


def _comparison(verdict: "BFileVerdict") -> list[str]:
    if verdict.first_difference is None or verdict.listed is None:
        return [f"The b-file agrees with the counts: {plural(verdict.terms, 'term')}."]
    counted = "there is no such board" if verdict.counted is None else f"the count is {brief(verdict.counted)}"
    lines = [
        f"The first difference is at n = {brief(verdict.first_difference)}: "
        f"the b-file has {brief(verdict.listed)}, and {counted}."
    ]
    if offset := verdict.offset:
        lines.append(f"It agrees with an offset: its line n holds a(n {'+' if offset > 0 else '-'} {abs(offset)}).")
    return lines
