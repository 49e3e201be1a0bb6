"""``automata prove``."""

from typing import Any

import click

from automata.cli import options
from automata.cli.commands import every_m
from automata.cli.job import Job
from automata.support.files import read_text
from automata.support.verdict import Status


@click.command("prove", cls=options.Command, context_settings={"ignore_unknown_options": True})
@click.argument("claim")
@click.option(
    "--let", metavar="DEFINITION", multiple=True, help="Name a sequence, as in 'A = tilings(h,C)'. Repeat it."
)
@click.option("--for", "ranges", metavar="RANGES", multiple=True, help="Ranges of letters, as in 'n >= 0, j = 0..m+1'.")
@click.option("--m", metavar="M|A..B|A..|all", help="The values of m.")
@click.option("--out", metavar="PATH", multiple=True, help="For every m, write the proof as .tex, .json or .smt2.")
@options.timeout
@options.workers
@options.as_json
@options.limits(*options.NOTATION_LIMITS, "max_digits", "max_order", "max_candidates")
def command(claim: str, let: tuple[str, ...], ranges: tuple[str, ...], **settings: Any) -> Status:
    """Prove or refute an identity between sequences.

    The CLAIM is written plainly, as in the OEIS, or in LaTeX. @PATH reads definitions and claims from a file.
    The status is 0 if it is proved, 1 if it is false and 3 if it is undecided.

    \b
    Examples:
      automata prove 'Sum_{k=0..n} F(k)^2 = F(n)*F(n+1) for n >= 0'
      automata prove 'A(n) = s(n)^2' --let 'A = tilings(h,C)' --let 's = compositions(1,m+2)' --m all
      automata prove 'D(n) = 4*D(n-1) - D(n-2)' --let 'D = tilings(domino; rows=3, step=2)'
    """
    from automata.api import IdentityVerdict, prove

    job = Job(settings)
    if settings["out"]:
        if not every_m.is_endless(settings["m"]):
            raise click.UsageError("--out writes a proof for every m. Add --m all, or leave it out.")
        every_m.require_proof_files(settings["out"])
    if claim == "-" or claim.startswith("@"):
        claim = read_text(claim.removeprefix("@"), job.limits)
    verdict = prove(
        claim,
        let,
        m=settings["m"],
        ranges=", ".join(ranges),
        timeout=options.seconds(settings),
        limits=job.limits,
        workers=job.workers,
    )
    lines = [str(verdict)] if isinstance(verdict, IdentityVerdict) else every_m.proof_lines([verdict], settings["out"])
    job.answer(verdict.to_dict, lines)
    return verdict.exit_status
