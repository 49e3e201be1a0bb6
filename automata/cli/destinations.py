"""Where ``automata build`` sends a digraph, for one m or for all."""

from collections.abc import Iterable
from typing import Any

import click

from automata.cli import pictures
from automata.cli.job import Job
from automata.drawing.style import Looks
from automata.support.files import Content, PathLike, require_writable, write_files


def plan(kinds: dict[PathLike, str], dot: str | None, settings: dict[str, Any]) -> tuple[dict[PathLike, str], Looks]:
    """The kind of each file with that of ``--dot`` added, and the looks. What cannot be written is refused here."""
    kinds = dict(kinds)
    if dot is not None and kinds.setdefault(dot, ".dot") != ".dot":
        raise click.UsageError(f"--dot and --out would both write {dot}. Give them different names.")
    looks = pictures.chosen_looks(settings, list(kinds.values()))
    for path in kinds.keys() - {"-"}:
        require_writable(path)
    return kinds, looks


def send(job: Job, files: dict[PathLike, Content], report: Iterable[str]) -> None:
    """Write the files. Print the one called ``-`` if there is one, and otherwise the report."""
    write_files({path: content for path, content in files.items() if path != "-"})
    if "-" in files:
        job.say(map(str, files["-"]), end="")
    else:
        job.say(report)
