"""``automata build``."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from automata.cli import destinations, options
from automata.cli.commands import every_m
from automata.cli.job import Job
from automata.drawing.style import extension
from automata.support.document import Block, Document, Table, Verbatim
from automata.support.integers import brief, decimal, plural
from automata.support.verdict import Status

if TYPE_CHECKING:
    from automata.api import Digraph
    from automata.digraph.graph import Graph

_MOST_ARCS_SHOWN = 60


@click.command("build", cls=options.Command)
@options.tiles
@options.board
@options.reading
@options.views
@click.option("--dot", metavar="PATH", help="Write DOT to this file, or to - for standard output.")
@click.option(
    "--out", metavar="PATH", multiple=True, help="Write .svg .pdf .png .tex .dot .html .json .graphml or .mtx."
)
@destinations.looks
@options.timeout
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
    from automata.api.digraph import whole_graph
    from automata.api.pictures import digraph_contents

    job = Job(settings)
    kinds, looks = destinations.plan({path: extension(path) for path in out}, dot, settings)
    if as_json:
        kinds["-"] = ".json"
    graph = job.digraph()
    contents = digraph_contents(whole_graph(graph), list(kinds.values()), **looks)
    files = dict(zip(kinds, contents, strict=True))

    def report() -> Iterator[str]:
        blocks = list(_summary(graph, whole_graph(graph)))
        if files:
            blocks.append("\n".join(f"Wrote {path}" for path in files))
        yield from Document(*blocks).lines()

    destinations.send(job, files, report())
    return Status.OK


def _summary(graph: "Digraph", arrays: "Graph") -> Iterator[Block]:
    from automata.tiles.words import format_word, separator

    if arrays.problem:
        title, headings, tiles = arrays.problem.summary()
        yield title
        yield Table(headings, [list(map(str, row)) for row in tiles])
    outline = _outline(graph)
    if not graph.arc_count and arrays.whole_boards and graph.tile_set:
        yield f"{outline}\nThese tiles cover no board but the empty one."
    elif not graph.arc_count:
        yield f"{outline}\nNo walk leads anywhere from the start."
    elif graph.arc_count > _MOST_ARCS_SHOWN:
        yield f"{outline}\nThe arcs are too many for a table; --json lists them."
    else:
        between = separator(arrays.tile_names)
        rows = [
            (brief(a.source), brief(a.target), format_word(a.tiles, between), decimal(a.length), brief(a.weight))
            for a in graph.arcs()
        ]
        yield outline
        yield Table(("from", "to", "tiles", "length", "weight"), rows)
        if graph.members:
            yield Verbatim("Merged: " + "; ".join(" = ".join(map(brief, nodes)) for nodes in graph.members.values()))


def _outline(graph: "Digraph") -> str:
    sizes = f"{plural(graph.node_count, 'node')}, {plural(graph.arc_count, 'arc')}"
    noun = "starts" if len(graph.starts) > 1 else "start"
    starts = brief(", ".join(graph.starts), 200)
    exits = brief(", ".join(graph.exits), 200) or "none"
    ending = "each walk ends at its own start" if graph.closed else f"exits {exits}"
    return f"{sizes}; {noun} {starts}; {ending}"
