"""What ``automata gf`` and ``automata count`` do with ``--by`` and ``--total``."""

from collections.abc import Sequence
from typing import Any

import click

from automata.cli import options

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
