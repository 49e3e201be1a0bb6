"""From the shared options to limits, workers and a digraph."""

import copy
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import click

from automata.cli import graph_files, options
from automata.cli.progress import Progress
from automata.language.numbers import parse_integers, parse_number
from automata.support.errors import InputError, LimitError
from automata.support.integers import whole
from automata.support.limits import COUNTED, Limits

if TYPE_CHECKING:
    from automata.api import Digraph, TileSet, Workers

_FEW_NODES = 50_000


class Job:
    """One run of a command. What it opens is closed when the command ends."""

    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings
        self._context = click.get_current_context()
        self._progress = self._context.with_resource(Progress())
        self.limits = Limits(**{name: settings[name] for name in COUNTED if settings.get(name) is not None})
        # For one m of several: what comes before its first line, or else the text that is kept for its JSON.
        self.heading = ""
        self._kept: list[str] | None = None

    @cached_property
    def workers(self) -> "Workers":
        from automata.api import Workers

        given = {name: self._settings.get(name) for name in ("jobs", "scheduler", "checkpoint")}
        return self._context.with_resource(Workers(**given, progress=self._progress.update))

    @cached_property
    def m(self) -> int | None:
        if (text := self._settings.get("m")) is None:
            return None
        if _several(text) or not any(map(str.isdigit, text)):
            raise InputError(
                f"--m {text} is not one value. Give one, as in --m 3; count, gf and check also take a range such as "
                "0..3, and build and check take all."
            )
        return whole(parse_number(text), "m", 0)

    def number(self, name: str) -> Any:
        """The value of an option that may be a formula in m."""
        value = self._settings.get(name)
        return value(self.m) if callable(value) else value

    def for_each_m(self, work: Callable[["Job"], int], as_json: bool) -> int:
        """Do the work at each value of ``--m``, and return the worst status."""
        text = self._settings["m"]
        if text is None or not _several(text):
            return work(self)
        status, results = 0, []
        for m in sorted({whole(m, "m", 0) for m in parse_integers(text, self.limits)}):
            job = copy.copy(self)
            job.workers, job.m = self.workers, m
            job.heading, job._kept = ("", []) if as_json else (f"# m = {m}\n", None)
            try:
                status = max(status, work(job))
            except InputError as error:
                raise InputError(f"At m = {m}: {error}") from None
            results.append(f'{{"m": {m}, ' + "".join(job._kept or ()).strip()[1:])
        self.say(['{"results": [' + ", ".join(results) + "]}"] if as_json else [])
        return status

    @property
    def objects(self) -> dict[str, Any]:
        """The arguments that say what is counted, and by whom."""
        steps = {name: self.number(name) for name in ("step", "offset") if name in self._settings}
        return {"of": self._settings["of"], "size": self._settings["size"], "workers": self.workers} | steps

    def say(self, lines: Iterable[str], end: str = "\n") -> None:
        """Print results as they come."""
        for line in lines:
            if self._kept is not None:
                self._kept += line, end
            else:
                self._progress.clear()
                print(self.heading + line, end=end)
                self.heading = ""

    def note_zero(self, graph: "Digraph", n: int | Fraction | None, modulus: int | None = None) -> None:
        """Say which lengths occur, given that term n is 0, or with no n that all the terms asked for are."""
        from automata.questions.question import Question
        from automata.questions.zeros import why_zero

        if graph._pending:
            # A part knows nothing of longer so the whole digraph is asked, if that is small.
            from automata.api import build

            try:
                graph = build(self.tile_set, limits=replace(self.limits, max_nodes=_FEW_NODES))
            except LimitError:
                return
        if reason := why_zero(Question(graph._graph, modulus=modulus, **self.objects), n):
            self._progress.clear()
            warnings.warn(reason, stacklevel=2)

    def digraph(self, lazy: bool = False) -> "Digraph":
        """The digraph that the options name, with their views applied. A view builds a ``lazy`` one."""
        way = options.one_of("tiles", "tiles_file", "parts", "displacements", "differences", "graph")
        options.apart("graph", "m", "slots")
        options.apart("parts", "slots")
        options.apart("displacements", "slots")
        options.apart("differences", "slots")
        options.apart("graph", "rows", "ring", "wrap")
        options.apart("rows", "slots", "displacements", "differences")
        options.chosen_ends(self._settings)
        for name in ("weight", "length", "undirected"):
            options.needs(name, "graph")
        options.needs("starts_with", "interior")
        options.needs("ends_with", "interior")
        if not options.given("interior"):
            options.apart("graph", "keep_dead_ends")
        from automata.api import build

        setting = self._settings.get
        keep = bool(setting("keep_dead_ends"))
        if way == "graph":
            (graph,) = graph_files.read_graphs([self._settings[way]], self._settings, self.limits)
        else:
            graph = build(self.tile_set, keep_dead_ends=keep, lazy=lazy, limits=self.limits, workers=self.workers)
        if setting("interior"):
            graph = graph.interior(setting("starts_with"), setting("ends_with"), keep_dead_ends=keep)
        if way != "graph" or setting("interior"):  # A file is read with its ends.
            graph = self._between(graph)
        graph = graph.quotient() if setting("quotient") else graph
        return graph.condense() if setting("condense") else graph

    def _between(self, graph: "Digraph") -> "Digraph":
        source, target, closed = options.chosen_ends(self._settings)
        if source is None and target is None and not closed:
            return graph
        if closed and source is None and len(graph.starts) < graph.node_count:
            warnings.warn(
                "The closed walks are those at the digraph's own start. For all, add --from-any.", stacklevel=2
            )
        return graph.between(source, target, closed=closed)

    @cached_property
    def tile_set(self) -> "TileSet":
        from automata.api import TileSet
        from automata.tiles.board_set import on_board

        (way,) = options.given("tiles", "tiles_file", "parts", "displacements", "differences")
        text = self._settings[way]
        if any(map(callable, self._settings.values())):
            warnings.filterwarnings("ignore", "No tile depends on m")  # Some other option does.
        board = {name: self._settings[name] for name in ("rows", "wrap", "ring")}
        board["limits"] = self.limits
        if way in ("tiles", "tiles_file"):
            source = {"tiles" if way == "tiles" else "path": text}
            return on_board(**source, m=self.m, slots=self._settings["slots"], **board)
        readers = {
            "parts": TileSet.from_parts,
            "displacements": TileSet.from_displacements,
            "differences": TileSet.from_differences,
        }
        return on_board(readers[way](text, m=self.m, limits=self.limits), **board)


def _several(text: str) -> bool:
    return "," in text or ".." in text or "…" in text
