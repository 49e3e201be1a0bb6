"""``automata figures``."""

from typing import Any

import click

from automata.cli import destinations, options
from automata.cli.job import Job
from automata.support.files import require_folder


@click.command("figures", cls=options.Command)
@click.argument("folder", metavar="DIR")
@click.option("--m", metavar="M|A..B", help="The values of m for the digraphs; the lemmas take the largest [1..4].")
@click.option("--gallery", is_flag=True, help="Also draw some strips, and some digraphs for every m.")
@destinations.looks
@options.as_json
@options.limits("max_picture_nodes")
def command(folder: str, m: str | None, gallery: bool, as_json: bool, **settings: Any) -> None:
    """Draw the paper's five figures and its two lemmas.

    DIR gets each as DOT, SVG, PDF and TikZ, and an index page.

    \b
    Examples:
      automata figures print/ --m 2 --width 8.5cm --grey
    """
    from automata.api import draw_figures
    from automata.language.numbers import parse_integers

    job = Job(settings)
    values = None if m is None else parse_integers(m)
    looks = destinations.chosen_looks(settings, [".pdf"])
    require_folder(folder)
    paths = list(map(str, draw_figures(folder, values, gallery=gallery, limits=job.limits, **looks)))
    job.answer(lambda: {"files": paths}, (f"Wrote {path}" for path in paths))
