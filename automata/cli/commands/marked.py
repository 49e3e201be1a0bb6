"""What ``automata gf`` and ``automata count`` do with ``--by`` and ``--total``."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import click

from automata.cli import options
from automata.cli.job import Job
from automata.cli.output import document
from automata.support.integers import brief

if TYPE_CHECKING:
    from automata.generating.triangle import MarkedGeneratingFunction

_LONGEST_ON_A_TERMINAL = 20_000
_WIDEST_IN_A_SUMMARY = 200

total_option = click.option("--total", is_flag=True, help="With --by: the number of that tile in all tilings together.")
gf_options = options.together(
    click.option(
        "--by", metavar="TILE", multiple=True, help="Mark this tile with y; repeat it for z, u and v. As for count."
    ),
    total_option,
)


def totalled(by: str | Sequence[str] | None, total: bool) -> dict[str, Any]:
    """The library's arguments for ``--total``; none without it."""
    if not total:
        return {}
    options.needs("total", "by")
    marks = [by] if isinstance(by, str) else list(by or ())
    if len(marks) > 1:
        raise click.UsageError("--total sums the number of one tile. Give --by once.")
    return {"by": marks[0], "total": True}


def gf(job: Job, by: Sequence[str], style: Any, prove: str | None, digits: int, as_json: bool) -> int:
    """Print the generating function with these marks, or the verdict on a claim, and return the status."""
    from automata.questions.variables import require_marks
    from automata.series.marked.claims import read_claims

    require_marks(by)
    if prove is not None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            read_claims(prove, 1 + len(by), job.limits)  # A mistake in it is reported before the work.
    graph = job.digraph()
    found = graph.gf(by=list(by), **job.objects)
    if not found.numerator:
        job.note_zero(graph, None)
    if prove is not None:
        verdict = found.prove(prove)
        job.say(document(verdict.to_dict()) if as_json else [str(verdict)])
        return 3 if verdict.holds is None else 0 if verdict else 1
    if as_json:
        job.say(document(found.to_dict(digits)))
    elif style == "text":
        job.say(_fitted(list(_report(found, digits))))
    else:
        job.say(_fitted([found.format(style), *[found.recurrence("latex")] * (style == "latex")]))
    return 0


def _fitted(lines: list[str]) -> list[str]:
    """The lines, cut short if they would flood a terminal."""
    size = sum(map(len, lines))
    if size <= _LONGEST_ON_A_TERMINAL or not sys.stdout.isatty():
        return lines
    return [
        *(brief(line, _WIDEST_IN_A_SUMMARY) for text in lines for line in text.splitlines()),
        f"The result has about {round(size, -3):,} characters, so its long lines are cut here.",
        "For the whole, add > FILE or | less to the command.",
    ]


def _report(gf: "MarkedGeneratingFunction", digits: int) -> Iterator[str]:
    from automata.generating.triangle import initial_rows
    from automata.series.marked.formulas import INDICES

    fields, several = gf.to_dict(digits), len(gf.by) > 1
    marks = list(zip(gf.variables[1:], INDICES[1:], gf.by, strict=False))
    meanings = (f"{name} marks {index}, the number of {' '.join(by.split())}" for name, index, by in marks)
    yield f"Generating function  {gf}"
    yield f"Variables            x marks n; {'; '.join(meanings)}"
    yield f"Recurrence           {gf.recurrence()}"
    yield f"Initial rows         {initial_rows(gf)}"
    for at, (name, _, _) in enumerate(marks):
        for kind in ("mean", "variance"):
            rate, reason = (fields[key][at] if several else fields[key] for key in (f"{kind}_rate", "no_rate_reason"))
            label = f"{kind.title()} rate" + f" of {name}" * several
            yield f"{label:<21}{rate or f'none: {reason}'}"
    yield f"All of this is proved for every {', '.join(INDICES[: len(gf.by)])} and {INDICES[len(gf.by)]}."
