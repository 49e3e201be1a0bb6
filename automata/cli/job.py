"""One run of a command: its limits, its workers, its digraph at each m, and what it prints."""

import copy
import sys
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import click

from automata.cli import options
from automata.cli.json_output import gathered, json_pieces
from automata.cli.progress import Progress
from automata.support.errors import InputError, OptionError
from automata.support.files import require_writable
from automata.support.integers import whole
from automata.support.limits import COUNTED, Limits
from automata.support.notes import Note, warn
from automata.support.verdict import Status, worst

if TYPE_CHECKING:
    from automata.api import Digraph, Workers


class Job:
    """Making it checks the files that ``--out`` names. What it opens is closed when the command ends."""

    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings
        self._context = click.get_current_context()
        self._progress = self._context.with_resource(Progress())
        self.limits = Limits(**{name: settings[name] for name in COUNTED if settings.get(name) is not None})
        require_writable(*self._context.params.get("out", ()))
        self.as_json = bool(self._context.params.get("as_json"))
        # For one m of several: what comes before its first line, and the list that gathers the JSON of them all.
        self.heading = ""
        self.gathering: list[dict[str, Any]] | None = None

    @cached_property
    def workers(self) -> "Workers":
        from automata.api import Workers

        given = {name: self._settings.get(name) for name in ("jobs", "scheduler", "checkpoint")}
        return self._context.with_resource(Workers(**given, progress=self._progress.update))

    @cached_property
    def m(self) -> int | None:
        from automata.language.numbers import parse_number

        if (text := self._settings.get("m")) is None:
            return None
        if _several(text) or not any(map(str.isdigit, text)):
            raise InputError(
                f"--m {text} is not one value. Give one, as in --m 3; count, gf and check also take a range such as "
                "0..3, and build, gf and check take all."
            )
        return whole(parse_number(text), "m", 0)

    def number(self, name: str) -> Any:
        """The value of an option that may be a formula in m."""
        value = self._settings.get(name)
        return value(self.m) if callable(value) else value

    def for_each_m(self, work: Callable[["Job"], Status]) -> Status:
        """Do the work at each value of ``--m``, and return the worst status."""
        from automata.language.numbers import parse_integers

        text = self._settings["m"]
        if text is None or not _several(text):
            return work(self)
        results: list[dict[str, Any]] = []
        statuses = []
        for m in sorted({whole(m, "m", 0) for m in parse_integers(text, self.limits)}):
            try:
                statuses.append(work(self._at(m, results)))
            except OptionError:
                raise
            except InputError as error:
                raise InputError(f"At m = {m}: {error}") from None
        if self.as_json:
            self.say_json({"results": results})
        return worst(statuses)

    def _at(self, m: int, results: list[dict[str, Any]]) -> "Job":
        """The job at one m of several. They all share one set of workers."""
        job = copy.copy(self)
        job.workers = self.workers
        job.m = m
        job.heading = f"# m = {m}\n"
        job.gathering = results
        return job

    def say(self, lines: Iterable[str], end: str = "\n") -> None:
        """Print results as they come."""
        for line in lines:
            self._progress.clear()
            print(self.heading + line, end=end)
            self.heading = ""

    def say_json(self, data: dict[str, Any]) -> None:
        """Print JSON data. That of one m of several is kept until they are all done."""
        if self.gathering is None:
            self.say(json_pieces(data), end="")
            self.say([""])
        else:
            self.gathering.append({"m": self.m} | gathered(data))

    def answer(self, data: Callable[[], dict[str, Any]], lines: Iterable[str]) -> None:
        """Print the data with ``--json``, and otherwise the lines."""
        if self.as_json:
            self.say_json(data())
        else:
            self.say(lines)

    @property
    def objects(self) -> dict[str, Any]:
        """The arguments that say what is counted, and by whom."""
        from automata.api.posing import counting_keywords

        return counting_keywords(self._problem_options()) | {"workers": self.workers}

    def _problem_options(self) -> dict[str, Any]:
        from automata.api.posing import OPTIONS

        return {name: self.m if name == "m" else self.number(name) for name in options.given(*OPTIONS)}

    def digraph(self, lazy: bool = False) -> "Digraph":
        """The digraph that the options name, with their views applied. A view builds a ``lazy`` one."""
        from automata.api.posing import pose

        return pose(
            self._problem_options(),
            lazy=lazy,
            limits=self.limits,
            workers=self.workers,
            spelt=options.flag_of,
            marks=self._settings.get("by") or (),
            tell=_tell,
            m_is_used=any(map(callable, self._settings.values())),
        ).digraph

    def graphs(self, paths: list[str]) -> list["Digraph"]:
        """The digraph in each file, read as the options say."""
        from automata.api.posing import read_graphs

        return read_graphs(paths, self._problem_options(), self.limits, spelt=options.flag_of, tell=_tell)

    def note_zero(self, graph: "Digraph", n: int | Fraction | None, modulus: int | None = None) -> None:
        """Say which lengths occur, given that term n is 0, or with no n that all the terms asked for are."""
        from automata.api.digraph import source_of
        from automata.questions.question import Question
        from automata.questions.zeros import why_zero

        if reason := why_zero(Question(source_of(graph), modulus=modulus, **self.objects), n):
            self._progress.clear()
            warn([Note(reason)])


def _several(text: str) -> bool:
    return "," in text or ".." in text or "…" in text


def _tell(line: str) -> None:
    print(line, file=sys.stderr)
