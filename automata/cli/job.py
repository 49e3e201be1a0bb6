"""From the shared options to limits, workers and a digraph."""

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import click

from automata.cli import options
from automata.cli.progress import Progress
from automata.support.limits import COUNTED, Limits

if TYPE_CHECKING:
    from automata.api import Digraph, TileSet, Workers


class Job:
    """One run of a command. What it opens is closed when the command ends."""

    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings
        self._context = click.get_current_context()
        self._progress = self._context.with_resource(Progress())
        self.limits = Limits(**{name: settings[name] for name in COUNTED if settings.get(name) is not None})

    @cached_property
    def workers(self) -> "Workers":
        from automata.api import Workers

        jobs, scheduler = self._settings.get("jobs"), self._settings.get("scheduler")
        return self._context.with_resource(Workers(jobs=jobs, scheduler=scheduler, progress=self._progress.update))

    @property
    def objects(self) -> dict[str, Any]:
        """The arguments that say what is counted, and by whom."""
        return {"of": self._settings["of"], "size": self._settings["size"], "workers": self.workers}

    def say(self, lines: Iterable[str], end: str = "\n") -> None:
        """Print results as they come."""
        for line in lines:
            self._progress.clear()
            print(line, end=end)

    def digraph(self) -> "Digraph":
        """The digraph that the options name, with their views applied."""
        way = options.one_of("tiles", "tiles_file", "displacements", "differences", "graph")
        options.apart("graph", "m", "slots")
        options.apart("displacements", "slots")
        options.apart("differences", "slots")
        options.needs("starts_with", "interior")
        options.needs("ends_with", "interior")
        if not options.given("interior"):
            options.apart("graph", "keep_dead_ends")
        from automata.api import Digraph, build

        setting = self._settings.get
        keep = bool(setting("keep_dead_ends"))
        if way == "graph":
            graph = Digraph.load(self._settings[way], limits=self.limits)
        else:
            graph = build(self._tile_set(way), keep_dead_ends=keep, limits=self.limits, workers=self.workers)
        if setting("interior"):
            graph = graph.interior(setting("starts_with"), setting("ends_with"), keep_dead_ends=keep)
        graph = graph.between(setting("source"), setting("target"))
        graph = graph.quotient() if setting("quotient") else graph
        return graph.condense() if setting("condense") else graph

    def _tile_set(self, way: str) -> "TileSet":
        from automata.api import TileSet

        text, m = self._settings[way], self._settings["m"]
        if way in ("tiles", "tiles_file"):
            read = TileSet.parse if way == "tiles" else TileSet.from_file
            return read(text, m=m, slots=self._settings["slots"], limits=self.limits)
        make = TileSet.from_displacements if way == "displacements" else TileSet.from_differences
        return make(text, m=m, limits=self.limits)
