"""Where a command sends its files, and how its pictures look. All of it is checked before the work."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from automata.cli import options
from automata.cli.job import Job
from automata.drawing.style import PAGE, PICTURE_KINDS, Looks, style_of
from automata.support.files import Content, PathLike, require_writable, write_files

LOOKS = tuple(Looks.__annotations__)
looks = options.together(
    click.option("--width", metavar="LENGTH", help="Lay the picture out for this width: 12cm, 85mm, 5in or 345pt."),
    click.option("--grey", "--gray", "grey", is_flag=True, help="Use no colour."),
    click.option("--merge-arcs", is_flag=True, help="Join parallel arcs under one label."),
    click.option("--legend", is_flag=True, help="Draw each tile on its slots, below the picture."),
    click.option(
        "--labels",
        type=click.Choice(["names", "cells"]),
        help="Write the names of nodes and tiles, or draw their cells [cells on a strip, names on one row].",
    ),
)


def chosen_looks(settings: dict[str, Any], files: Iterable[str]) -> Looks:
    """The keyword arguments for a call that draws. ``files`` are the names or the extensions to be written."""
    kinds = {Path(f"_{name}").suffix.lower() for name in files}
    typed = options.given(*LOOKS)
    if PAGE in kinds:
        typed = [name for name in typed if name != "labels"]
    if typed and kinds.isdisjoint(PICTURE_KINDS):
        raise click.UsageError(
            f"{options.flag_of(typed[0])} has an effect only on a picture. "
            f"Add --out with a file that ends in one of {' '.join(PICTURE_KINDS)}, or leave it out."
        )
    chosen = Looks(
        width=settings["width"],
        grey=settings["grey"],
        merge_arcs=settings["merge_arcs"],
        legend=settings["legend"],
        labels=settings["labels"],
    )
    style_of(**chosen)  # A bad width is refused before the work.
    return chosen


def plan(kinds: dict[PathLike, str], dot: str | None, settings: dict[str, Any]) -> tuple[dict[PathLike, str], Looks]:
    """The kind of each file with that of ``--dot`` added, and the looks. What cannot be written is refused here."""
    kinds = dict(kinds)
    if dot is not None and kinds.setdefault(dot, ".dot") != ".dot":
        raise click.UsageError(f"--dot and --out would both write {dot}. Give them different names.")
    looks = chosen_looks(settings, list(kinds.values()))
    require_writable(*(path for path in kinds if path != "-"))
    return kinds, looks


def send(job: Job, files: dict[PathLike, Content], report: Iterable[str]) -> None:
    """Write the files. Print the one called ``-`` if there is one, and otherwise the report."""
    write_files({path: content for path, content in files.items() if path != "-"})
    if "-" in files:
        job.say(map(str, files["-"]), end="")
    else:
        job.say(report)
