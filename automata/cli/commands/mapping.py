"""``automata map``."""

from typing import Any

import click

from automata.cli import options
from automata.cli.job import Job


@click.command("map", cls=options.Command)
@click.option("--lemma", required=True, metavar="3.3|4.3", help="Whose bijection to run.")
@click.option("--m", type=options.NumberType(), required=True, metavar="M", help="The value of m.")
@click.option("--metatile", metavar="WORD", help="Start from a mixed metatile.")
@click.option("--fences", metavar="WORD", help="Start from a fence tiling.")
@click.option("--permutation", metavar="LIST", help="Start from π(1),...,π(n), as in 2,3,1 or 231.")
@options.as_json
@options.limits("max_depth", "max_candidates")
def command(lemma: str, m: int, as_json: bool, **settings: Any) -> None:
    """Run a lemma's bijection on one object.

    It takes a pair of mixed metatiles to a fence tiling and its permutation, and back.

    \b
    Examples:
      automata map --lemma 3.3 --m 1 --metatile 'hCh^2'
      automata map --lemma 3.3 --m 1 --permutation 2,1
      automata map --lemma 4.3 --m 3 --fences 'f fbar f fbar'
    """
    way = options.one_of("metatile", "fences", "permutation")
    from automata.api import Bijection
    from automata.tiles.words import format_word

    job = Job(settings)
    bijection = Bijection(lemma, m, limits=job.limits)
    readers = {
        "metatile": bijection.from_metatile,
        "fences": bijection.from_fences,
        "permutation": bijection.from_permutation,
    }
    found = readers[way](settings[way])
    lines = [
        f"Mixed metatiles  {' and '.join(format_word(word, '') for word in found.metatiles)}",
        f"Interior tiles   {format_word(found.interior, '') or 'none'}",
        f"Fence tiling     {format_word(found.fences) or 'empty'}",
        f"Permutation      {','.join(map(str, found.permutation)) or 'empty'}",
    ]
    job.answer(found.to_dict, lines)
