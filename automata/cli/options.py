"""The options that several commands share, and what the user typed of them."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import click
from click.core import ParameterSource

from automata.support.clock import TIMEOUT
from automata.support.errors import AutomataError, OptionError
from automata.support.integers import lowest, whole
from automata.support.limits import COUNTED, DEFAULT_LIMITS
from automata.support.option_rules import Given

Decorator = Callable[[Any], Any]
_UNITS = {"K": 1, "M": 2, "G": 3, "T": 4}  # Powers of 1000, or with an i of 1024.
_GROUPS = {
    "The problem": "tiles tiles-file parts displacements differences graph m slots",
    "The board": "rows ring wrap",
    "Reading a graph": "weight length undirected matrix edge-list",
    "The question": "",
    "What is counted": "of size step offset",
    "Views of the digraph": "keep-dead-ends interior starts-with ends-with from to from-any to-any closed quotient "
    "condense",
    "Output": "dot out format json full help",
    "Pictures": "width grey merge-arcs legend",
    "Long jobs": "jobs scheduler checkpoint timeout",
    "Limits": "",
}


class NumberType(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """An exact number such as 100, 10^7 or 2^61-1."""

    name = "number"

    def __init__(self, least: int | None = 0, fractional: bool = False, units: bool = False) -> None:
        self._least = least
        self._fractional = fractional
        self._units = units

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return self.read(value, None, param, ctx)

    def read(self, value: Any, m: int | None, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        from automata.language.numbers import parse_number

        text = str(value).strip()
        scale = 1
        if self._units and (unit := re.search(r"(?i) ?([KMGT])(i?)B?$", text)):
            base = 1024 if unit[2] else 1000
            scale = base ** _UNITS[unit[1].upper()]
            text = text[: unit.start()]
        try:
            number = parse_number(text, m) * scale
            if self._fractional and number > 0:
                return lowest(number)
            subject = "It" if m is None else f"At m = {m}, it"
            return whole(int(number) if scale > 1 else number, subject, self._least)
        except AutomataError as error:
            self.fail(str(error), param, ctx)


class FormulaType(NumberType):
    """A number that may depend on m. If it does, it stays a function of m until `Job.number` reads it."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        from automata.language.scanner import normalise

        if "m" in normalise(str(value)):
            return lambda m: self.read(value, m, param, ctx)
        return super().convert(value, param, ctx)


