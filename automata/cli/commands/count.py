"""``automata count``."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import click

from automata.cli import options
from automata.cli.job import Job
from automata.cli.json_output import Streamed, separated
from automata.support.integers import decimal, whole
from automata.support.verdict import Status

if TYPE_CHECKING:
    from automata.api import BFileVerdict


@click.command("count", cls=options.Command)
@options.tiles
@options.board
@options.reading
@click.option("--n", type=options.FormulaType(fractional=True), metavar="N", help="Print a(N).")
@click.option(
    "--upto", type=options.FormulaType(), metavar="N", help="Print the lines 'n a(n)' for n = 0..N: a b-file."
)
@click.option("--against", metavar="TERMS", help="Compare with a b-file, a DATA line or an entry; 1 if it differs.")
@click.option("--by", metavar="TILE", help="Split by the number of this tile, or of fixed-points or excedances.")
@options.total
@click.option("--mod", type=options.FormulaType(1), metavar="M", help="Count modulo M.")
@click.option("--format", "style", type=click.Choice(["bfile", "oeis"]), help="With --upto, lines or one DATA line.")
@options.objects
@options.steps
@options.views
@options.workers
@options.checkpoint
@options.as_json
@options.limits(*options.NOTATION_LIMITS, "max_digits", "max_order")
def command(against: str, style: str | None, total: bool, as_json: bool, **settings: Any) -> Status:
    """Count tilings, metatiles or walks exactly.

    \b
    Examples:
      automata count --tiles h,C --m 1 --upto 100
      automata count --tiles h,C --m 0..3 --of mixed --n 2m+10
      automata count --W -3..3 --n 10^18 --mod 10^9+7
      automata count --Q 1,4 --upto 10 --by C
      automata count --tiles square,domino --step 2 --against '1, 2, 5, 13, 34'
    """
    question = options.one_of("n", "upto", "against")
    options.apart("checkpoint", "upto", "against", "by")
    options.needs("style", "upto")
    options.apart("style", "as_json")

    by = settings["by"]
    totalled = options.totalled([by], total)

    def work(job: Job) -> Status:
        if question == "against":
            return _against(job, against, totalled or {"by": by})
        if by is not None and not total:
            _triangle(job, question, by, style)
        elif question == "n":
            _one_term(job, totalled)
        else:
            _terms(job, totalled, style)
        return Status.OK

    return Job(settings).for_each_m(work)


def _asked(job: Job) -> dict[str, Any]:
    return job.objects | {"mod": job.number("mod")}


def _one_term(job: Job, totalled: dict[str, Any]) -> None:
    n = job.number("n")
    graph = job.digraph(lazy=True)
    value = graph.count(n, **_asked(job), **totalled)
    if job.heading:
        # One term at each m of a range makes a b-file in m.
        job.heading = f"{job.m} "
    count = decimal(value)
    job.answer(lambda: {"n": decimal(n), "count": count}, [count])
    if not value and not totalled:
        job.note_zero(graph, n, job.number("mod"))


def _terms(job: Job, totalled: dict[str, Any], style: str | None) -> None:
    graph = job.digraph(lazy=True)
    terms = graph.iter_counts(job.number("upto"), **_asked(job), **totalled)
    all_zero = True

    def texts() -> Iterator[str]:
        nonlocal all_zero
        for term in terms:
            all_zero = all_zero and term == 0
            yield decimal(term)

    if job.as_json:
        job.say_json({"first_n": 0, "terms": Streamed(texts())})
    elif style == "oeis":
        job.say(_data_line(texts()), end="")
    else:
        job.say(f"{index} {text}" for index, text in enumerate(texts()))
    if all_zero and not totalled:
        job.note_zero(graph, None, job.number("mod"))


def _triangle(job: Job, question: str, by: str, style: str | None) -> None:
    if question == "upto":
        first, last = 0, job.number("upto")
    else:
        first = last = whole(job.number("n"), "With --by, n")
    graph = job.digraph(lazy=True)
    rows = [list(map(decimal, row)) for row in graph.triangle(last, by, first=first, **_asked(job))]
    if job.as_json:
        job.say_json({"by": by, "first_n": first, "rows": rows})
    elif style == "oeis":
        job.say(_data_line(entry for row in rows for entry in row), end="")
    else:
        job.say(f"{index} {' '.join(row)}" for index, row in enumerate(rows, first))


def _data_line(terms: Iterable[str]) -> Iterator[str]:
    yield from (separator + term for separator, term in separated(terms, ", "))
    yield "\n"


def _against(job: Job, terms: str, marks: dict[str, Any]) -> Status:
    verdict = job.digraph(lazy=True).check_bfile(terms, **_asked(job), **marks)
    job.answer(verdict.to_dict, [str(verdict) + _mend(job, verdict)])
    return verdict.exit_status


def _mend(job: Job, verdict: "BFileVerdict") -> str:
    """The options that bring the terms closest to the counts, with those already given taken into account."""
    if verdict.closest is None:
        return ""
    further_step, further_offset, differences = verdict.closest
    if (further_step, further_offset) == (1, 0):
        return ""
    step = job.number("step") * further_step
    offset = job.number("step") * further_offset + job.number("offset")
    flags = []
    if step > 1:
        flags.append(f"--step {step}")
    if offset:
        flags.append(f"--offset {offset}")
    given = " ".join(flags) or "no --offset"
    return f" That is {given}." if differences else f" Use {given}."
