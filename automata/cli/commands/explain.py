"""``automata explain``."""

from typing import Any

import click

from automata.cli import options
from automata.cli.job import Job


@click.command("explain", cls=options.Command)
@options.tiles
@options.board
@options.reading
@options.ends
@click.option("--limit", type=options.NumberType(1), default=50, metavar="K", help="List at most K inner cycles [50].")
@options.as_json
@options.limits(*options.NOTATION_LIMITS)
def command(limit: int, as_json: bool, **settings: Any) -> None:
    """Describe the structure of the metatiles.

    This gives the inner cycles, the common nodes, a regular expression and a recurrence. If the board falls into
    lanes, it states the count as a product over them.

    \b
    Examples:
      automata explain --W -2,-1,2
      automata explain --tiles S=1,F=101 --slots 1
      automata explain --Q 30
    """
    job = Job(settings)
    found = job.digraph(lazy=True).explain(limit=limit)
    job.answer(found.to_dict, [str(found)])