class Command(click.Command):
    """Groups its options in the help, and refuses one that is given twice, where click would drop the first value."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        groups: dict[str, list[tuple[str, str]]] = {heading: [] for heading in _GROUPS}
        for param in self.get_params(ctx):
            if isinstance(param, click.Option) and (record := param.get_help_record(ctx)):
                flag = max(param.opts, key=len).removeprefix("--")
                heading = next((name for name, flags in _GROUPS.items() if flag in flags.split()), "The question")
                groups["Limits" if flag.startswith("max-") else heading].append(record)
        for heading, records in groups.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        for param, uses in Counter(self.make_parser(ctx).parse_args(list(args))[2]).items():
            if uses > 1 and not param.multiple and not ctx.resilient_parsing:
                raise click.UsageError(f"{param.opts[0]} is given {uses} times. Give it once.", ctx)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except OptionError as error:
            raise click.UsageError(str(error), ctx) from None


def together(*decorators: Decorator) -> Decorator:
    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def limits(*names: str) -> Decorator:
    """Options for the limits that every command has, and for these."""
    return together(
        *(
            click.option(
                f"--{name.replace('_', '-')}",
                type=NumberType(1, units=True),
                metavar="N",
                help=f"Allow N {COUNTED[name]} [{vars(DEFAULT_LIMITS)[name]:,}].",
            )
            for name in ("max_nodes", "max_memory", "max_slots", *names)
        )
    )


timeout = click.option(
    "--timeout",
    type=NumberType(1, fractional=True),
    metavar="SECONDS",
    help="Leave a proof undecided after this long [120].",
)


def seconds(settings: dict[str, Any]) -> float:
    """The time that --timeout allows."""
    return TIMEOUT if settings["timeout"] is None else float(settings["timeout"])


NOTATION_LIMITS = ("max_tiles", "max_depth")

tiles = together(
    click.option("--tiles", metavar="SPEC", help="Tiles between commas: h,C or 1,101 or comb(1/2,1/2;3)."),
    click.option("--tiles-file", metavar="PATH", help="The same from a file, or from - for standard input."),
    click.option("--parts", metavar="LENGTHS", help="Compositions: tiles of these lengths, as in 1,2,4 or 2*1,m+1."),
    click.option("--W", "--displacements", "displacements", metavar="SET", help="Permutations with π(i) − i in SET."),
    click.option("--Q", "--differences", "differences", metavar="SET", help="Subsets with no difference in SET."),
    click.option(
        "--graph", metavar="PATH", help="A graph in a file: .json .graphml .gml .dot .mtx, or edges in .csv .txt."
    ),
    click.option("--m", metavar="M", help="The value of m. count and gf also take 0..3, and build and gf take all."),
    click.option(
        "--slots", type=NumberType(1), metavar="P", help="Slots in a cell [the least that fits; 2 for strings]."
    ),
)
board = together(
    click.option("--rows", metavar="K", help="Tile a K × n strip with pieces; 2x3 is a prism with that cross-section."),
    click.option("--ring", is_flag=True, help="Close the board's length into a circle."),
    click.option(
        "--wrap",
        type=click.Choice(["length", "rows", "both"]),
        help="Join a strip's ends (as --ring), its top and bottom, or both for a torus.",
    ),
)
reading = together(
    click.option("--weight", metavar="NAME|none", help="The file's attribute for weights [weight; none in DOT]."),
    click.option("--length", metavar="NAME|none", help="Its attribute for lengths [none, unless we wrote the file]."),
    click.option("--undirected", is_flag=True, help="Walk each edge of the file both ways."),
    click.option("--matrix", is_flag=True, help="The file is an adjacency matrix, whatever it looks like."),
    click.option("--edge-list", is_flag=True, help="The file has an edge on each line, whatever it looks like."),
)
ends = together(
    click.option(
        "--from", "source", metavar="NODE", multiple=True, help="Start the walks at this node; may be repeated."
    ),
    click.option("--to", "target", metavar="NODE", multiple=True, help="End the walks at this node; may be repeated."),
    click.option("--from-any", is_flag=True, help="Start them at every node."),
    click.option("--to-any", is_flag=True, help="End them at every node."),
    click.option("--closed", is_flag=True, help="Only the walks that end where they began."),
)
views = together(
    click.option("--keep-dead-ends", is_flag=True, help="Keep the nodes from which no board can be finished."),
    click.option("--interior", is_flag=True, help="Only what lies between a metatile's first and last words."),
    click.option("--starts-with", metavar="WORD", help="The first word, for other tiles than h,C and c,C."),
    click.option("--ends-with", metavar="WORD", help="The last word, likewise."),
    ends,
    click.option("--quotient", is_flag=True, help="Merge the nodes that have the same future."),
    click.option("--condense", is_flag=True, help="Absorb the nodes that have one arc out."),
)
objects = together(
    click.option(
        "--of", type=click.Choice(["tilings", "metatiles", "mixed"]), default="tilings", help="The objects [tilings]."
    ),
    click.option(
        "--size", type=click.Choice(["length", "tiles", "slots"]), default="length", help="What n measures [length]."
    ),
)
total = click.option("--total", is_flag=True, help="With --by: the number of that tile in all tilings together.")
steps = together(
    click.option("--step", type=FormulaType(1), default=1, metavar="K", help="Take a(Kn + J) for term n [1]."),
    click.option("--offset", type=FormulaType(None), default=0, metavar="J", help="The J in that [0]."),
)
workers = together(
    click.option("--jobs", type=NumberType(1), metavar="N", help="Use N cores [all]."),
    click.option("--scheduler", metavar="ADDRESS", help="Hand the independent tasks to this Dask scheduler."),
)
checkpoint = click.option("--checkpoint", metavar="PATH", help="Keep finished primes in this file, and resume from it.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def flag_of(name: str) -> str:
    return next(param.opts[0] for param in click.get_current_context().command.params if param.name == name)


def _typed() -> Given:
    """The options that the user typed, as against those left at their defaults."""
    context = click.get_current_context()
    names = [name for name in context.params if context.get_parameter_source(name) is ParameterSource.COMMANDLINE]
    return Given(names, flag_of)


def given(*names: str) -> list[str]:
    return _typed().among(*names)


def one_of(*names: str) -> str:
    return _typed().one_of(*names)


def apart(name: str, *others: str) -> None:
    _typed().apart(name, *others)


def needs(name: str, other: str) -> None:
    _typed().needs(name, other)


def totalled(by: Sequence[str], total: bool) -> dict[str, Any]:
    """The library's arguments for ``--total``; none without it."""
    if not total:
        return {}
    needs("total", "by")
    if len(by) > 1:
        raise OptionError("--total sums the number of one tile. Give --by once.")
    return {"by": by[0], "total": True}
