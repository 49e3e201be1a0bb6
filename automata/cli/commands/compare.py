"""``automata compare``."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from automata.cli import graph_files, options
from automata.cli.job import Job
from automata.cli.output import document, match_tables

if TYPE_CHECKING:
    from automata.api import Comparison

_MOST_ARCS_SHOWN = 200


@click.command("compare", cls=options.Command)
@click.argument("first", metavar="A")
@click.argument("second", metavar="B")
@graph_files.reading
@options.ends
@options.workers
@options.as_json
@options.limits("max_tiles", "max_order", "max_candidates")
def command(first: str, second: str, as_json: bool, **settings: Any) -> int:
    """Match the digraphs in two files, and compare their counts.

    A file is of any kind that --graph reads, and the options for reading and for the ends apply to both.
    The status is 0 if they match up to a potential and 1 if they do not, whether or not the counts agree.

    \b
    Examples:
      automata build --tiles h,C --m 3 --interior --quotient --out combs.json
      automata build --W -2,-1,3 --condense --out fences.json
      automata compare combs.json fences.json
    """
    from automata.api import compare

    job = Job(settings)
    result = compare(*graph_files.read_graphs([first, second], settings, job.limits), workers=job.workers)
    job.say(document(result.to_dict()) if as_json else _report(result))
    return 0 if result else 1


def _report(result: "Comparison") -> Iterator[str]:
    if result.match is None:
        yield f"The digraphs do not match. {result.reason}"
    elif len(result.match.arc_map) > _MOST_ARCS_SHOWN:
        yield "The digraphs match up to a potential; --json gives the maps."
    else:
        yield from (*match_tables(result.match, "first", "second"), "", "The digraphs match up to a potential.")
    if result.same_counts:
        yield "Proved: their counts agree for every whole n."
    else:
        yield f"Their counts first differ at n = {result.first_difference}."
