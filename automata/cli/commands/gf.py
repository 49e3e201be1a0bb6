"""``automata gf``."""

import sys
from typing import Any

import click

from automata.cli import options
from automata.cli.commands import every_m
from automata.cli.job import Job
from automata.support.files import read_text
from automata.support.verdict import Status


@click.command("gf", cls=options.Command)
@options.tiles
@options.board
@options.reading
@click.option(
    "--format",
    "style",
    type=click.Choice(["text", "latex", "sympy", "pari", "mathematica", "oeis"]),
    default="text",
    help="A report [text], or a form to paste.",
)
@click.option(
    "--prove", metavar="CLAIM", help="Decide a formula for a(n), or an OEIS entry; @PATH reads it from a file."
)
@click.option("--let", metavar="DEFINITION", multiple=True, help="For --prove, name another sequence. As for prove.")
@click.option("--digits", type=options.NumberType(), default=15, metavar="N", help="Decimals of the rates [15].")
@click.option(
    "--by", metavar="TILE", multiple=True, help="Mark this tile with y; repeat it for z, u and v. As for count."
)
@click.option("--out", metavar="PATH", multiple=True, help="With --m all, write the proof as .tex or .smt2.")
@options.total
@options.objects
@options.steps
@options.views
@options.workers
@options.checkpoint
@options.timeout
@options.as_json
@options.limits(*options.NOTATION_LIMITS, "max_digits", "max_order", "max_terms", "max_candidates")
def command(style: Any, prove: str | None, digits: int, total: bool, as_json: bool, **settings: Any) -> Status:
    """Find and prove the generating function and the recurrence.

    With --prove, the status is 1 if the claim is false, and 3 if it is undecided.

    \b
    Examples:
      automata gf --W -2,-1,2
      automata gf --tiles h,C --m 0..3 --of mixed --format latex
      automata gf --W -1,0,m --m all
      automata gf --tiles square,domino --by domino
      automata gf --W -2,-1,1 --prove 'a(n) = a(n-2) + a(n-3) for n > 2.'
    """
    options.apart("prove", "style", "digits")
    if style != "text":
        options.apart("style", "digits", "as_json")
    whole_job = Job(settings)
    by = list(settings["by"])
    if prove is not None and (prove == "-" or prove.startswith("@")):
        prove = read_text(prove.removeprefix("@"), whole_job.limits)
    options.needs("let", "prove")
    is_triangle = bool(by) and not total
    if settings["let"] and (is_triangle or every_m.is_endless(settings["m"])):
        raise click.UsageError("--let goes with one sequence at a time. Leave it out, or give the claim to prove.")
    if every_m.is_endless(settings["m"]):
        return every_m.gf(whole_job, settings, style, prove)
    options.needs("timeout", "prove")
    if settings["out"]:
        raise click.UsageError("--out writes the proof of a closed form. Add --m all, or leave it out.")
    marks = {"by": by} if is_triangle else options.totalled(by, total)

    def work(job: Job) -> Status:
        from automata.generating.report import read_claim, report, ruling, short_report
        from automata.questions.question import require_marks

        if is_triangle:
            require_marks(by)
        # A mistake in the claim is reported before the work.
        variables = 1 + len(by) if is_triangle else 1
        claim = None if prove is None or settings["let"] else read_claim(prove, variables, job.limits, job.m)
        graph = job.digraph(lazy=True)
        gf = graph.gf(**job.objects, **marks)
        if not any(gf.numerator) and not total:
            job.note_zero(graph, None)
        if claim is not None:
            verdict, lines = ruling(gf, claim)
            job.answer(verdict.to_dict, lines)
            return Status(verdict.exit_status)
        if prove is not None:
            from automata.api.proving import sequences_of
            from automata.claims.identities.two_sided import Budget
            from automata.claims.proving import on_series
            from automata.generating.sequence import series_of
            from automata.support.clock import Clock

            budget = Budget(job.limits, Clock(options.seconds(settings)))
            others = sequences_of(settings["let"], "" if job.m is None else "m", budget, job.workers)
            judged = on_series(series_of(gf), prove, job.m, others)
            job.answer(judged.to_dict, [str(judged)])
            return judged.exit_status
        if as_json:
            job.say_json(gf.to_dict(digits))
        else:
            job.say((short_report if sys.stdout.isatty() else report)(gf, style, digits))
        return Status.OK

    return whole_job.for_each_m(work)
