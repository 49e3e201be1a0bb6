"""``automata compare``."""

from typing import Any

import click

from automata.cli import options
from automata.cli.job import Job
from automata.support.verdict import Status


@click.command("compare", cls=options.Command)
@click.argument("first", metavar="A")
@click.argument("second", metavar="B")
@options.reading
@options.ends
@options.workers
@options.as_json
@options.limits("max_tiles", "max_order", "max_candidates")
def command(first: str, second: str, as_json: bool, **settings: Any) -> Status:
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
    result = compare(*job.graphs([first, second]), workers=job.workers)
    job.answer(result.to_dict, [str(result)])
    return result.exit_status
