"""``automata list``."""

import sys
from collections.abc import Iterable
from fractions import Fraction
from itertools import islice, tee
from typing import TYPE_CHECKING, Any

import click

from automata.cli import options
from automata.cli.job import Job
from automata.cli.output import streamed

if TYPE_CHECKING:
    from automata.api import Tiling


@click.command("list", cls=options.Command)
@options.tiles
@click.option("--n", type=options.Number(fractional=True), required=True, metavar="N", help="The size of the objects.")
@click.option("--limit", type=options.Number(), metavar="K", help="Stop after K of them.")
@click.option("--random", "draws", type=options.Number(), metavar="K", help="Draw K at random, each uniformly.")
@click.option("--seed", type=options.Number(), default=0, metavar="S", help="The seed of the draws [0].")
@click.option("--out", metavar="PATH", multiple=True, help="Draw them on boards as .svg .pdf .png .tex or .dot.")
@options.objects
@options.views
@options.as_json
@options.limits(*options.NOTATION_LIMITS, "max_picture_nodes")
def command(
    n: Fraction, limit: int | None, draws: int | None, seed: int, out: tuple[str, ...], as_json: bool, **settings: Any
) -> None:
    """List tilings or metatiles, or draw them at random.

    Each line is a word; with --W or --Q a tab and the permutation or subset follow.

    \b
    Examples:
      automata list --tiles h,C --m 1 --of mixed --n 6 --out metatiles.svg
      automata list --W -2..2 --n 100 --random 3 --seed 1
      automata list --Q 1,4 --n 40 --limit 5
    """
    options.needs("seed", "draws")
    options.apart("draws", "limit")
    options.apart("out", "interior", "source", "target")
    from automata.api import draw_tilings
    from automata.drawing.export import require_pictures

    require_pictures(out)
    job = Job(settings)
    graph = job.digraph()
    found = graph.tilings(n, **job.objects) if draws is None else graph.samples(n, draws, seed=seed, **job.objects)
    tilings: Iterable[Tiling] = islice(found, None if limit is None else min(limit, sys.maxsize))
    if out:
        drawn, tilings = tee(tilings)
        draw_tilings(graph.tile_set, drawn, *out, limits=job.limits)
    if as_json:
        job.say(streamed("words", (tiling.to_dict() for tiling in tilings)), end="")
    else:
        job.say(f"{tiling}\t{meaning}" if (meaning := tiling.meaning) else str(tiling) for tiling in tilings)
