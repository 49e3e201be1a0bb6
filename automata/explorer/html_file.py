"""A digraph or a lemma as one HTML file, which holds its own data, style and script."""

import base64
import hashlib
import html
import json
from collections.abc import Iterable
from importlib.resources import files
from string import Template
from typing import Any

from automata.digraph.graph import Graph
from automata.drawing.scene import require_picture
from automata.drawing.style import Labels
from automata.explorer.page_data import lemma_view, set_text, side_of, tile_colours
from automata.paper.lemmas.at_one_m import LemmaResult
from automata.support.errors import InputError
from automata.support.integers import plural
from automata.support.limits import Limits
from automata.tiles.words import listed

# They are joined into one script, and each uses only those before it.
_SCRIPTS = (
    "elements",
    "fractions",
    "digraph",
    "tiling",
    "board",
    "camera",
    "map",
    "side",
    "match",
    "report",
    "search",
    "main",
)
_STYLES = ("frame", "pictures", "panels")
_VIEWS = {"between": "other ends", "condense": "condensed"}


def digraph_page(graph: Graph, labels: Labels | None = None) -> str:
    """The page of one digraph."""
    require_picture(graph.limits, graph.size, len(graph.source))
    title = _title(graph)
    facts = [graph.problem.summary().title] if graph.problem else []
    facts += [plural(graph.size, "node"), plural(len(graph.source), "arc"), *(_VIEWS.get(v, v) for v in graph.views)]
    side = side_of(graph, "", tile_colours(graph), labels)
    return _page(title, [{"title": title, "summary": " · ".join(facts), "sides": [side]}])


def _title(graph: Graph) -> str:
    """A problem is named by the set that it was given as, such as W, or else by its pieces."""
    if graph.problem is None:
        return "A digraph"
    sets = [f"{name} = {set_text(members)}" for name, members in graph.problem.fields().items() if name.isupper()]
    return f"The digraph of {', '.join(sets) or listed(dict.fromkeys(map(graph.problem.piece, graph.tile_names)))}"


def lemma_page(results: Iterable[LemmaResult], limits: Limits, labels: Labels | None = None) -> str:
    """The page of some lemmas. It shows one result at a time, and has a menu if there are several."""
    results = list(results)
    if not results:
        raise InputError("There is no lemma to show. Give at least one result of check_lemma.")
    # A pair is two comb nodes and a fence node, each with at most two arcs out.
    sizes = [3 * len(result.pairs) for result in results]
    require_picture(limits, max(sizes), 2 * sum(sizes))
    title = ", ".join(dict.fromkeys(f"Lemma {result.lemma}" for result in results))
    return _page(title, [lemma_view(result, limits, labels) for result in results])


def _page(title: str, views: list[dict[str, Any]]) -> str:
    """The page's policy lets the browser run this one script and style, and fetch nothing."""
    script = "\n".join(['"use strict";', *(_read(f"{name}.js") for name in _SCRIPTS)])
    style = "\n".join(_read(f"{name}.css") for name in _STYLES)
    return Template(_read("template.html")).substitute(
        title=html.escape(title),
        policy=f"default-src 'none'; img-src data:; script-src '{_digest(script)}'; style-src '{_digest(style)}'",
        style=style,
        script=script,
        # Without a "<", no name can end the element that holds the data.
        data=json.dumps(views, separators=(",", ":")).replace("<", "\\u003c"),
    )


def _read(name: str) -> str:
    return files("automata.explorer").joinpath("page", name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
