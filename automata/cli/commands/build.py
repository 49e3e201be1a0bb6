"""``automata build``."""

from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING, Any

import click

from automata.cli import destinations, graph_files, options
from automata.cli.commands import every_m
from automata.cli.job import Job
from automata.cli.output import table
from automata.support.integers import brief, decimal, plural
from automata.tiles.words import format_word, separator

if TYPE_CHECKING:
    from automata.api import Digraph

_MOST_ARCS_SHOWN = 60


@click.command("build", cls=options.Command)
@options.tiles
@options.board
@graph_files.reading
@options.views
@click.option("--dot", metavar="PATH", help="Write DOT to this file, or to - for standard output.")
@click.option(
    "--out", metavar="PATH", multiple=True, help="Write .svg .pdf .png .tex .dot .html .json .graphml or .mtx."
)
@destinations.looks
@every_m.timeout
@options.as_json
@options.limits(*options.NOTATION_LIMITS, "max_picture_nodes", "max_candidates")
def command(dot: str | None, out: tuple[str, ...], as_json: bool, **settings: Any) -> int:
    """Build the metatile digraph, and draw or save it.

    \b
    Examples:
      automata build --tiles h,C --m 3 --dot out.dot
      automata build --tiles h,C --m 3 --interior --out interior.pdf --out interior.tex
      automata build --W -2,-1,3 --condense --out fences.svg --out fences.json
      automata build --tiles h,C --m all
    """
    if dot == "-" and as_json:
        raise click.UsageError("--dot - and --json would both print. Send one of them to a file.")
    if every_m.is_endless(settings["m"]):
        return every_m.build(settings, dot, out, as_json)
    every_m.refuse_timeout()
    from automata.api.pictures import digraph_contents, extension

    job = Job(settings)
    kinds, looks = destinations.plan({path: extension(path) for path in out}, dot, settings)
    if as_json:
        kinds["-"] = ".json"
    graph = job.digraph()
    files = dict(zip(kinds, digraph_contents(graph._graph, list(kinds.values()), **looks), strict=True))
    destinations.send(job, files, chain(_summary(graph), [""] * bool(files), (f"Wrote {path}" for path in files)))
    return 0


def _summary(graph: "Digraph") -> Iterator[str]:
    if problem := graph._graph.problem:
        title, headings, tiles = problem.summary()
        yield from (title, *table(headings, tiles), "")
    exits = brief(", ".join(graph.exits), 200) or "none"
    sizes = f"{plural(graph.node_count, 'node')}, {plural(graph.arc_count, 'arc')}"
    starts = f"start{'s' * (len(graph.starts) > 1)} {brief(', '.join(graph.starts), 200)}"
    yield f"{sizes}; {starts}; {'each walk ends at its own start' if graph.closed else f'exits {exits}'}"
    if not graph.arc_count:
        tiled = graph._graph.whole_boards and graph.tile_set
        yield "These tiles cover no board but the empty one." if tiled else "No walk leads anywhere from the start."
    elif graph.arc_count > _MOST_ARCS_SHOWN:
        yield "The arcs are too many for a table; --json lists them."
    else:
        between = separator(graph._graph.tile_names)
        rows = (
            (brief(a.source), brief(a.target), format_word(a.tiles, between), decimal(a.length), brief(a.weight))
            for a in graph.arcs()
        )
        yield from table(("from", "to", "tiles", "length", "weight"), rows)
        if graph.members:
            yield "Merged: " + "; ".join(" = ".join(map(brief, nodes)) for nodes in graph.members.values())
