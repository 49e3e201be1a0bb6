"""``automata explain``."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from automata.cli import graph_files, options
from automata.cli.job import Job
from automata.cli.output import document, table
from automata.support.integers import brief, decimal
from automata.tiles.words import format_word, separator

if TYPE_CHECKING:
    from automata.api import CycleRecurrence, Explanation


@click.command("explain", cls=options.Command)
@options.tiles
@options.board
@graph_files.reading
@options.ends
@click.option("--limit", type=options.Number(1), default=50, metavar="K", help="List at most K inner cycles [50].")
@options.as_json
@options.limits(*options.NOTATION_LIMITS)
def command(limit: int, as_json: bool, **settings: Any) -> None:
    """Describe the structure of the metatiles.

    This gives the inner cycles, the common nodes, a regular expression and a recurrence.

    \b
    Examples:
      automata explain --W -2,-1,2
      automata explain --tiles S=1,F=101 --slots 1
    """
    job = Job(settings)
    graph = job.digraph()
    found = graph.explain(limit=limit)
    job.say(
        document(found.to_dict())
        if as_json
        else _report(found, separator(graph._graph.tile_names) if graph.tile_set else " ")
    )


def _report(found: "Explanation", between: str) -> Iterator[str]:
    inner = found.of in ("metatiles", "returns")
    yield found.summary
    if not found.finite:
        kind = "inner cycle" if inner else "cycle"
        yield f"Common nodes, which lie on every {kind}: {brief(', '.join(found.common_nodes), 400) or 'none'}"
    if found.inner_cycles:
        yield from ("", "Inner cycles" if inner else "Cycles")
        rows = (
            (brief(c.at), format_word(c.tiles, between), decimal(c.length), brief(c.weight)) for c in found.inner_cycles
        )
        yield from table(("at", "tiles" if found.of == "metatiles" else "word", "length", "weight"), rows)
    if found.expression:
        yield from (
            "",
            f"All {found.of.replace('returns', 'first returns')} (| means or, and * any number of times)",
            f"  {found.expression}",
        )
    if found.recurrence:
        yield from ("", *_recurrence(found.recurrence, found.of))
    if found.left_out:
        yield from ("", "Left out", *(f"  {part}" for part in found.left_out))


def _recurrence(sums: "CycleRecurrence", of: str) -> Iterator[str]:
    from automata.series.formulas import fraction, polynomial, recurrence

    both = fraction(sums.numerator, sums.denominator)
    whole, part = ("Tilings of an n-board", "metatile") if of == "metatiles" else ("Walks of length n", "return")
    if of == "walks":
        yield "Walks by length" + f", from the cycles and the common node {brief(sums.node or '')}" * bool(sums.node)
        yield f"  cycles                   I = {polynomial(sums.inner)}"
        yield f"  walks that avoid it      O = {polynomial(sums.outer)}"
        yield f"  walks that meet it once  C = {polynomial(sums.circuits)}"
        yield f"  O + C/(1 - I) = {both}"
    elif sums.node is None:
        yield f"{whole}, by the last {part}"
        yield f"  {part}s  O = {polynomial(sums.outer)}"
        yield f"  1/(1 - O) = {both}"
    else:
        yield f"{whole}, from the cycles and the common node {brief(sums.node)}"
        yield f"  inner cycles     I = {polynomial(sums.inner)}"
        yield f"  outer cycles     O = {polynomial(sums.outer)}"
        yield f"  common circuits  C = {polynomial(sums.circuits)}"
        yield f"  (1 - I)/((1 - I)(1 - O) - C) = {both}"
    yield f"  {recurrence([-c for c in sums.denominator[1:]], deltas=sums.numerator)}"
