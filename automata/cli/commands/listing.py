"""``automata list``."""

import sys
from collections.abc import Iterable
from itertools import chain, islice, tee
from typing import TYPE_CHECKING, Any

import click

from automata.cli import destinations, options
from automata.cli.job import Job
from automata.cli.json_output import Streamed
from automata.drawing.style import require_pictures

if TYPE_CHECKING:
    from automata.api import Tiling


@click.command("list", cls=options.Command)
@options.tiles
@options.board
@options.reading
@click.option("--n", type=options.FormulaType(fractional=True), metavar="N", help="The size of the objects.")
@click.option("--upto", type=options.FormulaType(), metavar="N", help="Every size from 0 to N, in turn.")
@click.option("--limit", type=options.NumberType(), metavar="K", help="Stop after K of them.")
@click.option("--random", "draws", type=options.NumberType(), metavar="K", help="Draw K at random, each uniformly.")
@click.option("--seed", type=options.NumberType(), default=0, metavar="S", help="The seed of the draws [0].")
@click.option("--out", metavar="PATH", multiple=True, help="Draw them on boards as .svg .pdf .png .tex or .dot.")
@options.objects
@options.views
@destinations.looks
@options.as_json
@options.limits(*options.NOTATION_LIMITS, "max_picture_nodes")
def command(
    limit: int | None, draws: int | None, seed: int, out: tuple[str, ...], as_json: bool, **settings: Any
) -> None:
    """List tilings or metatiles, or draw them at random.

    Each line is a word; with --W or --Q a tab and the permutation or subset follow. On a graph of
    your own, it is a walk's nodes.

    \b
    Examples:
      automata list --tiles h,C --m 1 --of mixed --n 6 --out metatiles.svg
      automata list --W -2..2 --n 100 --random 3 --seed 1
      automata list --Q 1,4 --upto 3
    """
    question = options.one_of("n", "upto")
    options.apart("draws", "upto")
    options.needs("seed", "draws")
    options.apart("draws", "limit")
    options.apart("out", "interior", "source", "target", "from_any", "to_any")
    from automata.api import draw_tilings

    require_pictures(out)
    job = Job(settings)
    looks = destinations.chosen_looks(settings, out)
    n = job.number(question)
    graph = job.digraph(lazy=True)
    if draws is not None:
        found = graph.samples(n, draws, seed=seed, **job.objects)
    elif question == "n":
        found = graph.tilings(n, **job.objects)
    else:
        found = chain.from_iterable(graph.tilings(size, **job.objects) for size in range(n + 1))
    if (first := next(found, None)) is not None:
        found = chain([first], found)
    elif draws is None:
        job.note_zero(graph, n if question == "n" else None)
    tilings: Iterable[Tiling] = islice(found, None if limit is None else min(limit, sys.maxsize))
    if out:
        drawn, tilings = tee(tilings)
        draw_tilings(graph.tile_set, drawn, *out, limits=job.limits, **looks)
    if as_json:
        job.say_json({"words": Streamed(tiling.to_dict() for tiling in tilings)})
    else:
        job.say(f"{tiling}\t{meaning}" if (meaning := tiling.meaning) else str(tiling) for tiling in tilings)
